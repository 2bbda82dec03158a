"""Decides what is out of date, from content alone."""

from vaxflow.bundle import PACKAGE
from vaxflow.config.resolve import Config, DatasetConfig
from vaxflow.config.study import StudyConfig
from vaxflow.errors import located
from vaxflow.plugin.registry import Kind, load_model, load_source
from vaxflow.run.folder import Folder
from vaxflow.run.plan import Plan, Task
from vaxflow.run.records import reasons_to_run
from vaxflow.study.hashing import (
    core_hash,
    hash_code,
    hash_inputs,
    hash_values,
    plugin_hash,
    versions,
)

_CORE = "vaxflow or a library"


def make_tasks(config: Config, default_shards: int = 1) -> Plan:
    """The tasks with their causes. It reads the inputs, and nothing of the results folder."""
    datasets = {name: _dataset_task(dataset) for name, dataset in config.datasets.items()}
    shards = config.shards or default_shards
    studies = [_study_task(study, datasets, shards) for study in config.studies.values()]
    tasks = [*datasets.values(), *studies]
    return Plan(Folder(config.results), [*tasks, _report_task(tasks)])


def find_reasons(plan: Plan) -> None:
    """Compare each task with its record. A task also follows those that it reads."""
    for task in plan.tasks:
        task.reasons = reasons_to_run(plan, task)


def code_causes(kind: Kind, name: str) -> dict[str, str]:
    """The code that a dataset or a study depends on."""
    plugin = load_model(name) if kind == "model" else load_source(name)
    return {f"the {kind} {name}": plugin_hash(kind, name, plugin.packages), _CORE: core_hash()}


def _dataset_task(dataset: DatasetConfig) -> Task:
    name = dataset.source_name
    with located(f"datasets.{dataset.name}"):
        files = hash_inputs(dataset.files)
    causes = {
        "its config": hash_values(dataset.parameters.model_dump()),
        **{f"the file {path}": digest for path, digest in files.items()},
        **code_causes("source", name),
    }
    return Task("datasets", dataset.name, dict(dataset.given), causes, files)


def _study_task(study: StudyConfig, datasets: dict[str, Task], shards: int) -> Task:
    keys = study.keys
    with located(f"studies.{study.name}"):
        files = hash_inputs(study.files)
    causes = {
        "its config": hash_values(keys.model_dump()),
        **{f"the file {path}": digest for path, digest in files.items()},
        **{f"the dataset {name}": hash_values(datasets[name].causes) for name in study.datasets},
        **code_causes("model", keys.model),
    }
    for name in study.datasets:
        files = datasets[name].input_files | files
    if keys.regions:
        shards = min(shards, len(keys.regions) * study.sweep.size * max(study.draws, 1))
    config = keys.model_dump(exclude_unset=True)
    return Task(
        "studies", study.name, config, causes, files, study.datasets, study.draws > 0, shards
    )


def _report_task(tasks: list[Task]) -> Task:
    libraries = versions(("altair", "vl-convert-python", "jinja2"))
    causes = {
        "a dataset or study": hash_values([(t.section, t.name, t.causes) for t in tasks]),
        "the report's code": hash_values(hash_code(PACKAGE / "report"), libraries),
    }
    return Task("report", "report", {}, causes)
