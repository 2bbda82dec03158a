"""What is checked on a cluster: before jobs are submitted, and when each starts, hours later."""

from contextlib import suppress
from pathlib import Path

from vaxflow.errors import InputError, VaxflowError
from vaxflow.run.guard import refuse_other_code
from vaxflow.run.plan import Plan
from vaxflow.study.atomic import write_atomically


def refuse_shell_characters(plan: Plan) -> None:
    """Snakemake writes paths into job scripts with Python's quoting, which is not the shell's."""
    for path in map(str, (plan.folder.root, Path.cwd())):
        if found := [letter for letter in path if letter in "'\"`$\\" or not letter.isprintable()]:
            raise InputError(
                f"the path {path} holds {found[0]!r}, which a cluster's job scripts would misread. "
                "Rename the folder, or leave out --profile to run here."
            )


def check_installation(plan: Plan) -> None:
    """Stop before any work where this node has other code than the run began with."""
    try:
        for task in plan.of("studies"):
            refuse_other_code(task)
    except VaxflowError as error:
        with suppress(OSError):
            write_atomically(plan.folder.failures / "code.txt", str(error))
        raise
