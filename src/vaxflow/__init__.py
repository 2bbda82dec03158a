"""vaxflow: whom to vaccinate, how many and how fast, for any country."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from vaxflow.errors import InputError

if TYPE_CHECKING:
    from vaxflow.api import load_dataset, solve, solve_draws

__all__ = ["InputError", "load_dataset", "solve", "solve_draws"]


def __getattr__(name: str) -> Any:
    # The Snakefile imports this package on every run, and must not pay for xarray.
    if name in __all__:
        return getattr(import_module("vaxflow.api"), name)
    raise AttributeError(f"module 'vaxflow' has no attribute {name!r}")
