"""What the Snakefile calls before and after Snakemake runs the jobs.

Snakemake goes by modification times and by `.snakemake/`, and it deletes, or restores in place,
the outputs of a job that fails. So the files that users keep are no job's declared outputs.
Snakemake tracks a `done` file for each task, which is removed here when the task is out of date.
"""

import os
import shutil
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from vaxflow.atomic import PARTIAL
from vaxflow.bundle import BUNDLE
from vaxflow.config.resolve import load_configs
from vaxflow.config.schema import MAX_SHARDS
from vaxflow.errors import exiting_plainly
from vaxflow.run.folder import Folder
from vaxflow.run.lock import lock
from vaxflow.run.plan import Plan, Task
from vaxflow.run.planning import find_reasons, make_tasks
from vaxflow.run.records import read_record
from vaxflow.run.remote import name_run, refuse_other_code, refuse_other_run

CONFIG_VARIABLE = "VAXFLOW_CONFIG"
"""How `vaxflow run` names the config, so that only our reader, and not Snakemake's, parses it."""
RESULTS_VARIABLE = "VAXFLOW_RESULTS"
"""How a job on a cluster finds the plan of the run that submitted it."""
DEFAULT_CONFIG = Path("config", "config.yaml")

_UNLIMITED_SHARDS = 16
_SETTLED_TIME = (10**9, 10**9)


def begin(files: Sequence[Path], overrides: Mapping[str, Any], slots: int | None) -> Plan:
    """Check the config, take the results folder, and mark what is out of date."""
    with exiting_plainly():
        config = load_configs(_config_files(files), overrides)
        plan = make_tasks(config, _UNLIMITED_SHARDS if (slots or 1) > MAX_SHARDS else slots or 1)
        lock(plan.folder)
        find_reasons(plan)
        _tidy(plan)
        for task in plan.tasks:
            _mark(plan.folder, task)
        plan.save()
        name_run(plan)
    os.environ[RESULTS_VARIABLE] = str(plan.folder.root)
    return plan


def join() -> Plan:
    """The plan of the run that this job belongs to."""
    with exiting_plainly():
        plan = Plan.load(Folder(Path(os.environ[RESULTS_VARIABLE])))
        refuse_other_run(plan)
        refuse_other_code(plan)
    return plan


def _config_files(given: Sequence[Path]) -> list[Path]:
    named = [Path(os.environ[CONFIG_VARIABLE])] if CONFIG_VARIABLE in os.environ else []
    near = [
        p.relative_to(Path.cwd()) if p.is_relative_to(Path.cwd()) else p for p in map(Path, given)
    ]
    default = DEFAULT_CONFIG if DEFAULT_CONFIG.exists() else BUNDLE / DEFAULT_CONFIG
    return [*named, *near] or [default]


def _tidy(plan: Plan) -> None:
    """Remove what a killed or failed run left."""
    folder = plan.folder
    shutil.rmtree(folder.failures, ignore_errors=True)
    folder.checked.unlink(missing_ok=True)
    if any(task.reasons for task in plan.tasks):
        for pattern in (PARTIAL, f"*/{PARTIAL}", f"{folder.private.name}/**/{PARTIAL}"):
            for partial in folder.root.glob(pattern):
                partial.unlink(missing_ok=True)


def _mark(folder: Folder, task: Task) -> None:
    work = folder.work(task.section, task.name)
    if task.reasons:
        shutil.rmtree(work, ignore_errors=True)
        return
    work.mkdir(parents=True, exist_ok=True)
    folder.done(task.section, task.name).touch()
    if task.section == "report" and not folder.report_copy.exists():
        shutil.copyfile(folder.report, folder.report_copy)
    # With one time on all of these, Snakemake finds none newer than another.
    for file in work.iterdir():
        os.utime(file, _SETTLED_TIME)


def print_results(plan: Plan) -> None:
    """Each finished study's headline table, and where the files are."""
    folder = plan.folder
    lines = []
    for task in plan.tasks:
        record = read_record(folder, task)
        if record and record.causes == task.causes and task.section == "studies":
            files = ", ".join(
                Path(name).name for name in record.outputs if Path(name).parts[0] == task.name
            )
            lines += ["", f"== {task.name} ==", record.summary]
            lines.append(f"Files in {folder.root / task.name}: {files}")
    lines += ["", f"Datasets: {folder.root / 'datasets'}"]
    if folder.done("report", "report").exists():
        lines.append(f"Report: {folder.report}")
    print("\n".join(lines), file=sys.stderr)


def failures(plan: Plan) -> list[str]:
    """The messages of this run's failed jobs."""
    files = sorted(plan.folder.failures.glob("*.txt"))
    return list(dict.fromkeys(file.read_text() for file in files))


def print_failures(plan: Plan) -> None:
    for message in failures(plan):
        print(f"\nError: {message}", file=sys.stderr)
