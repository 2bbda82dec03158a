"""The results as tidy tables."""

import pandas as pd
import xarray as xr

from vaxflow.plugin import tidy_tables


def tables(cube: xr.Dataset) -> dict[str, pd.DataFrame]:
    return tidy_tables(
        cube,
        outbreak_chances="outbreak_chance outbreak_chance_error stochastic_method",
        outbreaks="outbreak_size infections basic_reproduction_number ended",
        totals="total",
        peaks="peak peak_day",
        flow_chances="exceedance exceedance_error",
    )
