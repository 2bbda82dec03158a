"""The model `dose_allocation`: who should get a limited number of doses?"""

from vaxflow_dose_allocation.model import DoseAllocation

__all__ = ["DoseAllocation"]
