"""What models of an epidemic share: the next-generation matrix, ageing, and the outcomes."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from vaxflow.data.region import Array, Region
from vaxflow.plugin.outputs import Dimension, Variable

PER = 100_000
"""Rates are for this many people."""
PER_100K = "per 100,000 people"
OUTCOMES = ("infections", "hospitalisations", "deaths", "life_years_lost")

_ByGroup = float | Sequence[float] | Mapping[str, float] | Array


def next_generation_matrix(
    region: Region,
    *,
    infectious_days: _ByGroup,
    susceptibility: _ByGroup = 1.0,
    infectiousness: _ByGroup = 1.0,
    susceptible_share: _ByGroup = 1.0,
) -> Array:
    """The matrix at β = 1, the way round that `vaxflow.numerics.final_size` needs.

    Entry [i, j] is the hazard to one susceptible person of group i if all the susceptible people
    of group j are infected. A leaky vaccine lowers `susceptibility`; an all-or-nothing vaccine,
    like earlier infection, lowers `susceptible_share`. Each is a `ByGroup` value or an array.
    """

    def by_group(given: Any, key: str) -> Array:
        return region.groups.values(given, key)

    of_the_case = (
        by_group(infectious_days, "infectious_days")
        * by_group(infectiousness, "infectiousness")
        * by_group(susceptible_share, "susceptible_share")
    )
    return by_group(susceptibility, "susceptibility")[:, None] * region.contacts * of_the_case


def turnover(region: Region, lifespan_days: Any, ageing: bool = True) -> Array:
    """The matrix M by which births, deaths and ageing change any state's shares x: x' = −M x.

    Where groups are ages, people move up at one over the width. Groups keep their size, so those
    who enter one replace as many. Births are left for the model to add. Rates are per day.
    """
    entering, ages = 1 / region.groups.values(lifespan_days, "lifespan_days"), region.groups.ages
    if ages is None or len(ages) == 1 or not ageing:
        return np.diag(entering)
    leaving = 1 / (365.25 * np.diff(ages[:-1]).ravel())
    from_below = leaving * region.population[:-1] / region.population[1:]
    replaced = np.append(entering[0] + leaving[0], from_below)
    return np.asarray(np.diag(replaced) - np.diag(from_below, -1))


def outcome_rates(*dims: Dimension, comment: str = "") -> dict[str, Variable]:
    """Declare the `OUTCOMES`, each per 100,000 people."""
    *counted, years = OUTCOMES
    caveat = f"{comment} Not discounted. NaN where life expectancy is not known.".strip()
    return {name: Variable(name, PER_100K, dims, comment=comment) for name in counted} | {
        years: Variable("life years lost", f"year {PER_100K}", dims, comment=caveat)
    }
