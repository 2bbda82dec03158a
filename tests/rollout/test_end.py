"""Outcomes are counted to the epidemic's end, unless `days` is given or immunity wanes."""

import numpy as np
import pytest
from scipy.special import lambertw

import vaxflow
from tests.rollout import plain
from tests.rollout.cases import PLAIN_DISEASE, TOWN, make_case, one_run, plain_region
from tests.rollout.test_studies import config

LOCKDOWN = {"lockdown": {"start_day": 30, "end_day": 730, "scale": 0.6}}


def test_an_order_that_only_delays_deaths_does_not_win():
    def deaths(**given):
        study = config(r0=2, supply=0.3, contact_periods=LOCKDOWN, objectives=["deaths"], **given)
        cube = vaxflow.solve(study).squeeze()
        return cube.deaths.to_series(), cube.priority.sel(strategy="best_order")

    cut_short, delaying = deaths(days=730)
    assert cut_short[["best_order", "oldest_first"]].round(1).tolist() == [9.3, 15.8]
    lists = {"delaying": delaying.sortby(delaying).band.values.tolist()}
    whole, _ = deaths(priority_lists=lists)
    assert whole[["delaying", "oldest_first", "best_order"]].round().tolist() == [159, 59, 59]


def test_doses_given_after_the_end_avert_no_deaths():
    cube = vaxflow.solve(config(capacity=0.002, objectives=["deaths"]))
    run = cube.sel(strategy="oldest_first").squeeze()
    averted = (cube.deaths.sel(strategy="none") - run.deaths).item() / 1e5
    assert round(run.doses_used.item() / averted) == 451
    assert round(run.doses_per_death_averted.item()) == 104


@pytest.mark.parametrize(
    "given",
    [
        {},
        {"capacity": 0.001, "vaccine_action": "leaky", "further_efficacy_transmission": 0.5},
        {"supply": 0.1, "contact_periods": LOCKDOWN},
        # The first wave is long over, and the second starts from far less than one case.
        {"capacity": 1e-4, "contact_periods": {"x": {"end_day": 900.5, "scale": 0.62}}},
    ],
)
def test_the_end_and_the_doses_by_then_agree_with_scipy(given):
    run = one_run("oldest_first", **given)
    case = make_case(days=3650, **given)
    infections, deaths, doses = plain.simulate(case, run.priority.values).sum(axis=2)
    without = plain.simulate(make_case(days=3650, **{**given, "capacity": 0}), np.ones(3))[1]
    end = np.argmax(infections >= 0.999 * infections[-1])

    assert not run.unfinished
    assert run.deaths == pytest.approx(1e5 * deaths[-1], rel=1e-4)
    assert run.peak_day == np.diff(infections, prepend=0).argmax()
    assert run.end_day == end
    averted = without[-1].sum() - deaths[-1]
    assert run.doses_per_death_averted == pytest.approx(doses[end] / averted, rel=1e-3)


def test_doses_after_the_end_do_not_count_when_days_is_given_either():
    short, long = (one_run("uniform", capacity=0.001, days=days) for days in (400, 900))
    assert long.doses_used == pytest.approx(0.9)
    assert long.doses_per_death_averted == pytest.approx(short.doses_per_death_averted.item())


def test_the_end_comes_no_sooner_than_the_last_change_of_contacts():
    periods = {"x": {"start_day": 800, "end_day": 1000.5, "scale": 0.5}}
    assert one_run("none", contact_periods=periods).end_day == 1001


@pytest.mark.parametrize(("stage_days", "end_day", "scale"), [(5, 3650, 0), (1, 730, 0.05)])
def test_the_wave_returns_after_a_lull_too_deep_for_floats(stage_days, end_day, scale):
    given = {
        "latent_days": stage_days,
        "infectious_days": stage_days,
        "initial_infected": 1e-9,
        "contact_periods": {"x": {"end_day": end_day, "scale": scale}},
        "supply": 0.2,
        "efficacy": 1,
    }
    run = one_run("best_order", plain_region([[1]], [1]), 2.5, **given, **PLAIN_DISEASE)
    final_size = 1 + lambertw(-2 * np.exp(-2)).real / 2
    assert run.attack_rate.item() == pytest.approx(0.8 * final_size, rel=1e-4)
    assert run.end_day > run.peak_day > end_day
    assert not run.unfinished


def test_a_wave_that_fades_in_one_group_is_no_end_while_another_can_grow():
    region = plain_region([[0.1, 0], [1e-25, 1]], [1, 1])
    run = one_run("none", region, 1.2, initial_infected=[0.01, 0], **PLAIN_DISEASE)
    final_size = 1 + lambertw(-1.2 * np.exp(-1.2)).real / 1.2
    assert run.attack_rate[1] == pytest.approx(final_size, rel=1e-5)
    assert run.end_day > run.peak_day > 2000


def test_a_group_that_the_epidemic_cannot_reach_does_not_hold_up_its_end():
    region = plain_region([[0.1, 0], [0, 1]], [1, 1])
    assert one_run("none", region, initial_infected=[0.01, 0], **PLAIN_DISEASE).end_day < 100


def test_an_epidemic_that_outlasts_a_century_is_flagged():
    run = one_run("none", TOWN, 1.001, initial_infected=1e-12)
    assert run.unfinished
    assert np.isnan(run.end_day)


def test_waning_immunity_is_counted_for_730_days():
    default, stated = (one_run("uniform", vaccine_immunity_days=300, days=d) for d in (None, 730))
    assert default.identical(stated)
    assert np.isnan(default.end_day)
