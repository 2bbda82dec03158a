"""What a job on a cluster checks when it starts, which can be hours after it was submitted."""

import os
import socket
import uuid
from contextlib import suppress

from vaxflow.atomic import write_atomically
from vaxflow.errors import VaxflowError
from vaxflow.run.plan import Plan
from vaxflow.run.planning import code_causes

RUN_VARIABLE = "VAXFLOW_RUN"
"""Which run submitted the job."""


def name_run(plan: Plan) -> None:
    """Give this run a name of its own, which its jobs inherit."""
    os.environ[RUN_VARIABLE] = uuid.uuid4().hex
    write_atomically(plan.folder.run_name, os.environ[RUN_VARIABLE])


def refuse_other_run(plan: Plan) -> None:
    """A killed run leaves its jobs in the queue. They must not touch the next run's files."""
    if plan.folder.run_name.read_text() != os.environ[RUN_VARIABLE]:
        raise VaxflowError(f"A later run has taken over {plan.folder.root}.")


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
