# Reads the config. A job on a cluster does not: all that it needs is in its declared inputs.

import gc
import os
from pathlib import Path

# Imports make many objects and no garbage. hooks.smk starts the collector again.
gc.disable()

from vaxflow.config.resolve import load_config, load_configs
from vaxflow.config.schema import usable_folder
from vaxflow.errors import InputError, exiting_plainly, located
from vaxflow.stages.folder import Folder
from vaxflow.stages.jobs import Jobs
from vaxflow.stages.logs import start_logging
from vaxflow.stages.run import Run, config_files
from vaxflow.study.hashing import hash_inputs

WORKDIR = Path.cwd()
IS_MODULE = not workflow.modifier.is_main_snakefile()
USES_STORAGE = workflow.storage_settings.default_storage_provider is not None


def hash_existing(paths):
    """A missing input is refused later, by `users_files`, so that a user's rule can make it."""
    return hash_inputs(filter(Path.exists, paths))


def read_run():
    settings, limits = workflow.config_settings, workflow.resource_settings
    slots = limits.nodes or limits.cores or 1
    if IS_MODULE:
        with located(f"module {__name__}"):
            if not config:
                raise InputError("give it a `config:`, with the keys of a vaxflow config.")
            if workflow.modifier.path_modifier.replace_prefix("results", "output") != "results":
                raise InputError("set `results` in its config, in place of a prefix.")
            files = [Path(workflow.main_snakefile), Path(__name__), *settings.configfiles]
            return Run(load_config(config), files, slots, hash_existing)
    files = config_files(settings.configfiles)
    found = Run(load_configs(files, settings.config), files, slots)
    # Given these, a queued job would parse a config that is being edited.
    settings.configfiles, settings.config_args = [], []
    os.environ["VAXFLOW_RESULTS"] = str(found.folder.root)
    return found


start_logging()
with exiting_plainly():
    run = read_run() if workflow.is_main_process else None
if run:
    folder = run.folder
elif IS_MODULE:
    folder = Folder(usable_folder(Path(config.get("results", "results"))))
else:
    folder = Folder(Path(os.environ["VAXFLOW_RESULTS"]))

# The logger plugin leaves out Snakemake's own account of a failure that is explained.
jobs = Jobs(lambda message: logger.error(message, extra={"explained": True}))

if not IS_MODULE:

    envvars:
        "VAXFLOW_RESULTS",
