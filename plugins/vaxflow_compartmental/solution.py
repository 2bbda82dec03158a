"""From one case to its values."""

from typing import Any

import numpy as np

from vaxflow.dynamics import Replicates, System, Trajectory
from vaxflow.plugin import PER, Array, Case, Values
from vaxflow_compartmental.outputs import LEVELS, draw_outputs
from vaxflow_compartmental.parameters import CompartmentalParameters
from vaxflow_compartmental.system import infected, system_of

_STILL_TO_COME = 1e-3


def solve(case: Case[CompartmentalParameters]) -> Values:
    given, flows = case.parameters, case.parameters.flows.values()
    system, run, runs, values = _run(case)
    r, cases = system.reproduction_numbers(run), np.isin(given.compartments, infected(given))
    # Each case still infected leads to R + R² + ... more.
    ended = r[-1] < 1 and all(
        mean.people[cases, :, -1].sum() * r[-1] / (1 - r[-1])
        <= _STILL_TO_COME * max(_infections(given, mean.total).sum(), 1)
        for mean in ([run, runs.mean] if runs else [run])
    )
    if given.start_date:
        values["date"] = (np.datetime64(given.start_date) + np.arange(given.days + 1)).astype(str)
    return values | {
        "people": run.people,
        "incidence": run.incidence,
        "reproduction_number": np.where(np.isfinite(r), r, np.nan),
        "ended": bool(ended or not cases.any()),
        "infectious": [any(c in (f.infectious or ()) for f in flows) for c in given.compartments],
        "flow_kind": [flow.kind for flow in system.declaration.flows.values()],
        "flow_from": [flow.source or "" for flow in flows],
        "flow_to": [flow.to or "" for flow in flows],
    }


def evaluate(draw: Case[CompartmentalParameters], solution: Values) -> Values:
    """The same declaration in another world: there is no plan to hold fixed."""
    *_, values = _run(draw)
    return {name: values[name] for name in draw_outputs(draw)}


def _run(
    case: Case[CompartmentalParameters],
) -> tuple[System, Trajectory, Replicates | None, dict[str, Any]]:
    given = case.parameters
    system = system_of(case.region, given, None if case.beta == 1 else case.r0)
    run = system.solve()
    curve, size = run.people.sum(axis=1), _infections(given, run.total).sum()
    values = {
        "outbreak_size": size,
        "infections": PER * size / case.region.population.sum(),
        "total": run.total,
        "peak": curve.max(axis=1),
        "peak_day": curve.argmax(axis=1),
        "curve": curve,
    }
    if not given.replicates:
        return system, run, None, values
    runs = system.simulate(given.replicates, seed=given.seed, method=given.method, quantiles=LEVELS)
    sizes = _infections(given, runs.total)
    for name, totals in (("outbreak_chance", sizes), ("exceedance", runs.total)):
        above = np.stack([(totals > s).sum(axis=-1) for s in sorted(set(given.outbreak_sizes))], -1)
        padded = (above + 1) / (given.replicates + 2)
        values[name] = above / given.replicates
        values[f"{name}_error"] = np.sqrt(padded * (1 - padded) / given.replicates)
    values |= {
        "outbreak_size_replicates": sizes,
        "total_replicates": runs.total,
        "peak_replicates": runs.peak,
        "people_band": runs.people_bands,
        "incidence_band": runs.incidence_bands,
        "stochastic_method": runs.method,
    }
    return system, run, runs, values


def _infections(given: CompartmentalParameters, totals: Array) -> Array:
    return np.asarray(totals[[bool(flow.infectious) for flow in given.flows.values()]].sum(axis=0))
