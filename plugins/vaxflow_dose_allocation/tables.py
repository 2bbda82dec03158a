"""The cube's main results as tidy tables."""

import pandas as pd
import xarray as xr

from vaxflow.plugin import tidy
from vaxflow_dose_allocation.outputs import OUTCOME_OF

_OUTCOMES = tuple(OUTCOME_OF.values())


def tables(cube: xr.Dataset) -> dict[str, pd.DataFrame]:
    """Thresholds first, then each allocation's outcomes and its coverage."""
    columns = {
        "thresholds": ("threshold", "feasible", "threshold_lower_bound", "threshold_supply"),
        "threshold_coverage": ("threshold_coverage",),
        "outcomes": (
            *_OUTCOMES,
            *("deaths_averted", "deaths_averted_by_next_thousand_doses", "unused_doses"),
            *("controlled_share", "regret_mean"),
        ),
        "allocations": ("coverage", "people_to_vaccinate"),
        "near_optimal": ("coverage_min", "coverage_max"),
    }
    return {table: tidy(cube, names) for table, names in columns.items() if names[0] in cube}
