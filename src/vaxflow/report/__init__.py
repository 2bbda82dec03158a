"""Figures of a cube: how a model describes them, and how to get them from Python."""

from vaxflow.plugin.presentation.figure import Figure
from vaxflow.report import charts
from vaxflow.report.catalogue import figures

__all__ = ["Figure", "charts", "figures"]
