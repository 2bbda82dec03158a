"""The one tolerance for R = 1. It has a module of its own, which does not import numba."""

CRITICAL = 1.0 + 1e-12
"""A reproduction number up to this is 1 but for rounding, and gives no epidemic."""
