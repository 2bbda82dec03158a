"""The record of a finished task: what its files were made from, and what they hold."""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path

from vaxflow.run.folder import Folder
from vaxflow.run.lock import as_latest_run
from vaxflow.run.plan import Plan, Task
from vaxflow.study.atomic import replacing, write_atomically
from vaxflow.study.hashing import hash_file, hash_values


@dataclass
class Record:
    causes: dict[str, str]
    read: str
    """A hash of the other tasks' netCDF files, as this task read them."""
    outputs: dict[str, list[str]]
    """By path under the results folder: the file's stamp and its hash."""
    summary: str


def read_record(folder: Folder, task: Task) -> Record | None:
    try:
        return Record(**json.loads(folder.record(task.section, task.name).read_text()))
    except (FileNotFoundError, ValueError, TypeError):
        return None


def finish_task(plan: Plan, task: Task, outputs: Iterable[Path], summary: str = "") -> None:
    folder = plan.folder
    files = {str(p.relative_to(folder.root)): [_stamp(p), hash_file(p)] for p in outputs}
    record = Record(task.causes, _hash_read(plan, task), files, summary)
    with replacing(as_latest_run(folder)) as beside:
        beside(folder.record(task.section, task.name)).write_text(json.dumps(asdict(record)))
        beside(folder.done(task.section, task.name)).touch()


def reasons_to_run(plan: Plan, task: Task) -> list[str]:
    """Call it for a task after those that it reads."""
    record = read_record(plan.folder, task)
    if record is None:
        return ["it has not been made yet"]
    changed = [
        f"{cause} {'changed' if cause in task.causes else 'is no longer used'}"
        for cause in task.causes | record.causes
        if task.causes.get(cause) != record.causes.get(cause)
    ]
    return (
        changed
        or [
            f"{name} is missing or was altered"
            for name, (stamp, digest) in record.outputs.items()
            if not _is_intact(plan.folder.root / name, stamp, digest)
        ]
        or [f"'{other.name}' is out of date" for other in plan.read_by(task) if other.reasons]
        # A forced job can make another dataset from the same causes, as from a corrected download.
        or ([] if record.read == _hash_read(plan, task) else ["what it reads was made again"])
    )


def renew_stamps(folder: Folder, task: Task) -> None:
    """For a task that is up to date, so that copied or touched files are not read at every run."""
    if record := read_record(folder, task):
        outputs = {name: [_stamp(folder.root / name), o[1]] for name, o in record.outputs.items()}
        if outputs != record.outputs:
            text = json.dumps(asdict(record) | {"outputs": outputs})
            write_atomically(folder.record(task.section, task.name), text)


def _hash_read(plan: Plan, task: Task) -> str:
    records = filter(None, (read_record(plan.folder, other) for other in plan.read_by(task)))
    return hash_values(
        [digest for r in records for name, (_, digest) in r.outputs.items() if name.endswith(".nc")]
    )


def _is_intact(path: Path, stamp: str, digest: str) -> bool:
    return path.is_file() and (_stamp(path) == stamp or hash_file(path) == digest)


def _stamp(path: Path) -> str:
    """Spares reading a large cube at each run. Unlike its mtime, a file's ctime cannot be set."""
    status = path.stat()
    return f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"
