"""A process that runs one job after another, so that each does not pay for Python's imports."""

import gc
import logging
import os
import signal
import sys
import threading
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from vaxflow.errors import InputError
from vaxflow.stages.logs import CurrentCase, explained, start_logging

log = logging.getLogger("vaxflow")


def serve(connection: Connection) -> None:
    """Answer each request with the message of its failure, or with None."""
    # Ctrl-C reaches the run too, which then sends SIGTERM. That saves the solved cases.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, _interrupt_once)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    with suppress(KeyboardInterrupt, EOFError, BrokenPipeError):
        _stage("calibrate.calibrate")
        while True:
            failure = _run(*connection.recv())
            sys.stdout.flush()
            connection.send(failure)


def _run(function: str, title: str, log_file: Path, arguments: dict[str, Any]) -> str | None:
    try:
        start_logging(log_file)
        with CurrentCase(log_file):
            _stage(function)(**arguments)
    except Exception as error:
        if not isinstance(error, InputError):
            log.debug("", exc_info=True)
        return explained(error, title, log_file)
    finally:
        gc.collect()
    return None


def _stage(function: str) -> Any:
    module, name = function.split(".")
    # Imports make many objects and no garbage, so the collector is kept away from them.
    gc.disable()
    stage = getattr(import_module(f"vaxflow.stages.{module}"), name)
    gc.freeze()
    gc.enable()
    return stage


def _interrupt_once(*_: object) -> None:
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    raise KeyboardInterrupt


def _exit_with_parent() -> None:
    """The parent never writes to this pipe, which closes however the parent ends."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


if __name__ == "__main__":
    serve(Connection(int(sys.argv[1])))
