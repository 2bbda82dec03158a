"""Who goes first, when doses arrive during the epidemic?"""

from vaxflow_rollout.model import Rollout

__all__ = ["Rollout"]
