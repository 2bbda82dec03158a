"""Meehan et al.'s printed values, and the optima in their repository."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from tests.dose_allocation.cases import PAPER, Plain, make_case, solved, table, world

EVERYONE_FROM_60 = {"plan": {"50-59": 0.2, "60+": 1}}


@pytest.mark.parametrize(
    ("region", "optimal", "uniform"),
    [
        ("CHN", 0.4727, 0.6838),  # the paper: 48 % and 68 %
        ("IND", 0.4849, 0.6061),
        ("GBR", 0.4833, 0.6280),
        ("AGO", 0.1315, 0.3231),
        ("LBY", 0.7343, 0.8187),
    ],
)
def test_thresholds(region, optimal, uniform):
    found = solved(region, modes="infection", doses=0, **PAPER).threshold[0]
    assert found.sel(strategy=["optimal", "uniform"]).values == pytest.approx(
        [optimal, uniform], abs=5e-5
    )


def test_china_cannot_stop_the_spread_with_efficacy_halved_from_60():
    efficacy = {"0-59": 0.9, "60+": 0.45}
    found = solved("CHN", efficacy=efficacy, doses=0, optimality_gap=0.001, **PAPER)
    assert not found.feasible.any()
    for name in ("threshold", "threshold_coverage", "threshold_lower_bound", "threshold_supply"):
        assert found[name].isnull().all()


@pytest.mark.parametrize("count", [6, pytest.param(None, marks=pytest.mark.slow)])
def test_no_published_optimum_is_better_and_ours_are_proven(count):
    optima, thresholds = table("published_transmission"), table("published_threshold")
    assert (len(optima), len(thresholds)) == (2848, 342)
    assert {*optima.efficacy_from_60, *thresholds.efficacy_from_60} == {0.7, 0.35}
    regions = np.random.default_rng(1).permutation(sorted({*optima.region, *thresholds.region}))
    excess, threshold_excess = [], []
    for region in regions[:count]:
        for from_60 in (0.7, 0.35):
            found = solved(
                str(region),
                efficacy={"0-59": 0.7, "60+": from_60},
                objectives="transmission",
                doses=[0.2, 0.4, 0.6, 0.8],
                stress=[],
                **PAPER,
                optimality_gap=0.001,
            ).sel(objective="transmission", strategy="optimal")
            rows = "region == @region and efficacy_from_60 == @from_60"
            for row in optima.query(rows).itertuples():
                at = found.sel(mode=row.mode, doses=row.doses)
                ours, bound = float(at.reproduction_number), float(at.lower_bound)
                assert bound <= ours <= min(row.reproduction_number + 1e-6, bound * 1.001), row
                excess.append(row.reproduction_number / ours - 1)
            for row in thresholds.query(rows).itertuples():
                at = found.sel(mode="infection")
                ours, bound = float(at.threshold), float(at.threshold_lower_bound)
                assert bound <= ours <= min(row.threshold + 1e-6, bound * 1.001), row
                threshold_excess.append(row.threshold / ours - 1)
    # Far better than the paper would mean another model, not a better search.
    assert max(excess) < 0.02 and max(threshold_excess) < 0.05


@pytest.mark.parametrize(("equation", "deaths"), [("exact", 87.8), ("published", 57.5)])
def test_the_printed_final_size_equation_understates_deaths(equation, deaths):
    found = solved("GBR", allocations=EVERYONE_FROM_60, doses=1, final_size=equation, **PAPER)
    plan = found.sel(mode="infection", objective="deaths", strategy="plan", doses=1)
    assert float(plan.deaths) == pytest.approx(deaths, abs=0.05)


@pytest.mark.parametrize("imported", [0, 0.01])
@pytest.mark.parametrize("mode", ["infection", "disease"])
def test_the_final_size_is_that_of_the_integrated_epidemic(mode, imported):
    parameters = {"allocations": EVERYONE_FROM_60, "prior_immunity": {"0-39": 0.2, "40+": 0.05}}
    parameters["imported_share"] = imported
    plan = solved("GBR", doses=1, **parameters).sel(mode=mode, strategy="plan").isel(objective=0)
    coverage = plan.coverage.values[0]
    plain = Plain(make_case("GBR", **parameters), mode)
    matrix, susceptible = plain.system(coverage)

    def sir(_, state):
        new = state[:16] * (matrix @ state[16:])
        return np.concatenate([-new, new - state[16:]])

    start = np.append(susceptible, np.full(16, imported or 1e-11))
    left = solve_ivp(sir, (0, 1000), start, "LSODA", rtol=1e-10, atol=1e-18).y[:16, -1]
    infected = 1e5 * world()["GBR"][0].shares * (susceptible - left)
    at_risk = 1 if mode == "infection" else 1 - 0.9 * coverage[plain.band]
    assert plan.infections.item() == pytest.approx(infected.sum(), rel=1e-6)
    assert plan.deaths.item() == pytest.approx(
        infected * at_risk @ plain.disease.fatality_rate, rel=1e-6
    )


def test_the_optimum_that_just_stops_the_spread_is_fragile():
    found = solved("GBR", doses=0.5, **PAPER).sel(mode="infection", objective="deaths", doses=0.5)
    found = found.sel(strategy=["optimal", "oldest_first"])
    assert found.coverage.sel(strategy="optimal", band=["60-69", "70+"]).max() < 0.02
    assert found.deaths.values == pytest.approx([0, 28], abs=0.5)
    assert found.deaths_under_stress.sel(stress=1.1).values == pytest.approx([73, 33], abs=0.5)
