rule calibrate:
    input:
        datasets_of_study,
    output:
        folder.prepared("{study}"),
    log:
        folder.log("calibrate", "{study}"),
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
        "Checking and calibrating {wildcards.study}"
    shell:
        "{params.job} calibrate {wildcards.study:q}"


rule checked:
    """Nothing is solved until every dataset and study has passed its checks."""
    input:
        unchecked_inputs,
    output:
        touch(folder.checked),
    localrule: True
    message:
        "All input is checked"
