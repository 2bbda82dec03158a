"""The results as tidy tables."""

from collections.abc import Mapping

import pandas as pd
import xarray as xr

from vaxflow_rollout.parameters import OUTCOMES

_TOTALS = ("peak_infections", "peak_day", "doses_used", "doses_per_death_averted", "unfinished")


def tables(cube: xr.Dataset) -> Mapping[str, pd.DataFrame]:
    """Each strategy's outcomes, and its order."""
    averted = {
        f"share_of_{name}_averted": cube["share_averted"].sel(outcome=name, drop=True)
        for name in OUTCOMES
    }
    found = {
        "strategies": _tidy(cube[[*OUTCOMES, *_TOTALS]].assign(averted), "deaths"),
        "priorities": _tidy(cube[["priority", "coverage"]], "priority"),
    }
    if "deaths_quantiles" in cube:
        quantiles = cube[[f"{name}_quantiles" for name in OUTCOMES]]
        found["intervals"] = _tidy(
            quantiles.rename({f"{name}_quantiles": name for name in OUTCOMES}), "deaths"
        )
    return found


def _tidy(data: xr.Dataset, ordered_as: str) -> pd.DataFrame:
    return data.reset_coords(drop=True).to_dataframe(data[ordered_as].dims).reset_index()
