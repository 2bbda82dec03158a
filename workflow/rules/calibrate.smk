rule outline:
    """Joins a study's config to its data, and finds the shape of its cube."""
    input:
        plan=of_study("plan"),
        datasets=results_read("datasets"),
        files=users_files,
    output:
        temp(of_study("outlined")),
    log:
        log_of("outline", "{study}.{build}"),
    localrule: True
    retries: 0
    message:
        "Joining {wildcards.study} to its data"
    run:
        paths = dict(plan=input.plan, datasets=input.datasets, outlined=output[0])
        jobs.in_worker("calibrate.outline", f"studies.{wildcards.study}", log[0], **paths)


rule calibrate:
    """Checks a share of the cases, and finds the β of each."""
    input:
        of_study("outlined"),
    output:
        temp(of_study("calibrate/{shard}")),
    log:
        log_of("calibrate", "{study}.{build}.{shard}"),
    localrule: True
    retries: 0
    message:
        "Checking and calibrating {wildcards.study}, shard {wildcards.shard}"
    run:
        keys = dict(outlined=input[0], shard=shard_of(wildcards), calibrated=output[0])
        jobs.in_worker("calibrate.calibrate", f"studies.{wildcards.study}", log[0], **keys)


rule look_up:
    """Finds which cases earlier runs have solved, and passes their packs on."""
    input:
        outlined=of_study("outlined"),
        shards=shards("calibrate"),
    output:
        prepared=temp(of_study("prepared", shared=True)),
        cached=temp(shared_folder("{study}", "cached", output=True)),
    log:
        log_of("look_up", "{study}.{build}"),
    localrule: True
    retries: 0
    message:
        "Looking for solved cases of {wildcards.study}"
    run:
        keys = dict(input.items(), **dict(output.items()), shared=not USES_STORAGE)
        jobs.in_worker("calibrate.look_up", f"studies.{wildcards.study}", log[0], **keys)


rule checked:
    """Nothing is solved until every dataset and study has passed its checks."""
    input:
        stale_inputs,
    output:
        touch(checks_passed("{study}")),
    wildcard_constraints:
        study=studies_to_check(),
    localrule: True
    message:
        "All input is checked, so {wildcards.study} can be solved"
