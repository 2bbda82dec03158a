"""From one case to its values."""

from typing import Any

import numpy as np

from vaxflow.dynamics import Replicates, System, Trajectory
from vaxflow.plugin import PER, Array, Case, Values, job_threads
from vaxflow_compartmental.outputs import LEVELS, draw_outputs
from vaxflow_compartmental.parameters import CompartmentalParameters
from vaxflow_compartmental.system import Reader, infected

_STILL_TO_COME = 1e-3


def solve(case: Case[CompartmentalParameters]) -> Values:
    given, flows = case.parameters, case.parameters.flows.values()
    reader = Reader(case.region, given)
    system, run, runs, values = _run(case, reader)
    r = system.reproduction_numbers(run)
    settled = "day" not in given.used and max(reader.changes, default=0) < given.days
    means = [run, runs.mean] if runs else [run]
    if given.start_date:
        values["date"] = (np.datetime64(given.start_date) + np.arange(given.days + 1)).astype(str)
    return values | {
        "people": run.people,
        "incidence": run.incidence,
        "reproduction_number": np.where(np.isfinite(r), r, np.nan),
        "ended": settled and all(_spent(given, mean, r[-1]) for mean in means),
        "infectious": [any(c in (f.infectious or ()) for f in flows) for c in given.compartments],
        "flow_kind": [flow.kind for flow in system.declaration.flows.values()],
        "flow_from": [flow.source or "" for flow in flows],
        "flow_to": [flow.to or "" for flow in flows],
    }


def evaluate(draw: Case[CompartmentalParameters], solution: Values) -> Values:
    """The same declaration in another world: there is no plan to hold fixed."""
    *_, values = _run(draw, Reader(draw.region, draw.parameters))
    return {name: values[name] for name in draw_outputs(draw)}


def _run(
    case: Case[CompartmentalParameters], reader: Reader
) -> tuple[System, Trajectory, Replicates | None, dict[str, Any]]:
    given = case.parameters
    system = reader.system(None if case.beta == 1 else case.r0)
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
    runs = system.simulate(
        given.replicates,
        seed=given.seed,
        method=given.method,
        threads=job_threads(),
        quantiles=LEVELS,
    )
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


def _spent(given: CompartmentalParameters, run: Trajectory, r: float) -> bool:
    """Few cases are no end while cases arrive, or people become susceptible again."""
    cases, flows = infected(given), given.flows.values()
    at_risk = {flow.source for flow in flows if flow.infectious}
    for flow, moved in zip(flows, run.incidence[..., -1], strict=True):
        imports = flow.to in cases and flow.source not in cases and not flow.infectious
        renews = flow.to in at_risk and flow.source not in at_risk
        if moved.any() and (imports or renews):
            return False
    left = run.people[np.isin(given.compartments, cases), :, -1].sum()
    # Each of those leads to R + R² + ... more.
    return bool(left * r <= _STILL_TO_COME * (1 - r) * max(_infections(given, run.total).sum(), 1))


def _infections(given: CompartmentalParameters, totals: Array) -> Array:
    return np.asarray(totals[[bool(flow.infectious) for flow in given.flows.values()]].sum(axis=0))
