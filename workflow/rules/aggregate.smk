rule aggregate:
    input:
        folder.prepared("{study}"),
        shards_of("solve"),
        shards_of("evaluate"),
    output:
        folder.done("studies", "{study}"),
    log:
        folder.log("aggregate", "{study}"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory_for_study,
        runtime=doubling(30),
    params:
        job=JOB,
    message:
        "Writing the cube of {wildcards.study}"
    shell:
        "{params.job} aggregate {wildcards.study:q}"
