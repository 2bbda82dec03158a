rule write_report:
    input:
        [folder.done(task.section, task.name) for task in plan.tasks[:-1]],
    output:
        folder.done("report", "report"),
        report(folder.report_summary, category="Results", labels={"page": "summary"}),
        report(
            folder.report_copy,
            category="Results",
            labels={"page": "whole report (if it is blank, use --report NAME.zip)"},
        ),
    log:
        folder.log("report", "report"),
    retries: 0
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=15,
    params:
        job=JOB,
    message:
        "Writing the report"
    shell:
        "{params.job} report report"
