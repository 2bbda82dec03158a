"""Fills a real, small disk under a project: `python -m tests.runs.full_disk DISK CODE`."""

import os
import shutil
import sys
from pathlib import Path

from tests.runs.project import STUDIES, Project, Runner

PAGE = 4096


def leave(disk, pages):
    """Make `pages` all the room that there is."""
    filler = disk / "filler"
    filler.unlink(missing_ok=True)
    with filler.open("wb") as file:
        os.posix_fallocate(file.fileno(), 0, shutil.disk_usage(disk).free - pages * PAGE)


def main(disk, runner):
    project = Project(disk / "project", runner)
    # The model's own notes must not be what fails.
    project.replace("site/toy_model.py", 'Path("solved.txt")', "Path(os.devnull)")
    project.study["parameters"]["steps"] = 20_000
    project.save()
    project.update()
    earlier = project.files()
    project.contacts["North"][0] = 9
    project.save()
    later = project.cold()

    def assert_whole(output):
        assert "The disk is full" in output, output
        assert "Traceback" not in output, output
        files = project.files()
        assert files.keys() == earlier.keys()
        assert all(data in (earlier[name], later[name]) for name, data in files.items())
        assert files["s/cube.nc"] == earlier["s/cube.nc"]

    # From no room for the plan to a cube that nearly fits.
    for pages in (0, 1, 2, 4, 8, 16, 32, 64, 110, 150):
        leave(disk, pages)
        assert_whole(project.update(status=1))
    for pages in (0, 100):
        leave(disk, pages)
        assert_whole(project.snakemake(STUDIES, succeeds=False, cores=1))
    (disk / "filler").unlink()
    project.snakemake(STUDIES, cores=1)
    assert project.facts()["solved"] == []
    project.assert_as_cold()

    project.config["studies"] = {}
    project.save()
    leave(disk, 0)
    assert "Dropped 8 cached" in project.vaxflow("clean", "config.yaml")


if __name__ == "__main__":
    runner = Runner(Path(sys.argv[2]))
    try:
        main(Path(sys.argv[1]), runner)
    finally:
        runner.close()
