"""The tasks of a run, as the jobs read them. A task is a dataset, a study or the report."""

import json
from dataclasses import asdict, dataclass, field
from typing import Any

from vaxflow.errors import VaxflowError
from vaxflow.run.folder import Folder, Section
from vaxflow.study.atomic import write_atomically


@dataclass
class Task:
    section: Section
    name: str
    config: dict[str, Any]
    causes: dict[str, str]
    """A hash of each thing that decides the task's files, under its name in `vaxflow status`."""
    input_files: dict[str, str] = field(default_factory=dict)
    """The hash of each raw input, by path; a study's include its datasets'."""
    datasets: list[str] = field(default_factory=list)
    draws: bool = False
    shards: int = 1
    reasons: list[str] = field(default_factory=list)
    """Why the task is out of date; none if it is not."""

    @property
    def title(self) -> str:
        return {"datasets": "dataset ", "studies": "study ", "report": ""}[self.section] + self.name

    @property
    def shard_names(self) -> list[str]:
        return [f"{number}-of-{self.shards}" for number in range(1, self.shards + 1)]


@dataclass
class Plan:
    folder: Folder
    tasks: list[Task]

    def of(self, section: Section) -> list[Task]:
        return [task for task in self.tasks if task.section == section]

    def task(self, section: Section, name: str) -> Task:
        for task in self.of(section):
            if task.name == name:
                return task
        raise VaxflowError(f"'{name}' is not among the {section} of the latest run.")

    def read_by(self, task: Task) -> list[Task]:
        """The tasks whose files this one reads."""
        if task.section == "report":
            return [other for other in self.tasks if other is not task]
        return [self.task("datasets", name) for name in task.datasets]

    def save(self) -> None:
        text = json.dumps([asdict(task) for task in self.tasks], default=str)
        write_atomically(self.folder.plan, text)

    @classmethod
    def load(cls, folder: Folder) -> "Plan":
        return cls(folder, [Task(**task) for task in json.loads(folder.plan.read_text())])
