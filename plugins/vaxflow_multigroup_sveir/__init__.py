"""The least coverage that gives herd immunity in a population of unequal groups."""

from vaxflow_multigroup_sveir.model import MultigroupSveir

__all__ = ["MultigroupSveir"]
