"""`vaxflow status`: what the next run would make, and why. It changes nothing."""

from pathlib import Path

from vaxflow.cli.configs import config_file
from vaxflow.config.resolve import load_config
from vaxflow.errors import listing
from vaxflow.stages.run import Run
from vaxflow.stages.terminal import note_on_leftovers


def status(config: Path | None) -> int:
    run = Run(load_config(config_file(config)))
    for title, reasons in run.reasons.items():
        print(f"{title}: {f'out of date: {listing(reasons)}' if reasons else 'up to date'}")
    for note in note_on_leftovers(run.tasks):
        print(note)
    return 0
