"""COVID-19 in 2020 by five-year age group, and its averages for other age groups.

M1 to M3 are Tables S2 and S3 of Meehan et al. (medRxiv 10.1101/2020.10.08.20208108), who credit
susceptibility and clinical fraction to Davies et al. (Nat Med 26, 2020), hospitalisation to Walker
et al. (Science 369, 2020) and fatality to O'Driscoll et al. (doi:10.1038/s41586-020-2918-0).
Their fatality matches O'Driscoll's for men, and their 75+ has the figures for 75-79.
"""

from functools import lru_cache
from math import inf

import numpy as np

from vaxflow.plugin import Array, Region

Ages = tuple[tuple[float, float], ...]

# fmt: off
_SEVERITY = {
    "hospitalisation_rate": np.array([
        0.1, 0.1, 0.1, 0.2, 0.5, 1.0, 1.6, 2.3, 2.9, 3.9, 5.8, 7.2, 10.2, 11.7, 14.6, 17.7,
    ]) / 100,
    "fatality_rate": np.array([
        0.003, 0.00069, 0.0011, 0.0026, 0.0079, 0.017, 0.033, 0.055,
        0.11, 0.17, 0.30, 0.46, 0.60, 1.5, 2.4, 4.3,
    ]) / 100,
}
PRESETS: dict[str, dict[str, Array]] = {
    "M1": {
        "susceptibility": np.repeat([0.39, 0.38, 0.79, 0.87, 0.80, 0.82, 0.89, 0.74], 2),
        "clinical_fraction": np.repeat([0.28, 0.20, 0.26, 0.33, 0.40, 0.49, 0.63, 0.69], 2),
        **_SEVERITY,
    },
    "M2": {
        "susceptibility": np.array([
            0.018, 0.018, 0.018, 0.018, 0.022, 0.028, 0.036, 0.042,
            0.046, 0.049, 0.053, 0.060, 0.067, 0.070, 0.071, 0.071,
        ]),
        "clinical_fraction": np.full(16, 0.5),
        **_SEVERITY,
    },
    "M3": {
        "susceptibility": np.ones(16),
        "clinical_fraction": np.array([
            0.14, 0.14, 0.14, 0.15, 0.18, 0.23, 0.29, 0.34,
            0.38, 0.40, 0.44, 0.50, 0.55, 0.57, 0.58, 0.58,
        ]),
        **_SEVERITY,
    },
}
PRESETS["covid_2020"] = {
    # 80+ repeats M1's values for 75+, but for fatality.
    **{key: np.append(values, values[-1]) for key, values in PRESETS["M1"].items()},
    # O'Driscoll et al., Table S3, for both sexes.
    "fatality_rate": np.array([
        0.003, 0.001, 0.001, 0.003, 0.006, 0.013, 0.024, 0.040,
        0.075, 0.121, 0.207, 0.323, 0.456, 1.075, 1.674, 3.203, 8.292,
    ]) / 100,
}
# fmt: on

_ASSUMED_LIFESPAN = 85
_BY_POPULATION = (
    "The preset's values by five-year age group were averaged over wider groups, weighted by "
    "population. Wide groups tend to overstate deaths: solve on the finest groups, and decide in "
    "`bands`."
)
_BY_YEARS = (
    "The preset's values by five-year age group were averaged over wider groups as if their people "
    f"were spread evenly over the ages up to {_ASSUMED_LIFESPAN}. Give the dataset a population in "
    "five-year groups up to 80+, solve on the finest groups, and decide in `bands`."
)
_SHARED_BY_OLDEST = (
    "The preset has one value for all ages from {}, so it does not tell the older groups apart. "
    "Give `fatality_rate` and `hospitalisation_rate` to do so."
)
_LAST_CONTACT_GROUP = 15
"""75+, where published contact matrices end: no warning asks for finer groups than that."""


def preset_by_group(name: str, region: Region, ages: Ages) -> tuple[dict[str, Array], str | None]:
    """A preset's values averaged over groups of these `ages`, and a warning if one is due."""
    fine = region.fine_groups.ages if region.fine_groups else None
    if fine is None or region.fine_population is None:
        return _averaged(name, ages, ages, (1.0,) * len(ages))
    return _averaged(name, ages, fine, tuple(region.fine_population.tolist()))


@lru_cache(maxsize=256)
def _averaged(
    name: str, ages: Ages, fine: Ages, people: tuple[float, ...]
) -> tuple[dict[str, Array], str | None]:
    limits = 5 * np.arange(len(PRESETS[name]["fatality_rate"]))

    def years_by_preset_group(low: float, high: float) -> Array:
        end = max(_ASSUMED_LIFESPAN, low + 5) if high == inf else high
        return np.asarray(np.diff(np.clip(np.append(limits, inf), low, end)))

    weights = np.zeros((len(ages), len(limits)))
    guessed = False
    for row, (low, high) in zip(weights, ages, strict=True):
        for (first, end), count in zip(fine, people, strict=True):
            if first < high and end > low:
                years = years_by_preset_group(max(first, low), min(end, high))
                row += count * years / max(years.sum(), years_by_preset_group(first, end).sum())
                guessed |= int(np.count_nonzero(years)) > 1
        if not row.any():
            row += years_by_preset_group(low, high)
            guessed |= int(np.count_nonzero(row)) > 1
    weights /= weights.sum(axis=1, keepdims=True)
    values = {key: (weights * by_age).sum(axis=1) for key, by_age in PRESETS[name].items()}

    if guessed:
        return values, _BY_YEARS
    if np.count_nonzero(np.add.reduceat(weights, range(_LAST_CONTACT_GROUP + 1), 1)) > len(ages):
        return values, _BY_POPULATION
    return values, _SHARED_BY_OLDEST.format(limits[-1]) if ages[-1][0] > limits[-1] else None
