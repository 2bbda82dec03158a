rule ingest:
    output:
        folder.done("datasets", "{dataset}"),
    log:
        folder.log("ingest", "{dataset}"),
    localrule: True
    retries: 0
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        job=JOB,
    conda:
        ENVIRONMENT
    message:
        "Reading the dataset {wildcards.dataset}"
    shell:
        "{params.job} ingest {wildcards.dataset:q}"
