"""What a job on a cluster checks when it starts, which can be hours after it was submitted."""

import socket
from contextlib import suppress

from vaxflow.atomic import write_atomically
from vaxflow.errors import VaxflowError
from vaxflow.run.plan import Plan
from vaxflow.run.planning import code_causes


def refuse_other_code(plan: Plan) -> None:
    """Results are cached under the hash of the code that the run began with."""
    for task in plan.of("studies"):
        for cause, digest in code_causes(task.config["model"]).items():
            if task.causes[cause] != digest:
                message = (
                    f"The code of {cause} on {socket.gethostname()} is not what the run began "
                    "with. If it was edited or upgraded meanwhile, run again. Otherwise give "
                    "every node the same installation."
                )
                with suppress(OSError):
                    write_atomically(plan.folder.failures / "code.txt", message)
                raise VaxflowError(message)
