"""What a long job is doing: how far it is, and which case it has in hand."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar

from tqdm import tqdm

T = TypeVar("T")

current_case = logging.getLogger("vaxflow.current_case")
"""A job keeps the latest of these lines, so that a crash or a hang can be traced to its case."""
current_case.propagate = False


class _LogLines:
    """Whole lines read well from parallel jobs and in a cluster's logs, where a bar does not."""

    def write(self, text: str) -> None:
        if text.strip():
            logging.getLogger("vaxflow").info(text.strip())

    def flush(self) -> None:
        pass


def progress(task: str, total: int) -> "tqdm[Any]":
    line = "{desc}: {n:,} of {total:,}, about {remaining} left"
    return tqdm(None, task, total, False, _LogLines(), mininterval=15, delay=5, bar_format=line)


def working_on(verb: str, describe: Callable[[T], str], case: T) -> None:
    if current_case.handlers:
        current_case.debug(f"{verb} {describe(case)}")
