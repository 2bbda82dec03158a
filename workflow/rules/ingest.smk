rule ingest:
    """Reads a source's files into a dataset."""
    input:
        plan=built("datasets", "{dataset}", "plan"),
        files=users_files,
    output:
        temp(directory(built("datasets", "{dataset}", "made"))),
    log:
        log_of("ingest", "{dataset}.{build}"),
    localrule: True
    retries: 0
    message:
        "Reading the dataset {wildcards.dataset}"
    run:
        title = f"datasets.{wildcards.dataset}"
        jobs.in_worker("ingest.ingest", title, log[0], plan=input.plan, made=output[0])
