"""Snakemake's messages on the terminal: a line for each job. Its own log file keeps them all."""

import logging
import sys

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

_ROUTINE = (LogEvent.JOB_STARTED, LogEvent.JOB_FINISHED, LogEvent.RESOURCES_INFO, LogEvent.RUN_INFO)
_BOOKKEEPING_MODULES = ("dag", "job_scheduler")


class LogHandler(LogHandlerBase):
    writes_to_stream = True
    writes_to_file = has_filter = has_formatter = needs_rulegraph = False

    _share_done = 0.0
    _failure_is_explained = False

    def emit(self, record: logging.LogRecord) -> None:
        settings = self.common_settings
        text = self.format(record) if settings.dryrun or settings.verbose else self._line(record)
        if text:
            print(text, file=sys.stdout if settings.stdout else sys.stderr, flush=True)

    def _line(self, record: logging.LogRecord) -> str | None:
        details = vars(record)
        event = details.get("event")
        # vaxflow prints its own message at the end, which Snakemake's traceback would bury.
        self._failure_is_explained |= "explained" in details
        if record.levelno >= logging.ERROR:
            return None if self._failure_is_explained else self.format(record)
        if event == LogEvent.PROGRESS:
            self._share_done = details["done"] / details["total"]
            return None
        if event == LogEvent.JOB_INFO:
            message = details["rule_msg"] or details["rule_name"]
            return f"[{self._share_done:4.0%}] {message}"
        routine = record.levelno == logging.INFO and record.module in _BOOKKEEPING_MODULES
        return None if routine or event in _ROUTINE else self.format(record)
