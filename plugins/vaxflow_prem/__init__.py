"""The `prem` source: Prem's synthetic contact matrices, with the UN's populations."""

from vaxflow_prem.source import PremSource

__all__ = ["PremSource"]
