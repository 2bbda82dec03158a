"""What a job makes sure of before it keeps anything."""

import socket
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from vaxflow.errors import InputError
from vaxflow.plugin.registry import Kind
from vaxflow.run.lock import as_latest_run
from vaxflow.run.plan import Plan, Task
from vaxflow.run.planning import code_causes
from vaxflow.study.hashing import core_hash, hash_inputs, plugin_hash


@contextmanager
def as_planned(plan: Plan, task: Task, read: Iterable[Path] = ()) -> Iterator[None]:
    """Enter only if the run is the latest, and the code and the files `read` are as it found them.

    Results are recorded and cached under the hashes that the run began with. One that was made
    from anything else would be reused, wrongly, once the edit is undone.
    """
    for path in read:
        planned = {
            name: digest
            for name, digest in task.input_files.items()
            if Path(name).is_relative_to(path)
        }
        if hash_inputs([path]) != planned:
            raise InputError(f"{path} changed during the run. Run again.")
    core_hash.cache_clear()
    plugin_hash.cache_clear()
    refuse_other_code(task)
    with as_latest_run(plan.folder):
        yield


def refuse_other_code(task: Task) -> None:
    if task.section == "report":
        return
    kind: Kind = "model" if task.section == "studies" else "source"
    for cause, digest in code_causes(kind, str(task.config[kind])).items():
        if task.causes[cause] != digest:
            raise InputError(
                f"The code of {cause} on {socket.gethostname()} is not what the run began with. "
                "If it was edited or upgraded meanwhile, run again. Otherwise give every node "
                "the same installation."
            )
