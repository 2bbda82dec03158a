"""The model's class."""

from vaxflow.plugin import Array, Case, Model, Region, defined_in, next_generation_matrix
from vaxflow_waning_sirv.parameters import WaningParameters
from vaxflow_waning_sirv.system import System


class WaningSirv(Model[WaningParameters]):
    """How fast must we keep vaccinating when immunity wanes?"""

    Parameters = WaningParameters
    assumptions = (
        "The vaccine is all-or-nothing: a dose protects fully or not at all.",
        "Doses are given at a constant rate, at random within a group, to the immune as well.",
        "Immunity wanes at a constant rate, and those who lose it are fully susceptible again.",
        "Rates hold R down in the long run. They do not stop an outbreak while coverage builds.",
        "Nobody is born, ages or dies, and contacts do not change.",
        "The strategies lower transmission; they take no account of who falls seriously ill.",
    )
    citation = (
        "Saldaña J, Scoglio C. Influence of heterogeneous age-group contact patterns on critical "
        "vaccination rates for herd immunity to SARS-CoV-2."
    )
    outputs = draw_outputs = defined_in("outputs")
    solve = evaluate = defined_in("solution")
    headline, tables, figures = map(defined_in, ("headline", "tables", "figures"))

    def next_generation_matrix(self, region: Region, parameters: WaningParameters) -> Array:
        return next_generation_matrix(region, infectious_days=parameters.infectious_days)

    def check(self, case: Case[WaningParameters]) -> None:
        System.of(case)
