"""COVID-19 in 2020 by five-year age group, and its averages for other age groups.

The figures are Tables S2 and S3 of Meehan et al. (medRxiv 10.1101/2020.10.08.20208108), who credit
susceptibility and clinical fraction to Davies et al. (Nat Med 26, 2020), hospitalisation to Walker
et al. (Science 369, 2020) and fatality to O'Driscoll et al. (Nature, 2020).
"""

from functools import lru_cache
from math import inf

import numpy as np

from vaxflow.plugin import Array, Region

Ages = tuple[tuple[float, float], ...]

LIMITS = np.arange(0, 80, 5)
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
# fmt: on

_ASSUMED_LIFESPAN = 85
_AVERAGED = (
    "The preset's values by five-year age group were averaged over wider groups, {how}. Wide "
    "groups tend to overstate deaths: solve on the finest groups, and decide in `bands`."
)
_BY_POPULATION = _AVERAGED.format(how="weighted by population")
_BY_YEARS = _AVERAGED.format(
    how=f"as if their people were spread evenly over the ages up to {_ASSUMED_LIFESPAN}, "
    "because no finer population is known"
)
_SHARED_BY_OLDEST = (
    "The preset has one value for all ages from 75, so it does not tell the older groups apart. "
    "Give `fatality_rate` and `hospitalisation_rate` to do so."
)


def averaging(region: Region, ages: Ages) -> tuple[Array, str | None]:
    """The matrix that takes a preset to groups of these `ages`, and a warning if one is due."""
    fine = region.fine_groups.ages if region.fine_groups else None
    if fine is None or region.fine_population is None:
        return _averaging(ages, ages, (1.0,) * len(ages))
    return _averaging(ages, fine, tuple(region.fine_population.tolist()))


@lru_cache(maxsize=256)
def _averaging(ages: Ages, fine: Ages, people: tuple[float, ...]) -> tuple[Array, str | None]:
    weights = np.zeros((len(ages), len(LIMITS)))
    guessed = False
    for row, (low, high) in zip(weights, ages, strict=True):
        for (first, end), count in zip(fine, people, strict=True):
            if first < high and end > low:
                years = _years_by_preset_group(max(first, low), min(end, high))
                row += count * years / max(years.sum(), _years_by_preset_group(first, end).sum())
                guessed |= int(np.count_nonzero(years)) > 1
        if not row.any():
            row += _years_by_preset_group(low, high)
            guessed |= int(np.count_nonzero(row)) > 1
    weights /= weights.sum(axis=1, keepdims=True)
    if np.count_nonzero(weights) > len(ages):
        return weights, _BY_YEARS if guessed else _BY_POPULATION
    return weights, _SHARED_BY_OLDEST if ages[-1][0] > LIMITS[-1] else None


def _years_by_preset_group(low: float, high: float) -> Array:
    if high == inf:
        high = max(_ASSUMED_LIFESPAN, low + 5)
    edges: Array = np.clip(np.append(LIMITS, inf), low, high)
    return edges[1:] - edges[:-1]
