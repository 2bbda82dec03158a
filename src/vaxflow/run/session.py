"""What the Snakefile calls before Snakemake runs the jobs, and after.

Snakemake goes by modification times and by `.snakemake/`, and it deletes, or restores in place,
the outputs of a job that fails. So the files that users keep are no job's declared outputs.
Snakemake tracks a `done` file for each task, which is removed here when the task is out of date.
"""

import atexit
import os
import shutil
import tempfile
import threading
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from vaxflow.bundle import BUNDLE, PACKAGE
from vaxflow.config.resolve import Config, load_configs
from vaxflow.config.schema import MAX_SHARDS
from vaxflow.errors import exiting_plainly
from vaxflow.run.bytecode import drop_stale_bytecode
from vaxflow.run.folder import Folder
from vaxflow.run.lock import RUN_VARIABLE, as_latest_run, lock
from vaxflow.run.plan import Plan, Task
from vaxflow.run.planning import find_reasons, make_tasks
from vaxflow.run.records import renew_stamps
from vaxflow.run.remote import check_installation
from vaxflow.run.report_copies import write_copies
from vaxflow.study.atomic import PARTIAL, replacing
from vaxflow.study.hashing import plugin_roots

CONFIG_VARIABLE = "VAXFLOW_CONFIG"
"""How `vaxflow run` names the config, so that only our reader, and not Snakemake's, parses it."""
RESULTS_VARIABLE = "VAXFLOW_RESULTS"
"""How a job on a cluster finds the plan of the run that submitted it."""
DEFAULT_CONFIG = Path("config", "config.yaml")

_UNLIMITED_SHARDS = 16
_SETTLED_TIME = 10**9


def begin(
    files: Sequence[Path], overrides: Mapping[str, Any], slots: int | None, dry: bool = False
) -> Plan:
    """Check the config, take the results folder, and mark what is out of date."""
    with exiting_plainly():
        config = load_configs(_config_files(files), overrides)
        plan = make_tasks(config, _UNLIMITED_SHARDS if (slots or 1) > MAX_SHARDS else slots or 1)
        if dry:
            plan.folder = Folder(plan.folder.root, Path(tempfile.mkdtemp(prefix="vaxflow-")))
            atexit.register(shutil.rmtree, str(plan.folder.scratch), ignore_errors=True)
            os.environ[RUN_VARIABLE] = "dry"
            find_reasons(plan)
        else:
            lock(plan.folder)
            find_reasons(plan)
            _tidy(plan, config)
            plan.save()
        for task in plan.tasks:
            _mark(plan.folder, task)
    os.environ[RESULTS_VARIABLE] = str(plan.folder.root)
    return plan


def join() -> Plan:
    """The plan of the run that this job belongs to."""
    with exiting_plainly():
        folder = Folder(Path(os.environ[RESULTS_VARIABLE]))
        with as_latest_run(folder):
            plan = Plan.load(folder)
        check_installation(plan)
    return plan


def end() -> None:
    """Cancel the timers of Snakemake's job rate limit, which Python would wait for at exit."""
    for timer in threading.enumerate():
        if isinstance(timer, threading.Timer):
            module = getattr(timer.function, "__module__", None) or ""
            if module.startswith("snakemake.schedul"):
                timer.cancel()


def _config_files(given: Sequence[Path]) -> list[Path]:
    named = [Path(os.environ[CONFIG_VARIABLE])] if CONFIG_VARIABLE in os.environ else []
    here, files = Path.cwd(), [*named, *map(Path, given)]
    near = [file.relative_to(here) if file.is_relative_to(here) else file for file in files]
    default = DEFAULT_CONFIG if DEFAULT_CONFIG.exists() else BUNDLE / DEFAULT_CONFIG
    return near or [default]


def _tidy(plan: Plan, config: Config) -> None:
    """Remove what a killed or failed run left, and what would mislead this one."""
    folder = plan.folder
    shutil.rmtree(folder.failures, ignore_errors=True)
    folder.checked.unlink(missing_ok=True)
    for pattern in (PARTIAL, f"*/{PARTIAL}", f"{folder.private.name}/**/{PARTIAL}"):
        for partial in folder.root.glob(pattern):
            partial.unlink(missing_ok=True)
    for task in plan.tasks:
        if not task.reasons:
            renew_stamps(folder, task)
    if any(task.reasons for task in plan.tasks):
        sources = (plugin_roots("source", d.source_name) for d in config.datasets.values())
        models = (plugin_roots("model", study.keys.model) for study in config.studies.values())
        drop_stale_bytecode({PACKAGE}.union(*sources, *models))


def _mark(folder: Folder, task: Task) -> None:
    """Leave Snakemake nothing of a task that is out of date, and only the outputs of any other."""
    work, done = folder.work(task.section, task.name), folder.done(task.section, task.name)
    copies = {folder.report_copy, folder.report_summary} if task.section == "report" else set()
    outputs = {done, *copies}
    if not task.reasons and {f for f in work.glob("*") if _is_settled(f)} == outputs:
        return
    if work.exists():
        shutil.rmtree(work)
    if not task.reasons:
        with replacing() as beside:
            beside(done).touch()
            if copies:
                write_copies(folder, folder.report.read_bytes(), beside)
        for output in outputs:
            # With one time on all of these, Snakemake finds none newer than another.
            os.utime(output, (_SETTLED_TIME, _SETTLED_TIME))


def _is_settled(file: Path) -> bool:
    return file.stat().st_mtime == _SETTLED_TIME
