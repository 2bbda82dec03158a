rule ingest:
    output:
        folder.done("datasets", "{dataset}"),
    log:
        folder.log("ingest", "{dataset}"),
    retries: 0
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        job=JOB,
    message:
        "Reading the dataset {wildcards.dataset}"
    shell:
        "{params.job} ingest {wildcards.dataset:q}"
