"""The cube's main results as tidy tables."""

import pandas as pd
import xarray as xr

from vaxflow_dose_allocation.outputs import OUTCOME_OF

_OWN_DIMENSIONS = ("mode", "objective", "doses", "strategy", "stress", "band")
_INTERVAL = {"low": 0.025, "high": 0.975}
_OUTCOMES = tuple(OUTCOME_OF.values())


def tables(cube: xr.Dataset) -> dict[str, pd.DataFrame]:
    """Thresholds first, then each allocation's outcomes and its coverage."""
    columns = {
        "thresholds": (
            *("threshold", "feasible", "threshold_lower_bound", "threshold_supply"),
            "feasible_share",
        ),
        "threshold_coverage": ("threshold_coverage",),
        "outcomes": (
            *_OUTCOMES,
            *("deaths_averted", "deaths_averted_by_next_thousand_doses", "unused_doses"),
            *("controlled_share", "regret_mean"),
        ),
        "allocations": ("coverage", "people_to_vaccinate"),
        "near_optimal": ("coverage_min", "coverage_max"),
    }
    present = {table: [name for name in names if name in cube] for table, names in columns.items()}
    return {table: _frame(cube, names) for table, names in present.items() if names}


def _frame(cube: xr.Dataset, names: list[str]) -> pd.DataFrame:
    data = {}
    for name in names:
        data[name] = cube[name].reset_coords(drop=True)
        if f"{name}_quantiles" in cube:
            for end, quantile in _INTERVAL.items():
                limit = cube[f"{name}_quantiles"].sel(quantile=quantile)
                data[f"{name}_{end}"] = limit.reset_coords(drop=True)
    dims = data[names[0]].dims
    order = [d for d in dims if d not in _OWN_DIMENSIONS] + [
        d for d in _OWN_DIMENSIONS if d in dims
    ]
    return xr.Dataset(data).to_dataframe(dim_order=order).reset_index()
