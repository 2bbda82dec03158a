# vaxflow: ingest, calibrate, solve, aggregate, report. Run it with `snakemake --cores N`.


include: "workflow/rules/common.smk"
include: "workflow/rules/ingest.smk"
include: "workflow/rules/calibrate.smk"
include: "workflow/rules/solve.smk"
include: "workflow/rules/aggregate.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/by_name.smk"


rule all:
    default_target: True
    input:
        rules.write_report.output,
    localrule: True
