rule solve:
    input:
        folder.prepared("{study}"),
        checks_to_wait_for,
    output:
        folder.shard("solve", "{study}", "{shard}"),
    log:
        folder.log("solve", "{study}", "{shard}"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory_for_study,
        runtime=doubling(60),
    params:
        job=JOB,
    message:
        "Solving {wildcards.study}, shard {wildcards.shard}"
    shell:
        "{params.job} solve {wildcards.study:q} {wildcards.shard}"


rule evaluate:
    input:
        folder.prepared("{study}"),
        shards_of("solve"),
    output:
        folder.shard("evaluate", "{study}", "{shard}"),
    log:
        folder.log("evaluate", "{study}", "{shard}"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory_for_study,
        runtime=doubling(60),
    params:
        job=JOB,
    message:
        "Evaluating the draws of {wildcards.study}, shard {wildcards.shard}"
    shell:
        "{params.job} evaluate {wildcards.study:q} {wildcards.shard}"
