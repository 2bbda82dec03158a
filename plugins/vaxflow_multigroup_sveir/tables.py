"""The results as tidy tables."""

import pandas as pd
import xarray as xr

from vaxflow.plugin import tidy_tables


def tables(cube: xr.Dataset) -> dict[str, pd.DataFrame]:
    return tidy_tables(
        cube,
        thresholds="threshold feasible attainable homogeneous_threshold",
        coverage="coverage vaccination_rate",
        diagnostics="lower_bound proven cohort_threshold solution_case mixing_kind",
    )
