rule write_report:
    """Writes one page for all the datasets and cubes."""
    input:
        plan=built("report", "report", "plan"),
        cubes=results_read("studies"),
        datasets=results_read("datasets"),
    output:
        temp(directory(built("report", "report", "made"))),
    log:
        log_of("report", "report.{build}"),
    localrule: True
    retries: 0
    message:
        "Writing the report"
    run:
        paths = dict(cubes=input.cubes, datasets=input.datasets, made=output[0])
        jobs.in_worker("report.report", "The report", log[0], **paths)
