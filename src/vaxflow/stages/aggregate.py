"""From the packs of solved cases to a study's cube, draws, tables and `run.json`."""

import json
import logging
from pathlib import Path
from typing import Any

import numpy as np

from vaxflow.stages.calibrate import Prepared
from vaxflow.study.atomic import replacing
from vaxflow.study.csv_tables import write_tables
from vaxflow.study.cube import write_calibration, write_cubes
from vaxflow.study.layout import Layout
from vaxflow.study.packs import PackCache
from vaxflow.study.provenance import FORMAT_VERSION
from vaxflow.study.stores import NetcdfStore, open_file

log = logging.getLogger("vaxflow")

_SHOWN_WARNINGS = 5


def aggregate(
    prepared: Path, cached: Path, solved: list[Path], evaluated: list[Path], made: Path
) -> None:
    ready = Prepared.open(prepared)
    study = ready.study
    written: dict[str, Path] = {}
    with replacing() as partial_for:

        def path_of(file: str) -> Path:
            return written.setdefault(file, partial_for(made / "files" / file))

        def new_store(name: str, layout: Layout) -> NetcdfStore:
            return NetcdfStore(path_of(f"{name}.nc"), layout)

        warnings = write_cubes(study, PackCache(cached, *solved, *evaluated), new_store)
        with open_file(written["cube.nc"]) as cube:
            table = write_tables(study.model, cube, lambda name: path_of(f"{name}.csv"))
        write_calibration(study, new_store)
        facts = _run_facts(ready) | {"files": list(written)}
        path_of("run.json").write_text(json.dumps(facts, indent=2) + "\n")
        summary = _summary(study.attributes["description"], table, warnings)
        partial_for(made / "summary.txt").write_text(summary, "utf-8", "backslashreplace")
        with partial_for(made / "keys.npy").open("wb") as file:
            np.save(file, np.concatenate([grid.keys for grid in study.grids]))
        ready.refuse_changes()
    for warning in warnings:
        log.warning(f"{ready.task.name}: {warning}")


def _run_facts(ready: Prepared) -> dict[str, Any]:
    names = ready.study.region_names
    solved = np.any([cases.reshape(len(names), -1).any(axis=1) for cases in ready.missing], axis=0)
    facts: dict[str, Any] = {
        "format_version": FORMAT_VERSION,
        "solved": [name for name, new in zip(names, solved, strict=True) if new],
        "reused": [name for name, new in zip(names, solved, strict=True) if not new],
    }
    for noun, cases in zip(("points", "draws"), ready.missing, strict=False):
        facts |= {f"{noun}_solved": int(cases.sum()), f"{noun}_reused": int((~cases).sum())}
    return facts | {"input_files": ready.task.input_files}


def _summary(description: str, table: str, warnings: list[str]) -> str:
    lines = [description, table, *(f"Warning: {line}" for line in warnings[:_SHOWN_WARNINGS])]
    if (more := len(warnings) - _SHOWN_WARNINGS) > 0:
        lines.append(f"... and {more} more warnings in the report and the log")
    return "\n".join(filter(None, lines))
