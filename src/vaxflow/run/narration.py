"""Which of Snakemake's messages a run shows."""

import logging
import re

from vaxflow.run.outcome import failures, print_results
from vaxflow.run.plan import Plan

_CHATTER = re.compile(r"Select jobs to execute|Execute \d+ jobs|\d+ jobs have \w+ provenance")


class Narration(logging.Filter):
    """Snakemake's chatter, and its account of a failed job, would bury the jobs' own messages."""

    def __init__(self, plan: Plan) -> None:
        super().__init__()
        self._plan = plan
        self._interrupted = False

    def filter(self, record: logging.LogRecord) -> bool:
        message = str(record.msg)
        if message.startswith("Nothing to be done") and not self._plan.folder.scratch:
            # Snakemake calls no handler then.
            print_results(self._plan)
        if message.startswith("Terminating processes on user request"):
            self._interrupted = True
            record.msg = "Stopping. Finished work is kept: run again to resume."
        if record.levelno < logging.ERROR:
            return not _CHATTER.match(message)
        # A job that the system killed, as for lack of memory, has left no message.
        return not self._interrupted and ("died with" in message or not failures(self._plan))
