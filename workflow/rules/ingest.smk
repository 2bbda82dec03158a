rule ingest:
    """Reads a source's files into a dataset."""
    input:
        users_files,
        plan=built("datasets", "{dataset}", "plan"),
    output:
        made=temp(directory(built("datasets", "{dataset}", "made"))),
    log:
        log_of("ingest", "{dataset}.{build}"),
    retries: 0
    localrule: True
    message:
        "Reading the dataset {wildcards.dataset}"
    run:
        work("ingest.ingest", wildcards, input, output, log)
