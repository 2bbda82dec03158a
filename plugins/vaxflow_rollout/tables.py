"""The results as tidy tables."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr

from vaxflow.plugin import Array, tidy
from vaxflow_rollout.parameters import OUTCOMES

_TOTALS = ("peak_infections", "peak_day", "doses_used", "doses_per_death_averted", "unfinished")


def tables(cube: xr.Dataset) -> Mapping[str, pd.DataFrame]:
    """The best orders, then each strategy's outcomes and its order."""
    averted = {
        f"share_of_{name}_averted": cube["share_averted"].sel(outcome=name, drop=True)
        for name in OUTCOMES
    }
    best = cube.sel(strategy="best_order", drop=True)
    return {
        "best_orders": tidy(
            best.assign(order=served_in_order(best)), ["order", *OUTCOMES, "unfinished"]
        ),
        "strategies": tidy(cube.assign(averted), [*OUTCOMES, *_TOTALS, *averted]),
        "priorities": tidy(cube, ["priority", "coverage"]),
    }


def served_in_order(runs: xr.Dataset) -> xr.DataArray:
    """The bands that get doses, first to last, as text."""
    labels = runs["band"].to_numpy()

    def text(ranks: Array, doses: Array) -> str:
        return ", ".join(labels[k] for k in np.argsort(ranks) if doses[k] > 0)

    order: xr.DataArray = xr.apply_ufunc(
        text,
        runs["priority"],
        runs["doses_given"].isel(day=-1, drop=True),
        input_core_dims=[["band"], ["band"]],
        vectorize=True,
        output_dtypes=[object],
    )
    return order
