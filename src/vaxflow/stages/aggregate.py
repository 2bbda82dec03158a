"""From the cache to a study's cube, draws, tables and `run.json`."""

import json
import logging
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from vaxflow.run.guard import as_planned
from vaxflow.run.plan import Plan, Task
from vaxflow.run.records import finish_task
from vaxflow.stages.solve import load_prepared, open_cache
from vaxflow.study.atomic import replacing
from vaxflow.study.csv_tables import write_tables
from vaxflow.study.cube import write_cubes
from vaxflow.study.prepared import Study
from vaxflow.study.provenance import FORMAT_VERSION
from vaxflow.study.stores import NetcdfStore, open_file

log = logging.getLogger("vaxflow")

_SHOWN_WARNINGS = 5


def aggregate(plan: Plan, task: Task) -> None:
    folder, study = plan.folder, load_prepared(plan, task)
    written: dict[str, Path] = {}
    with replacing(_without_outdated(plan, task, written)) as beside:

        def path_of(file: str) -> Path:
            return written.setdefault(file, beside(folder.study_file(task.name, file)))

        # First into place, so that it lists every table that a killed job can leave.
        facts = path_of("run.json")
        warnings = write_cubes(
            study,
            open_cache(plan, task, study),
            lambda name, layout: NetcdfStore(path_of(f"{name}.nc"), layout),
        )
        with open_file(written["cube.nc"]) as cube:
            table = write_tables(study.model, cube, lambda name: path_of(f"{name}.csv"))
        files = [*list(written)[1:], "calibration.nc"]
        text = json.dumps(_run_facts(plan, task, study) | {"files": files}, indent=2)
        facts.write_text(text + "\n")
        with beside(folder.keys(task.name)).open("wb") as file:
            np.save(file, np.concatenate([grid.keys for grid in study.grids]))
    for warning in warnings:
        log.warning(f"{task.name}: {warning}")
    outputs = [folder.study_file(task.name, file) for file in (*files, "run.json")]
    outputs.append(folder.keys(task.name))
    finish_task(plan, task, outputs, _summary(study, table, warnings))


def _run_facts(plan: Plan, task: Task, study: Study) -> dict[str, Any]:
    solved_sites: set[int] = set()
    counts: dict[str, int] = {}
    for grid, stage, noun in zip(
        study.grids, ("solve", "evaluate"), ("points", "draws"), strict=False
    ):
        files = (plan.folder.shard(stage, task.name, shard) for shard in task.shard_names)
        shards = [json.loads(file.read_text()) for file in files]
        solved_sites.update(site for shard in shards for site in shard["sites"])
        solved = sum(shard["cases"] for shard in shards)
        counts |= {f"{noun}_solved": solved, f"{noun}_reused": len(grid.keys) - solved}
    return {
        "format_version": FORMAT_VERSION,
        "solved": [name for site, name in enumerate(study.region_names) if site in solved_sites],
        "reused": [
            name for site, name in enumerate(study.region_names) if site not in solved_sites
        ],
        **counts,
        "input_files": task.input_files,
    }


@contextmanager
def _without_outdated(plan: Plan, task: Task, written: Collection[str]) -> Iterator[None]:
    """Remove the files that the study wrote before and does not now: they would look current."""
    facts = plan.folder.study_file(task.name, "run.json")
    earlier = {"draws.nc"}
    with as_planned(plan, task):
        with suppress(FileNotFoundError, ValueError, KeyError, TypeError):
            earlier.update(json.loads(facts.read_text())["files"])
        for path in list(facts.parent.iterdir()):
            if path.name in earlier - {*written, "calibration.nc"}:
                path.unlink()
        yield


def _summary(study: Study, table: str, warnings: list[str]) -> str:
    lines = [study.attributes["description"], table]
    lines += [f"Warning: {warning}" for warning in warnings[:_SHOWN_WARNINGS]]
    if (more := len(warnings) - _SHOWN_WARNINGS) > 0:
        lines.append(f"... and {more} more warnings in the report and the log")
    return "\n".join(filter(None, lines))
