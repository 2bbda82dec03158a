def doubling(first):
    """A resource that doubles with each retry."""
    return lambda wildcards, attempt: first * 2 ** (attempt - 1)


def memory_for_study(wildcards, input, attempt):
    """In MB. A job's indexes of the cases take a few times the size of the prepared study."""
    prepared = Path(input[0])
    size = prepared.stat().st_size if prepared.exists() else 0
    return (1500 + 8 * (size // 10**6)) * 2 ** (attempt - 1)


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
