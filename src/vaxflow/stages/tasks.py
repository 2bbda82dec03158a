"""A config's tasks, each with the hash of what it is made from: datasets, studies, the report."""

import pickle
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from vaxflow.config.resolve import NORMAL_LIFE, Config, DatasetConfig
from vaxflow.config.study import StudyConfig
from vaxflow.errors import InputError, located
from vaxflow.plugin import Parameters
from vaxflow.stages.folder import Folder, Section
from vaxflow.study.atomic import replacing
from vaxflow.study.code_hashes import file_hashes, report_hash
from vaxflow.study.hashing import hash_inputs, hash_values

HashInputs = Callable[[list[Path]], dict[str, str]]


@dataclass
class Task:
    folder: Folder
    section: Section
    name: str
    config: Mapping[str, Any]
    causes: dict[str, str] = field(default_factory=dict)
    """A hash of each thing that decides the task's files, under its name in `vaxflow status`."""
    paths: list[Path] = field(default_factory=list)
    """The user's files and folders that it reads itself."""
    input_files: dict[str, str] = field(default_factory=dict)
    """The hash of each raw input, by path. A study's include its datasets'."""
    reads: list["Task"] = field(default_factory=list)
    """The tasks whose files it reads."""
    shards: int = 1
    draws: bool = False

    @property
    def title(self) -> str:
        return {"datasets": "dataset ", "studies": "study ", "report": ""}[self.section] + self.name

    @property
    def build(self) -> str:
        """The name of its folder of work. A job on a cluster finds its inputs from this alone."""
        return f"{hash_values(self.causes)[:16]}-{self.shards}{'-draws' if self.draws else ''}"

    @property
    def published(self) -> list[Path]:
        return self.folder.published(self.section, self.name)


def make_tasks(
    config: Config, default_shards: int = 1, hashed: HashInputs = hash_inputs
) -> list[Task]:
    """Each task follows those that it reads. Nothing in the results folder is looked at."""
    folder, shards = Folder(config.results), config.shards or default_shards
    datasets = {
        name: _dataset_task(folder, given, hashed) for name, given in config.datasets.items()
    }
    studies = [
        _study_task(folder, study, datasets, shards, hashed) for study in config.studies.values()
    ]
    shown = [*(task for name, task in datasets.items() if not name.endswith(NORMAL_LIFE)), *studies]
    causes = {
        "a dataset or study": hash_values([(task.title, task.causes) for task in shown]),
        "the report's code": report_hash(study.keys.model for study in config.studies.values()),
    }
    tasks = [
        *datasets.values(),
        *studies,
        Task(folder, "report", "report", {}, causes, reads=shown),
    ]
    refuse_inputs_among([path for task in tasks for path in task.published], inputs_of(tasks))
    return tasks


def _dataset_task(folder: Folder, dataset: DatasetConfig, hashed: HashInputs) -> Task:
    task = Task(folder, "datasets", dataset.name, dataset.given, paths=dataset.files)
    code = file_hashes("source", dataset.source_name)
    return _with_causes(task, dataset.parameters, code, hashed)


def _study_task(
    folder: Folder, study: StudyConfig, datasets: dict[str, Task], shards: int, hashed: HashInputs
) -> Task:
    keys, reads = study.keys, [datasets[name] for name in study.datasets]
    if keys.regions:
        shards = min(shards, len(keys.regions) * study.sweep.size * max(study.draws, 1))
    task = Task(folder, "studies", study.name, keys.model_dump(exclude_unset=True), reads=reads)
    task.paths, task.shards, task.draws = study.files, shards, study.draws > 0
    return _with_causes(task, keys, file_hashes("model", keys.model), hashed)


def _with_causes(task: Task, keys: Parameters, code: dict[str, str], hashed: HashInputs) -> Task:
    with located(f"{task.section}.{task.name}"):
        task.input_files = hashed(task.paths)
    task.causes = {
        "its config": hash_values(keys.model_dump()),
        **{f"the file {path}": digest for path, digest in task.input_files.items()},
        **{f"the {other.title}": hash_values(other.causes) for other in task.reads},
        **code,
    }
    for other in task.reads:
        task.input_files = other.input_files | task.input_files
    return task


def inputs_of(tasks: Iterable[Task]) -> set[Path]:
    """The real paths of the user's files and folders that the tasks read."""
    return {path.resolve() for task in tasks for path in task.paths}


def refuse_inputs_among(outputs: Iterable[Path], inputs: set[Path]) -> None:
    for output in outputs:
        real = output.resolve()
        # A folder of inputs is read without any results folder that lies inside it.
        for path in (real, real.parent):
            if path in inputs:
                raise InputError(
                    f"{output} is a result, and {'also' if path == real else 'its folder is'} an "
                    "input, which the run would overwrite. Copy the input elsewhere, or set "
                    "another `results` folder."
                )


def save(value: object, path: Path) -> None:
    """For what passes between the jobs of one run."""
    with replacing() as partial_for, partial_for(path).open("wb") as file:
        pickle.dump(value, file, pickle.HIGHEST_PROTOCOL)


def load(path: Path) -> Any:
    with path.open("rb") as file:
        return pickle.load(file)
