import numpy as np
import pytest
from scipy.special import lambertw

import vaxflow
from tests.multi_vaccine_seir.cases import MODEL

TARGETS = {"target_coverage": 0.85, "target_vaccine": "mrna", "target_uninfected_share": 0.8}


def uncertain(r0, low, high, draws):
    spread = {"r0": {"distribution": "uniform", "low": low, "high": high}}
    return {"r0": r0, "uncertainty": {"draws": draws, "seed": 1, "parameters": spread}}


def test_a_distribution_of_zero_width_gives_the_point_estimate(new_mexico):
    cube, draws = vaxflow.solve_draws(new_mexico(uncertain(10, 10, 10, 4), **TARGETS))
    assert "infectious" in cube and "infectious" not in draws
    for name in ("infections", "peak_day", "required_rate", "perfect_information_breakthrough"):
        assert (draws[name] == cube[name]).all(), name
        assert (cube[f"{name}_quantiles"] == cube[name]).all(), name


def test_quantiles_match_the_closed_form(new_mexico):
    config = new_mexico(uncertain(3, 2, 4, 256), beta=1, vaccines={}, days=1000, trajectories=False)
    cube = vaxflow.solve(config).squeeze("region")
    r0 = 2 + 2 * cube["quantile"].values
    expected = 1 + lambertw(-r0 * np.exp(-r0)).real / r0
    assert cube.overall_attack_rate_quantiles.values == pytest.approx(expected, rel=3e-3)
    row = MODEL.tables(cube.expand_dims("region"))["outbreak"].iloc[0]
    ends = [row.overall_attack_rate_low, row.overall_attack_rate_high]
    assert ends == pytest.approx(expected[[0, -1]], rel=3e-3)
    assert cube.rank_correlation.item() == pytest.approx(1)


def test_draws_hold_the_required_rate_fixed(new_mexico):
    cube, draws = vaxflow.solve_draws(new_mexico(uncertain(12, 8, 16, 16), **TARGETS))
    draws, rate = draws.squeeze("region"), cube.required_rate.item()
    assert (draws.required_rate == rate).all()
    assert cube.perfect_information_rate.item() == rate

    # A faster outbreak reaches more people before the vaccine does.
    faster = draws.reproduction_number > cube.reproduction_number.item()
    assert 0 < faster.sum() < 16
    assert ((draws.coverage_at_required_rate < 0.85) == faster).all()
    assert ((draws.perfect_information_rate > rate) == faster).all()
    assert ((draws.uninfected_share_at_required_breakthrough < 0.8) == faster).all()


def test_draws_in_which_the_target_is_out_of_reach_count_as_infinite(new_mexico):
    config = new_mexico(
        target_coverage=0.9,
        target_vaccine="mrna",
        target_groups=["0-4"],
        initial_exposed={"0-4": 1},
    )
    # The target is out of reach where over a tenth of the group is infected at the start.
    spread = {"initial_exposed.0-4": {"distribution": "uniform", "low": 1, "high": 122_816 / 5}}
    config["studies"]["efficacy_grid"]["uncertainty"] = {"draws": 32, "parameters": spread}
    cube = vaxflow.solve(config).squeeze("region")
    assert cube.feasible_share.item() == pytest.approx(0.5, abs=1 / 32)
    assert np.isfinite(cube.perfect_information_rate_quantiles.sel(quantile=0.25))
    assert cube.perfect_information_rate_quantiles.sel(quantile=0.75) == np.inf
