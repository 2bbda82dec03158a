"""The results as tidy tables."""

from collections.abc import Mapping

import pandas as pd
import xarray as xr

from vaxflow.plugin import tidy
from vaxflow_rollout.parameters import OUTCOMES

_TOTALS = (
    "peak_infections",
    "peak_day",
    "doses_used",
    "doses_per_death_averted",
    "unfinished",
    "end_day",
    "doses_by_end",
)


def tables(cube: xr.Dataset) -> Mapping[str, pd.DataFrame]:
    """The best orders, then each strategy's outcomes and its order."""
    averted = {
        f"share_of_{name}_averted": cube["share_averted"].sel(outcome=name, drop=True)
        for name in OUTCOMES
    }
    best = cube.sel(strategy="best_order", drop=True)
    strategies = tidy(cube.assign(averted), [*OUTCOMES, *_TOTALS, *averted])
    strategies.attrs["units"] = dict.fromkeys(averted, "1")
    return {
        "best_orders": tidy(best, ["order", *OUTCOMES, "unfinished"]),
        "strategies": strategies,
        "priorities": tidy(cube, ["priority", "coverage"]),
    }
