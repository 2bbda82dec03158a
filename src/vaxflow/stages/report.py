"""From every dataset and cube to `report.html`."""

import shutil

from vaxflow.atomic import replacing
from vaxflow.report.page import write_report
from vaxflow.run.guard import as_planned
from vaxflow.run.plan import Plan, Task
from vaxflow.run.records import finish_task


def report(plan: Plan, task: Task) -> None:
    folder = plan.folder
    cubes = {study.name: folder.study_file(study.name, "cube.nc") for study in plan.of("studies")}
    datasets = {dataset.name: folder.dataset(dataset.name) for dataset in plan.of("datasets")}
    with replacing(as_planned(plan, task)) as beside:
        page = beside(folder.report)
        write_report(page, cubes, datasets)
        shutil.copyfile(page, beside(folder.report_copy))
    finish_task(plan, task, [folder.report])
