"""From datasets to `<study>/calibration.nc`, and to the prepared study that the shards share."""

import pickle

from vaxflow.config.schema import StudyKeys
from vaxflow.config.study import resolve_study
from vaxflow.run.guard import as_planned
from vaxflow.run.plan import Plan, Task
from vaxflow.study.atomic import replacing
from vaxflow.study.cube import write_calibration
from vaxflow.study.prepare import prepare_study
from vaxflow.study.stores import NetcdfStore, open_file


def calibrate(plan: Plan, task: Task) -> None:
    folder = plan.folder
    config = resolve_study(task.name, StudyKeys.model_validate(task.config))
    config.reference = task.datasets[1] if len(task.datasets) > 1 else config.reference
    datasets = {name: open_file(folder.dataset(name)).load() for name in task.datasets}
    study = prepare_study(config, datasets)
    with replacing(as_planned(plan, task, config.files)) as beside:
        place = folder.study_file(task.name, "calibration.nc")
        write_calibration(study, lambda _, layout: NetcdfStore(beside(place), layout))
        with beside(folder.prepared(task.name)).open("wb") as file:
            pickle.dump(study, file, pickle.HIGHEST_PROTOCOL)
    # With another number of shards, an earlier failure's log would stay beside this run's.
    for stage in ("solve", "evaluate"):
        logs = folder.log(stage, task.name, "*")
        for log in logs.parent.glob(logs.name):
            log.unlink(missing_ok=True)
