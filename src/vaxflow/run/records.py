"""The record of a finished task: what its files were made from, and what they hold."""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path

from vaxflow.atomic import write_atomically
from vaxflow.hashing import hash_file
from vaxflow.run.folder import Folder
from vaxflow.run.plan import Task


@dataclass
class Record:
    causes: dict[str, str]
    outputs: dict[str, list[str]]
    """By path under the results folder: the file's stamp and its hash."""
    summary: str


def read_record(folder: Folder, task: Task) -> Record | None:
    try:
        return Record(**json.loads(folder.record(task.section, task.name).read_text()))
    except (FileNotFoundError, ValueError, TypeError):
        return None


def finish_task(folder: Folder, task: Task, outputs: Iterable[Path], summary: str = "") -> None:
    files = {str(p.relative_to(folder.root)): [_stamp(p), hash_file(p)] for p in outputs}
    record = json.dumps(asdict(Record(task.causes, files, summary)))
    write_atomically(folder.record(task.section, task.name), record)
    write_atomically(folder.done(task.section, task.name), "")


def reasons_to_run(folder: Folder, task: Task) -> list[str]:
    record = read_record(folder, task)
    if record is None:
        return ["it has not been made yet"]
    changed = [
        f"{cause} {'changed' if cause in task.causes else 'is no longer used'}"
        for cause in task.causes | record.causes
        if task.causes.get(cause) != record.causes.get(cause)
    ]
    return changed or [
        f"{name} is missing or was altered"
        for name, (stamp, digest) in record.outputs.items()
        if not _is_intact(folder.root / name, stamp, digest)
    ]


def _is_intact(path: Path, stamp: str, digest: str) -> bool:
    return path.is_file() and (_stamp(path) == stamp or hash_file(path) == digest)


def _stamp(path: Path) -> str:
    """Spares reading a large cube at each run. Unlike its mtime, a file's ctime cannot be set."""
    status = path.stat()
    return f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"
