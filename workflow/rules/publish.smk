from vaxflow.stages.publish import publish


rule set_aside:
    """Moves away any file that publishing would replace, unless it is this config's, unedited."""
    input:
        made,
    output:
        temp(directory(built("{section}", "{name}", "staged"))),
    localrule: True
    retries: 0
    priority: 1
    message:
        "Making room for {wildcards.name}"
    run:
        jobs.here(run.set_aside, task_of(wildcards), input[0], output[0])


rule publish_dataset:
    """Puts a dataset in its place."""
    input:
        staged,
    output:
        published("datasets", "{dataset}"),
        local(str(folder.receipt("datasets", "{dataset}"))),
    localrule: True
    retries: 0
    priority: 2
    message:
        "Publishing {output[0]}"
    run:
        jobs.here(publish, task_of(wildcards), input[0])


rule publish_study:
    """Puts a study's cube and tables in their place. Any failure comes before this."""
    input:
        staged=staged,
        packs=packs_to_keep,
    output:
        published("studies", "{study}"),
        local(str(folder.receipt("studies", "{study}"))),
    localrule: True
    retries: 0
    priority: 2
    message:
        "Publishing {output[0]} and its tables"
    run:
        jobs.here(publish, task_of(wildcards), input.staged, input.packs)


rule publish_report:
    """Puts the report in its place."""
    input:
        staged,
    output:
        report(local(str(folder.report)), category="Results"),
        local(str(folder.receipt("report", "report"))),
    localrule: True
    retries: 0
    priority: 2
    message:
        "Publishing {output[0]}"
    run:
        jobs.here(publish, task_of(wildcards), input[0])
