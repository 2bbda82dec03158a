"""One job of the workflow: `python -m vaxflow.run.job RESULTS STAGE NAME [SHARD]`."""

import gc
import logging
import os
import signal
import sys
from importlib import import_module
from pathlib import Path

from vaxflow.errors import InputError, plain_message
from vaxflow.run.folder import Folder, Section
from vaxflow.run.lock import Superseded, as_latest_run
from vaxflow.run.plan import Plan
from vaxflow.study.atomic import write_atomically

log = logging.getLogger("vaxflow")

_STAGES: dict[str, tuple[Section, str]] = {
    "ingest": ("datasets", "ingest"),
    "calibrate": ("studies", "calibrate"),
    "solve": ("studies", "solve"),
    "evaluate": ("studies", "solve"),
    "aggregate": ("studies", "aggregate"),
    "report": ("report", "report"),
}
"""Each stage's kind of task, and its module in `vaxflow.stages`."""
_THREAD_VARIABLES = ("OPENBLAS", "OMP", "MKL", "NUMBA")


def main(results: str, stage: str, name: str, *shard: str) -> int:
    # Set before NumPy loads. Jobs fill the cores, and sums must not depend on the threads.
    os.environ.update({f"{library}_NUM_THREADS": "1" for library in _THREAD_VARIABLES})
    # Files are written under names of their own, and HDF5's locks fail on some shared disks.
    os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")
    # A scheduler's SIGTERM then saves the solved cases, as Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    folder = Folder(Path(results))
    log_file = folder.log(stage, name, *shard)
    failure = folder.failures / f"{stage}.{log_file.stem}.txt"
    try:
        with as_latest_run(folder):
            failure.unlink(missing_ok=True)
            start_logging(log_file)
            plan = Plan.load(folder)
        section, module = _STAGES[stage]
        run = getattr(import_module(f"vaxflow.stages.{module}"), stage)
        run(plan, plan.task(section, name), *shard)
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        message = _explained(error, f"{stage} of '{name}'", log_file)
        log.debug(message, exc_info=not isinstance(error, InputError))
        try:
            write_atomically(failure, message, as_latest_run(folder))
        except Superseded as superseded:
            print(f"Stopped the {stage} of '{name}'. {superseded}", file=sys.stderr)
        except OSError:
            print(f"Error: {message}", file=sys.stderr)
        return 1
    return 0


def _explained(error: Exception, job: str, log_file: Path) -> str:
    message = plain_message(error) or f"{job} failed with {type(error).__name__}: {error}"
    if isinstance(error, InputError | OSError):
        return message
    return f"{message}\nFinished work is kept for the next run. Details: {log_file}"


class _Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        prefix = "Warning: " if record.levelno >= logging.WARNING else ""
        return prefix + super().format(record)


def start_logging(file: Path | None = None) -> None:
    """Notes and warnings go to the terminal, and with tracebacks to `file`."""
    handlers: list[logging.Handler] = [logging.StreamHandler()]
    handlers[0].setLevel(logging.INFO)
    if file is not None:
        file.parent.mkdir(parents=True, exist_ok=True)
        handlers.append(logging.FileHandler(file, "w", encoding="utf-8", errors="replace"))
    for handler in handlers:
        handler.setFormatter(_Formatter())
    log.handlers = handlers
    log.setLevel(logging.DEBUG)
    # A log that cannot be written must not bury the cause in tracebacks.
    logging.raiseExceptions = False


if __name__ == "__main__":
    status = main(*sys.argv[1:])
    # Collecting every imported module at exit would take a tenth of a short job.
    gc.freeze()
    sys.exit(status)
