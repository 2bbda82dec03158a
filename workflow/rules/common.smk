import shlex
import sys
from pathlib import Path

from vaxflow.config.schema import NAME_PATTERN
from vaxflow.errors import exiting_plainly
from vaxflow.run import lock, outcome, remote, session
from vaxflow.run.narration import Narration
from vaxflow.run.targets import Targets

if workflow.is_main_process:
    settings, limits = workflow.config_settings, workflow.resource_settings
    slots, dry = limits.nodes or limits.cores, workflow.output_settings.dryrun
    plan = session.begin(settings.configfiles, settings.config, slots, dry)
    # Jobs read the plan. Given these, a queued job would parse a config that is being edited.
    settings.configfiles, settings.config_args = [], []
else:
    plan = session.join()

folder, targets = plan.folder, Targets(plan)
JOB = shlex.join([sys.executable, "-P", "-m", "vaxflow.run.job", str(folder.root)])
ENVIRONMENT = Path(workflow.basedir, "environment.yml")
logger.addFilter(Narration(plan))


envvars:
    session.RESULTS_VARIABLE,
    lock.RUN_VARIABLE,


wildcard_constraints:
    dataset=NAME_PATTERN,
    study=NAME_PATTERN,
    shard=r"\d+-of-\d+",


onsuccess:
    session.end()
    outcome.print_results(plan)
    with exiting_plainly():
        targets.check_made()


onerror:
    session.end()
    outcome.print_failures(plan)


def doubling(first):
    """A resource that doubles with each retry."""
    return lambda wildcards, attempt: first * 2 ** (attempt - 1)


def memory_for_study(wildcards, input, attempt):
    """In MB. A job's indexes of the cases take a few times the size of the prepared study."""
    prepared = Path(input[0])
    size = prepared.stat().st_size if prepared.exists() else 0
    return (1500 + 8 * (size // 10**6)) * 2 ** (attempt - 1)


def study_of(wildcards):
    return plan.task("studies", wildcards.study)


def datasets_of_study(wildcards):
    # The executor is unknown while this file is read, and an exit in `onstart` would hang it.
    if workflow.is_main_process and workflow.non_local_exec:
        with exiting_plainly():
            remote.refuse_shell_characters(plan)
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


def tasks_behind(wildcards):
    with exiting_plainly():
        return targets.markers(wildcards.path)
