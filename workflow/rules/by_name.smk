rule by_name:
    """Lets a result be asked for by its path, as in `snakemake results/waning/cube.nc`.

    The rule runs nothing. The path is its log because Snakemake never deletes or touches that.
    """
    input:
        tasks_behind,
    log:
        "{path}",
    wildcard_constraints:
        path=targets.pattern,
    localrule: True
    message:
        "Brought {wildcards.path} up to date"
