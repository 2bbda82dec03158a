"""What a job makes sure of before it keeps anything."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from vaxflow.errors import InputError
from vaxflow.hashing import hash_inputs
from vaxflow.run.lock import as_latest_run
from vaxflow.run.plan import Plan, Task


@contextmanager
def as_planned(plan: Plan, task: Task, read: Iterable[Path] = ()) -> Iterator[None]:
    """Enter only if the run is the latest, and the files `read` are as it found them.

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
    with as_latest_run(plan.folder):
        yield
