"""The results as tidy tables. Answers to inverse questions come first."""

import pandas as pd
import xarray as xr

from vaxflow.plugin import tidy_tables


def tables(cube: xr.Dataset) -> dict[str, pd.DataFrame]:
    # The answers are held fixed in the draws, so only their outcomes have intervals.
    fixed = ["required_rate_quantiles", "required_breakthrough_quantiles"]
    return tidy_tables(
        cube.drop_vars(fixed, errors="ignore"),
        targets="feasible required_rate coverage_at_required_rate attack_rate_at_required_rate "
        "highest_coverage required_breakthrough uninfected_share_at_required_breakthrough "
        "attack_rate_at_required_breakthrough placebo_uninfected_share",
        outbreak="overall_attack_rate total_infections overall_peak_infectious overall_peak_day "
        "reproduction_number vaccinated_uninfected_share effectiveness unfinished last_day",
        by_group="infections attack_rate unvaccinated_infections coverage peak_infectious peak_day",
        by_vaccine="ever_vaccinated breakthrough_infections",
    )
