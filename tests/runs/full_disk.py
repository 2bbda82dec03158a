"""Fills a real, small disk under a project: `python -m tests.runs.full_disk DISK`."""

import os
import shutil
import sys
from pathlib import Path

from tests.runs.project import Project

PAGE = 4096


def leave(disk, pages):
    """Make `pages` all the room that there is."""
    filler = disk / "filler"
    filler.unlink(missing_ok=True)
    with filler.open("wb") as file:
        os.posix_fallocate(file.fileno(), 0, shutil.disk_usage(disk).free - pages * PAGE)


def main(disk):
    project = Project(disk / "project")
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

    # From no room for Snakemake's own notes to a cube that nearly fits.
    for pages in (0, 12, 50, 150):
        leave(disk, pages)
        assert_whole(project.update(succeeds=False))
    (disk / "filler").unlink()
    project.update()
    project.assert_as_cold()

    project.config["studies"] = {}
    project.save()
    leave(disk, 0)
    assert "Dropped 8 cached" in project.vaxflow("clean", "config.yaml")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
