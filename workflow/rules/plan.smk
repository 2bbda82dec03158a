rule plan:
    """Starts the build of a dataset, a study or the report, from its part of the config."""
    input:
        force_if_stale,
    output:
        temp(built("{section}", "{name}", "plan")),
    params:
        why=lambda wildcards: Why(wildcards),
    localrule: True
    retries: 0
    message:
        "Updating the {params.why}"
    run:
        jobs.here(run.plan, task_of(wildcards), output[0])
