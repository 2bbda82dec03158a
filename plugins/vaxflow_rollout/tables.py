"""The best orders, then each strategy's outcomes and its order, as tidy tables."""

import pandas as pd
import xarray as xr

from vaxflow.plugin import OUTCOMES, tidy

_TOTALS = ("peak_infections", "peak_day", "doses_used", "doses_per_death_averted", "unfinished")


def tables(cube: xr.Dataset) -> dict[str, pd.DataFrame]:
    shares = cube["share_averted"]
    averted = {f"share_of_{name}_averted": shares.sel(outcome=name, drop=True) for name in OUTCOMES}
    columns = [*OUTCOMES, *_TOTALS, *averted, "end_day", "doses_by_end"]
    best = cube.sel(strategy="best_order", drop=True)
    return {
        "best_orders": tidy(best, ["order", *OUTCOMES, "unfinished"]),
        "strategies": tidy(cube.assign(averted), columns),
        "priorities": tidy(cube, ["priority", "coverage"]),
    }
