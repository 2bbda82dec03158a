"""Figures of a cube: how a model describes them, and how to get them from Python."""

from vaxflow.report import charts
from vaxflow.report.catalogue import figures
from vaxflow.report.figure import Figure

__all__ = ["Figure", "charts", "figures"]
