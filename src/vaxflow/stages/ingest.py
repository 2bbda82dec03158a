"""From a source's files to `datasets/<name>.nc`."""

from vaxflow.config.resolve import resolve_dataset
from vaxflow.run.guard import as_planned
from vaxflow.run.plan import Plan, Task
from vaxflow.run.records import finish_task
from vaxflow.study.atomic import replacing
from vaxflow.study.ingestion import build_dataset
from vaxflow.study.stores import save_dataset


def ingest(plan: Plan, task: Task) -> None:
    config = resolve_dataset(task.name, task.config)
    dataset = build_dataset(config)
    place = plan.folder.dataset(task.name)
    with replacing(as_planned(plan, task, config.files)) as beside:
        save_dataset(dataset, beside(place))
    finish_task(plan, task, [place])
