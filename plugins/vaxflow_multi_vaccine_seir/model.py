"""The model's class: its calibration, and the settings that it refuses."""

from vaxflow.plugin import Array, Case, InputError, Model, Region, defined_in
from vaxflow_multi_vaccine_seir import outbreak
from vaxflow_multi_vaccine_seir.parameters import OutbreakParameters


class MultiVaccineSeir(Model[OutbreakParameters]):
    """What does an outbreak do in an unevenly vaccinated population?"""

    Parameters = OutbreakParameters
    assumptions = (
        "Vaccines are leaky: each lowers the risk at every exposure by the same factor, from the "
        "day it is given. A breakthrough case is as infectious as any other.",
        "Only people who were never infected are vaccinated, each with one vaccine.",
        "Nobody is immune from an earlier infection at the start, and no immunity wanes.",
        "The population is closed, nobody ages, and behaviour does not change during the outbreak.",
        "The model is deterministic: a few first cases never die out by chance, and the day of "
        "the peak depends on their number.",
    )
    citation = "The New Mexico study, medRxiv preprint (2022), doi:10.1101/2022.07.18.22277763."
    outputs = draw_outputs = defined_in("outputs")
    solve = evaluate = defined_in("solution")
    headline, tables, figures = map(defined_in, ("headline", "tables", "figures"))

    def needs_r0(self, parameters: OutbreakParameters) -> bool:
        return parameters.mixing == "contacts" or parameters.beta is None

    def next_generation_matrix(self, region: Region, parameters: OutbreakParameters) -> Array:
        return outbreak.unscaled_matrix(region, parameters)

    def counts(self, parameters: OutbreakParameters) -> list[str]:
        vaccines = parameters.vaccines.items()
        return [f"vaccines.{name}.vaccinated" for name, v in vaccines if v.largest_count]

    def check(self, case: Case[OutbreakParameters]) -> None:
        given, region = case.parameters, case.region
        by_contacts = given.mixing is None and region.contact_matrix is not None
        if by_contacts and case.beta == 1 and not self.needs_r0(given):
            raise InputError(
                "the dataset has contacts, and `beta` is no rate for each contact. To use them, "
                "give `r0` and `mixing: contacts`. To ignore them, set `mixing: homogeneous`."
            )
        arrays = outbreak.outbreak_of(case)
        outbreak.check(arrays, region.groups.labels)
        if given.target_groups:
            outbreak.target_groups(case)
        if given.target_coverage and not (given.days or arrays.exposed.any()):
            raise InputError("target_coverage: with no first cases it needs a deadline, `days`.")
        if isinstance(given.beta, float) and case.beta != 1:
            case.warn("One `beta` for all groups has no effect beside `r0`, which sets it again.")
