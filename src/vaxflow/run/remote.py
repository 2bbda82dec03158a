"""What a job on a cluster checks when it starts, which can be hours after it was submitted."""

from contextlib import suppress

from vaxflow.atomic import write_atomically
from vaxflow.errors import VaxflowError
from vaxflow.run.guard import refuse_other_code
from vaxflow.run.plan import Plan


def check_installation(plan: Plan) -> None:
    """Stop before any work where this node has other code than the run began with."""
    try:
        for task in plan.of("studies"):
            refuse_other_code(task)
    except VaxflowError as error:
        with suppress(OSError):
            write_atomically(plan.folder.failures / "code.txt", str(error))
        raise
