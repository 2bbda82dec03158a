rule by_name:
    """Lets a result be asked for by its path, as in `snakemake results/waning/cube.nc`.

    The rule runs nothing. The lock file is new in each run, so Snakemake always looks at the task.
    """
    input:
        task_behind,
        folder.lock,
    output:
        update(str(folder.root / "{file}")),
    wildcard_constraints:
        file=rf"report\.html|{NAME_PATTERN}/[\w-]+\.(nc|csv|json)",
    localrule: True
    message:
        "{output} is up to date"
