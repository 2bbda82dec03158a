"""`vaxflow status`: what the next run would make, and why. It changes nothing."""

from pathlib import Path

from vaxflow.cli.configs import config_file
from vaxflow.config.resolve import load_config
from vaxflow.errors import listing
from vaxflow.run.outcome import note_on_leftovers
from vaxflow.run.planning import find_reasons, make_tasks


def status(config: Path | None) -> int:
    plan = make_tasks(load_config(config_file(config)))
    find_reasons(plan)
    for task in plan.tasks:
        state = f"out of date: {listing(task.reasons)}" if task.reasons else "up to date"
        print(f"{task.title}: {state}")
    for note in note_on_leftovers(plan):
        print(note)
    return 0
