"""Any compartmental model, declared in a config."""

from vaxflow_compartmental.model import Compartmental

__all__ = ["Compartmental"]
