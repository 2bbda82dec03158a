"""`vaxflow clean`: shrinks the cache to what the config's studies use. It deletes no result."""

import shutil
from pathlib import Path

import numpy as np

from vaxflow.cli.configs import config_file
from vaxflow.config.resolve import load_config
from vaxflow.errors import VaxflowError, listing
from vaxflow.run.folder import Folder
from vaxflow.run.lock import lock
from vaxflow.run.planning import find_reasons, make_tasks
from vaxflow.study.packs import KEY, Keys, PackCache


def clean(config: Path | None) -> int:
    plan = make_tasks(load_config(config_file(config)))
    folder = plan.folder
    if not folder.caches.is_dir():
        print(f"{folder.root} has no cache.")
        return 0
    lock(folder)
    find_reasons(plan)
    if stale := [task.name for task in plan.of("studies") if task.reasons]:
        raise VaxflowError(
            f"Out of date: {listing(stale)}. Run first, so that no case is dropped that the "
            "run would reuse."
        )
    before, dropped = _size(folder), 0
    for cache in folder.caches.glob("*/"):
        users = [task.name for task in plan.of("studies") if task.config["model"] == cache.name]
        wanted = [np.empty(0, KEY), *(_keys(folder, name) for name in users)]
        dropped += PackCache(cache).keep_only(np.concatenate(wanted))
    for work in folder.work("studies", "").glob("*"):
        if all(task.name != work.name for task in plan.of("studies")):
            shutil.rmtree(work)
    print(
        f"Dropped {dropped:,} cached cases, and freed {(before - _size(folder)) / 2**20:,.1f} MiB."
    )
    return 0


def _keys(folder: Folder, study: str) -> Keys:
    keys: Keys = np.load(folder.keys(study))
    return keys


def _size(folder: Folder) -> int:
    return sum(file.stat().st_size for file in folder.private.rglob("*") if file.is_file())
