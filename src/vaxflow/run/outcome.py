"""What a run prints when it ends."""

import sys

from vaxflow.errors import listing
from vaxflow.run.plan import Plan, Task
from vaxflow.run.records import read_record


def print_results(plan: Plan) -> None:
    """Each finished study's headline table, where the files are, and which are not current."""
    folder = plan.folder
    lines = []
    for task in plan.of("studies"):
        if is_done(plan, task) and (record := read_record(folder, task)):
            paths = (folder.root / name for name in record.outputs)
            place = folder.root / task.name
            files = ", ".join(path.name for path in paths if path.parent == place)
            lines += ["", f"== {task.name} ==", record.summary, f"Files in {place}: {files}"]
    lines += ["", f"Datasets: {folder.root / 'datasets'}"]
    if behind := [task.title for task in plan.tasks if not is_done(plan, task)]:
        lines.append(f"Still out of date: {listing(behind)}")
    else:
        lines.append(f"Report: {folder.report}")
    print("\n".join([*lines, *note_on_leftovers(plan)]), file=sys.stderr)


def is_done(plan: Plan, task: Task) -> bool:
    return plan.folder.done(task.section, task.name).exists()


def note_on_leftovers(plan: Plan) -> list[str]:
    """They are named and not deleted: they may be another config's, or all there is of a study."""
    folder = plan.folder
    found = {cube.parent for cube in folder.root.glob("*/cube.nc")}
    found |= set(folder.dataset("any").parent.glob("*.nc"))
    found -= {folder.root / task.name for task in plan.of("studies")}
    found -= {folder.dataset(task.name) for task in plan.of("datasets")}
    if not found:
        return []
    return [f"Not in this config, so not kept up to date: {listing(sorted(found))}"]


def failures(plan: Plan) -> list[str]:
    """The messages of this run's failed jobs."""
    files = [] if plan.folder.scratch else sorted(plan.folder.failures.glob("*.txt"))
    return list(dict.fromkeys(file.read_text(encoding="utf-8") for file in files))


def print_failures(plan: Plan) -> None:
    for message in failures(plan):
        print(f"\nError: {message}", file=sys.stderr)
