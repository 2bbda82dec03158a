"""How many threads a model may use."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_threads = ContextVar("threads", default=1)


def job_threads() -> int:
    """The threads that the job in hand has for one case. No result may depend on it."""
    return _threads.get()


@contextmanager
def using_threads(count: int) -> Iterator[None]:
    """Give the cases that are solved within the block `count` threads."""
    token = _threads.set(count)
    try:
        yield
    finally:
        _threads.reset(token)
