"""What models share to put results in tables and in words."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, SupportsFloat

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

_INTERVAL = {"low": 0.025, "high": 0.975}


def tidy(cube: "xr.Dataset", names: Iterable[str]) -> "pd.DataFrame":
    """A table of those of `names` that the cube has, in the dimensions of the first of them.

    Under uncertainty a number gains its 95 % interval, as `<name>_low` and `<name>_high`, and a
    yes or no its `<name>_share`.
    """
    present = [name for name in names if name in cube]
    columns = cube[present[:1]]
    for name in present:
        columns[name] = cube[name]
        if f"{name}_quantiles" in cube:
            for end, level in _INTERVAL.items():
                columns[f"{name}_{end}"] = cube[f"{name}_quantiles"].sel(quantile=level, drop=True)
        elif cube[name].dtype == bool and f"{name}_share" in cube:
            columns[f"{name}_share"] = cube[f"{name}_share"]
    return columns.reset_coords(drop=True).to_dataframe(cube[present[0]].dims).reset_index()


def percent(share: SupportsFloat) -> str:
    """A share as `12.3 %`, never rounded to none or all."""
    value = 100 * float(share)
    if 0 < value < 0.05:
        return "under 0.1 %"
    return "over 99.9 %" if 99.95 <= value < 100 else f"{value:.1f} %"
