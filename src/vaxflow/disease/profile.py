"""A disease's values for one region's groups."""

from dataclasses import dataclass

import numpy as np

from vaxflow.disease.parameters import PRESET_KEYS, DiseaseParameters
from vaxflow.disease.presets import preset_by_group
from vaxflow.errors import InputError, listing
from vaxflow.plugin import Array, Region

_NO_LIFE_EXPECTANCY = "the dataset has no life expectancy. Give the parameter `life_expectancy`"


@dataclass(frozen=True, eq=False)
class Disease:
    """`DiseaseParameters` resolved for a region: every array has one value for each group."""

    susceptibility: Array
    clinical_fraction: Array
    subclinical_infectiousness: float
    infectious_days: Array
    hospitalisation_rate: Array
    fatality_rate: Array
    life_expectancy: Array | None
    warnings: tuple[str, ...]
    """For the model to pass to `Case.warn`."""

    @classmethod
    def of(cls, region: Region, parameters: DiseaseParameters) -> "Disease":
        """Take the user's values where given, and the preset's for the rest."""
        groups = region.groups
        given = {key: getattr(parameters, key) for key in PRESET_KEYS}
        values = {key: groups.values(v, key) for key, v in given.items() if v is not None}
        warnings = []
        if missing := [key for key in PRESET_KEYS if key not in values]:
            if groups.ages is None:
                raise InputError(
                    f"the groups ({listing(groups.labels)}) are not adjoining ages, so the preset "
                    f"has no values for them. Give {listing(missing)}."
                )
            preset, warning = preset_by_group(parameters.preset, region, groups.ages)
            values |= {key: preset[key].copy() for key in missing}
            warnings += [warning] if warning else []
        for key in ("hospitalisation_rate", "fatality_rate"):
            values[key] = np.minimum(parameters.severity_factor * values[key], 1.0)

        years = region.life_expectancy
        if parameters.life_expectancy is not None:
            years = groups.values(parameters.life_expectancy, "life_expectancy")
        if years is None or not np.isfinite(years).all():
            years = None
            warnings.append(f"Life years lost are left empty: {_NO_LIFE_EXPECTANCY}.")
        return cls(
            **values,
            subclinical_infectiousness=parameters.subclinical_infectiousness,
            infectious_days=groups.values(parameters.infectious_days, "infectious_days"),
            life_expectancy=years,
            warnings=tuple(warnings),
        )

    def infectiousness(self, clinical_fraction: Array | None = None) -> Array:
        """(y + (1 − y) f) τ: a case's days of full infectiousness, at this or another y."""
        y = self.clinical_fraction if clinical_fraction is None else clinical_fraction
        return (y + (1 - y) * self.subclinical_infectiousness) * self.infectious_days

    def next_generation_matrix(self, contacts: Array) -> Array:
        """u_i c_ij m_j at β = 1: the hazard to a person of group i if all of group j are cases."""
        return self.susceptibility[:, None] * contacts * self.infectiousness()

    def burden(self, outcome: str) -> Array:
        """How much of an outcome one infection causes: NaN for life years that are not known."""
        if outcome == "life_years_lost":
            years = np.nan if self.life_expectancy is None else self.life_expectancy
            return self.fatality_rate * years
        return {
            "infections": np.ones_like(self.fatality_rate),
            "hospitalisations": self.hospitalisation_rate,
            "deaths": self.fatality_rate,
        }[outcome]

    def require_life_expectancy(self, key: str) -> None:
        """Refuse the parameter `key`, which asks for life years, where they are not known."""
        if self.life_expectancy is None:
            raise InputError(
                f"{key}: life_years_lost cannot be minimised: {_NO_LIFE_EXPECTANCY}, "
                "or leave this objective out."
            )
