"""`vaxflow clean`: shrinks the cache to what the config's studies use. It deletes no result."""

import shutil
from pathlib import Path

import numpy as np

from vaxflow.cli.configs import config_file
from vaxflow.config.resolve import load_config
from vaxflow.errors import VaxflowError, listing
from vaxflow.stages.folder import Folder
from vaxflow.stages.run import Run
from vaxflow.study.packs import KEY, PackCache


def clean(config: Path | None) -> int:
    run = Run(load_config(config_file(config)))
    folder, studies = run.folder, run.of("studies")
    if not folder.caches.is_dir():
        print(f"{folder.root} has no cache.")
        return 0
    run.start()
    if stale := [task.name for task in studies if run.is_stale(task)]:
        raise VaxflowError(
            f"Out of date: {listing(stale)}. Run first, so that no case is dropped that the "
            "run would reuse."
        )
    before, dropped = _size(folder), 0
    for unfinished in folder.builds.glob("*/"):
        shutil.rmtree(unfinished)
    for cache in folder.caches.glob("*/"):
        wanted = [np.load(folder.keys(t.name)) for t in studies if t.config["model"] == cache.name]
        dropped += PackCache(cache).keep_only(np.concatenate([np.empty(0, KEY), *wanted]))
    freed = (before - _size(folder)) / 2**20
    print(f"Dropped {dropped:,} cached cases, and freed {freed:,.1f} MiB.")
    return 0


def _size(folder: Folder) -> int:
    return sum(file.stat().st_size for file in folder.private.rglob("*") if file.is_file())
