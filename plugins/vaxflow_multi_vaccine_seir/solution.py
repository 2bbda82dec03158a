"""What a simulated outbreak comes to."""

from typing import Any

import numpy as np

from vaxflow.numerics.spectral import spectral_radius
from vaxflow.plugin import Array, Case, Values
from vaxflow_multi_vaccine_seir import inverse, outputs
from vaxflow_multi_vaccine_seir.equations import INFECTIOUS, SUSCEPTIBLE, VACCINATED, simulate
from vaxflow_multi_vaccine_seir.outbreak import Outbreak, outbreak_of
from vaxflow_multi_vaccine_seir.parameters import OutbreakParameters


def solve(case: Case[OutbreakParameters]) -> Values:
    outbreak = outbreak_of(case)
    values, states = _course(outbreak)
    values.update(inverse.answers(case, outbreak, values, held=False))
    if values["unfinished"]:
        advice = " Leave `days` out to count to the end." if case.parameters.days else ""
        case.warn(f"Where `unfinished` is true, totals and peak are only those so far.{advice}")
    if case.parameters.trajectories:
        if outbreak.stops_when_over:  # The stored days are the same for all cases, whenever over.
            days = np.array(outputs.DAYS_TO_THE_END, dtype=np.float64)
            states = simulate(outbreak._replace(days=days[-1], stops_when_over=False), days)[1]
        names = ("susceptible", "exposed", "infectious", "recovered")
        values |= {name: states[:, row] for row, name in enumerate(names)}
        values["vaccinated"] = states[:, VACCINATED : VACCINATED + len(outbreak.rate)]
        values["daily_reproduction_number"] = _reproduction_numbers(outbreak, states)
    return {name: values[name] for name in outputs.outputs(case)}


def evaluate(draw: Case[OutbreakParameters], solution: Values) -> Values:
    outbreak = outbreak_of(draw)
    values = {**_course(outbreak)[0], **inverse.answers(draw, outbreak, solution, held=True)}
    return {name: values[name] for name in outputs.draw_outputs(draw)}


def _course(outbreak: Outbreak) -> tuple[dict[str, Any], Array]:
    """The outbreak's totals and peaks, and its daily states."""
    totals, states = simulate(outbreak, np.arange(outbreak.days + 1))
    infectious = states[:, INFECTIOUS].T.copy()  # Rows are far quicker to search than columns.
    overall = infectious.sum(axis=0)
    return totals | {
        "peak_infectious": infectious.max(axis=1),
        "peak_day": infectious.argmax(axis=1),
        "overall_peak_infectious": overall.max(),
        "overall_peak_day": overall.argmax(),
        "reproduction_number": _reproduction_numbers(outbreak, states[:1])[0],
    }, states


def _reproduction_numbers(outbreak: Outbreak, states: Array) -> Array:
    vaccinated = states[:, VACCINATED : VACCINATED + len(outbreak.rate)]
    at_risk = states[:, SUSCEPTIBLE] + (outbreak.breakthrough * vaccinated).sum(axis=1)
    per_case = outbreak.transmission * outbreak.infectious_days
    if (per_case == per_case[0]).all():  # The matrix has rank one, so its radius is its trace.
        return np.asarray(at_risk @ per_case[0])
    return np.array([spectral_radius(row[:, None] * per_case) for row in at_risk])
