"""The vaccination rates that keep up herd immunity when immunity wanes."""

from vaxflow_waning_sirv.model import WaningSirv

__all__ = ["WaningSirv"]
