"""From a source's files to `datasets/<name>.nc`."""

from vaxflow.atomic import replacing
from vaxflow.config.resolve import resolve_dataset
from vaxflow.cube.stores import save_dataset
from vaxflow.hashing import refuse_changed
from vaxflow.run.plan import Plan, Task
from vaxflow.run.records import finish_task
from vaxflow.study.dataset import build_dataset


def ingest(plan: Plan, task: Task) -> None:
    config = resolve_dataset(task.name, task.config)
    dataset = build_dataset(config)
    refuse_changed(config.files, task.input_files)
    place = plan.folder.dataset(task.name)
    with replacing(lambda: plan.confirm(task)) as beside:
        save_dataset(dataset, beside(place))
    finish_task(plan.folder, task, [place])
