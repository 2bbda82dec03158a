"""Results that are asked for by their paths, as in `snakemake results/waning/cube.nc`.

Snakemake takes any file that exists, and that no rule claims, for up to date. So one rule claims
every path into the results folder, and those that the config does not make are refused here.
"""

import os
import re
from pathlib import Path

from vaxflow.errors import InputError, listing
from vaxflow.run.plan import Plan, Task
from vaxflow.run.records import read_record


def _steps_up(path: str) -> int:
    return Path(path).parts.count("..")


class Targets:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._awaited: dict[Path, Task] = {}
        root = plan.folder.root
        self._spellings = [
            str(root),
            os.path.relpath(root),
            *map(str, (root.absolute(), root.resolve())),
        ]

    @property
    def pattern(self) -> str:
        """The folder and what is in it, however it is spelt, but for the other rules' files."""
        forms = self._spellings
        # Snakemake would read a brace as part of a wildcard.
        escaped = (re.escape(f).replace(r"\{", r"\x7b").replace(r"\}", r"\x7d") for f in forms)
        inside = r"(?!logs/|(?:.*/)?\.vaxflow/).*"
        return "|".join(f"{form}(?:/{inside})?" if form != r"\." else inside for form in escaped)

    def markers(self, target: str) -> list[Path]:
        """The `done` files of the tasks that make `target`."""
        folder = self._plan.folder
        # The target is not resolved: a study's folder may be a link to another disk.
        inner = min((os.path.relpath(target, root) for root in self._spellings), key=_steps_up)
        path = folder.root / inner
        return [folder.done(task.section, task.name) for task in self._makers(path)]

    def check_made(self) -> None:
        """Only a study that has run knows the names of its tables."""
        missing = {path: task for path, task in self._awaited.items() if not self._has(task, path)}
        for path in missing:
            # Snakemake leaves an empty file in the place of one that was not made.
            if path.is_file() and not path.stat().st_size:
                path.unlink()
        for path, task in missing.items():
            raise self._not_written(task, path)

    def _makers(self, path: Path) -> list[Task]:
        plan, folder = self._plan, self._plan.folder
        if path in (folder.root, folder.report):
            return plan.of("report")
        files = {task.name: folder.dataset(task.name) for task in plan.of("datasets")}
        if made := [
            t for t in plan.of("datasets") if path in (files[t.name], files[t.name].parent)
        ]:
            return made
        for task in plan.of("studies"):
            if folder.root / task.name == path.parent:
                if not task.reasons and not self._has(task, path):
                    raise self._not_written(task, path)
                self._awaited[path] = task
            if folder.root / task.name in (path, path.parent):
                return [task]
        known = listing(task.title for task in plan.tasks)
        raise InputError(f"this config does not make {path}. It has: {known}.")

    def _files(self, task: Task) -> list[Path]:
        folder = self._plan.folder
        record = read_record(folder, task)
        return [folder.root / name for name in record.outputs] if record else []

    def _has(self, task: Task, path: Path) -> bool:
        return path in self._files(task)

    def _not_written(self, task: Task, path: Path) -> InputError:
        names = [file.name for file in self._files(task) if file.parent == path.parent]
        return InputError(f"the {task.title} writes no {path.name}. It has: {listing(names)}.")
