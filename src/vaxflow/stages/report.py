"""From every dataset and cube to `report.html`."""

from vaxflow.report.page import write_report
from vaxflow.run.guard import as_planned
from vaxflow.run.plan import Plan, Task
from vaxflow.run.records import finish_task
from vaxflow.run.report_copies import write_copies
from vaxflow.study.atomic import replacing


def report(plan: Plan, task: Task) -> None:
    folder = plan.folder
    cubes = {study.name: folder.study_file(study.name, "cube.nc") for study in plan.of("studies")}
    datasets = {dataset.name: folder.dataset(dataset.name) for dataset in plan.of("datasets")}
    with replacing(as_planned(plan, task)) as beside:
        page = beside(folder.report)
        write_report(page, cubes, datasets)
        write_copies(folder, page.read_bytes(), beside)
    finish_task(plan, task, [folder.report])
