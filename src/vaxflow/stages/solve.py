"""From the prepared study to the cache, for one shard's cases."""

import json
import pickle

import numpy as np

from vaxflow.run.guard import as_planned
from vaxflow.run.plan import Plan, Task
from vaxflow.study.atomic import write_atomically
from vaxflow.study.packs import PackCache
from vaxflow.study.prepared import CaseGrid, Study
from vaxflow.study.solving import solve_cases


def solve(plan: Plan, task: Task, shard: str) -> None:
    """The point estimates."""
    study = load_prepared(plan, task)
    _run_shard(plan, task, study, study.estimates, "solve", shard)


def evaluate(plan: Plan, task: Task, shard: str) -> None:
    """The draws, which need their point estimates."""
    study = load_prepared(plan, task)
    assert study.draws is not None
    _run_shard(plan, task, study, study.draws, "evaluate", shard)


def load_prepared(plan: Plan, task: Task) -> Study:
    with plan.folder.prepared(task.name).open("rb") as file:
        study: Study = pickle.load(file)
    return study


def open_cache(plan: Plan, task: Task, study: Study) -> PackCache:
    read = study.cases.config.parameter_files
    return PackCache(plan.folder.cache(task.config["model"]), lambda: as_planned(plan, task, read))


def _run_shard(
    plan: Plan, task: Task, study: Study, grid: CaseGrid, stage: str, shard: str
) -> None:
    number, count = map(int, shard.split("-of-"))
    units = grid.shard(number - 1, count)
    solved = solve_cases(
        study, grid, units, open_cache(plan, task, study), f"{task.name}: {stage} {shard}"
    )
    sites = np.unique(solved // (len(grid.keys) // len(study.region_names))).tolist()
    write_atomically(
        plan.folder.shard(stage, task.name, shard),
        json.dumps({"sites": sites, "cases": len(solved)}),
        as_planned(plan, task),
    )
