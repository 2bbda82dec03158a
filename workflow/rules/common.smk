import logging
import re
import shlex
import sys
from pathlib import Path

from vaxflow.config.schema import NAME_PATTERN
from vaxflow.run import remote, session

if workflow.is_main_process:
    settings, limits = workflow.config_settings, workflow.resource_settings
    plan = session.begin(settings.configfiles, settings.config, slots=limits.nodes or limits.cores)
    # Jobs read the plan. Given these, a queued job would parse a config that is being edited.
    settings.configfiles, settings.config_args = [], []
    if not any(task.reasons for task in plan.tasks):
        session.print_results(plan)
else:
    plan = session.join()

folder = plan.folder
JOB = shlex.join([sys.executable, "-P", "-m", "vaxflow.run.job", str(folder.root)])
ENVIRONMENT = Path(workflow.basedir, "environment.yml")


envvars:
    session.RESULTS_VARIABLE,
    remote.RUN_VARIABLE,


wildcard_constraints:
    dataset=NAME_PATTERN,
    study=NAME_PATTERN,
    shard=r"\d+-of-\d+",


onsuccess:
    session.print_results(plan)


onerror:
    session.print_failures(plan)


def is_worth_showing(record):
    """The scheduler's chatter, and its account of a failed job, would bury the jobs' messages."""
    if re.match(r"Select jobs to execute|Execute \d+ jobs", str(record.msg)):
        return False
    return record.levelno < logging.ERROR or not session.failures(plan)


logger.addFilter(is_worth_showing)


def study_of(wildcards):
    return plan.task("studies", wildcards.study)


def datasets_of_study(wildcards):
    return [folder.done("datasets", name) for name in study_of(wildcards).datasets]


def unchecked_inputs(wildcards):
    return [
        *(folder.done("datasets", t.name) for t in plan.of("datasets") if t.reasons),
        *(folder.prepared(t.name) for t in plan.of("studies") if t.reasons),
    ]


def checks_to_wait_for(wildcards):
    """A study that is up to date must not depend on the others' checks, or they would rerun it."""
    return [folder.checked] if study_of(wildcards).reasons else []


def shards_of(stage):
    def shards(wildcards):
        study = study_of(wildcards)
        names = study.shard_names if stage == "solve" or study.draws else []
        return [folder.shard(stage, study.name, name) for name in names]

    return shards


def task_behind(wildcards):
    first, _, rest = wildcards.file.partition("/")
    if first == "datasets":
        return folder.done("datasets", rest.removesuffix(".nc"))
    return folder.done("studies", first) if rest else folder.done("report", "report")
