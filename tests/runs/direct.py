"""Runs the real planning and jobs without Snakemake, in a tenth of the time.

`python direct.py` imports vaxflow once, and forks for each request that it reads.
"""

import itertools
import json
import os
import signal
import sys
import traceback
from pathlib import Path

import vaxflow.stages.aggregate
import vaxflow.stages.calibrate
import vaxflow.stages.ingest  # noqa: F401
from vaxflow import cli
from vaxflow.run import job, outcome, session


def run(shards, killed_at_rename):
    renames, replace = itertools.count(1), Path.replace

    def replace_or_die(path, place):
        if next(renames) == killed_at_rename:
            os.kill(os.getpid(), signal.SIGKILL)
        return replace(path, place)

    Path.replace = replace_or_die
    plan = session.begin([Path("config.yaml")], {}, shards)
    jobs = [("ingest", task.name) for task in plan.of("datasets") if task.reasons]
    studies = [task for task in plan.of("studies") if task.reasons]
    jobs += [("calibrate", task.name) for task in studies]
    for task in studies:
        stages = ("solve", "evaluate") if task.draws else ("solve",)
        jobs += [(stage, task.name, shard) for stage in stages for shard in task.shard_names]
        jobs.append(("aggregate", task.name))
    failed = any(job.main(str(plan.folder.root), *arguments) for arguments in jobs)
    outcome.print_failures(plan)
    return int(failed)


def serve(folder, output, command=None, shards=2, killed_at_rename=None):
    os.chdir(folder)
    descriptor = os.open(output, os.O_WRONLY | os.O_CREAT | os.O_TRUNC)
    os.dup2(descriptor, 1)
    os.dup2(descriptor, 2)
    sys.path.insert(0, str(Path("site").absolute()))
    sys.dont_write_bytecode = True
    try:
        return cli.main(command) if command else run(shards, killed_at_rename)
    except SystemExit as error:
        print(error)
    except BaseException:
        traceback.print_exc()
    return 1


if __name__ == "__main__":
    for line in sys.stdin:
        if (child := os.fork()) == 0:
            os._exit(serve(**json.loads(line)))
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
