"""Stochastic runs, against exact distributions and the equations."""

import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import binom, poisson

from tests.dynamics.models import CONTACTS, PEOPLE, seir, sir
from vaxflow.dynamics import Declaration, Flow, Schedule, System, staged

both_methods = pytest.mark.parametrize("method", ["exact", "stepped"])
BUSY = {
    "waning": Flow("R", "S", rate="0.02 * (1 + cos(day / 9))"),
    "death": Flow("I", None, rate=[0.01, 0.05]),
    "births": Flow(None, "S", rate="size / 1000"),
    "doses": Flow("S", "R", amount="size / 500"),
    "ageing": Flow("S", "S", rate=0.004, into=(1, None)),
    "campaign": Flow("S", "R", share=0.2, on=(0, 12.5)),
}


def busy(scale):
    model = seir(
        BUSY,
        constants={"size": PEOPLE * scale},
        initial={},
        initial_share={"I": 0.001},
        contact_scale={"all": Schedule({0: 1, 30: 0.7})},
    )
    return System(model, PEOPLE * scale, CONTACTS, days=60, r0=4)


def assert_drawn_from(sample, cumulative):
    """Kolmogorov's test, at the 0.1 % level."""
    found = np.searchsorted(np.sort(sample), range(len(cumulative)), side="right") / len(sample)
    assert abs(found - cumulative).max() < 1.95 / np.sqrt(len(sample))


@both_methods
def test_the_final_size_has_the_distribution_of_the_markov_sir(method):
    n, r0 = 60, 2.0
    chance = np.zeros((n, n + 2))
    chance[n - 1, 1] = 1
    for s in range(n - 1, -1, -1):
        infection = r0 * s / (r0 * s + n)
        for i in range(n - s, 0, -1):
            chance[s - 1, i + 1] += chance[s, i] * infection
            chance[s, i - 1] += chance[s, i] * (1 - infection)
    runs = System(sir(), [n], days=150, r0=r0).simulate(6000, seed=1, method=method)
    assert_drawn_from(runs.total[0], chance[::-1, 0].cumsum())


@pytest.mark.parametrize(("method", "scale"), [("exact", 0.3), ("stepped", 1000)])
def test_outbreaks_die_out_as_the_branching_process_does(method, scale):
    system = System(seir(initial={"I": [0, 1]}), PEOPLE * scale, CONTACTS, days=100, r0=3)
    offspring = PEOPLE[:, None] * CONTACTS / PEOPLE
    offspring *= 3 / abs(np.linalg.eigvals(offspring)).max()
    extinct = np.zeros(2)
    for _ in range(500):
        extinct = 1 / (1 + (1 - extinct) @ offspring)
    minor = system.simulate(4000, seed=2, method=method).total[0] < 60
    assert minor.mean() == pytest.approx(extinct[1], abs=3 * np.sqrt(0.25 / 4000))


@pytest.mark.parametrize("step", [7, 1, 0.3, 0.05])
@pytest.mark.parametrize(
    "build",
    [
        lambda: busy(1e5),
        lambda: System(sir(0.5, initial={"I": 1e5}), [1e11], days=30, r0=15),
        lambda: System(staged(seir(initial={"I": 1e5}), "E", 20), [1e9], days=100, r0=3),
        lambda: System(
            seir(
                {"back": Flow("I", "E", rate=30), "onset": Flow("E", "I", rate=40)},
                initial={"I": 1e5},
            ),
            [1e9],
            days=60,
            r0=3,
        ),
    ],
    ids=["every kind of flow", "explosive", "many stages", "a fast circle"],
)
def test_the_mean_of_many_people_is_the_equations_whatever_the_step(build, step):
    system = build()
    runs, run = system.simulate(4, step=step), system.solve()
    assert runs.method == "stepped"
    assert_allclose(runs.mean.total, run.total, rtol=0.01)
    assert (abs(runs.mean.people - run.people) <= 0.01 * run.people.max(-1, keepdims=True)).all()


def test_the_exact_mean_is_the_equations():
    system = busy(20)
    runs = system.simulate(12, method="exact")
    assert_allclose(runs.total.mean(axis=1), system.solve().total.sum(axis=1), rtol=0.02)


@both_methods
def test_competing_flows_arrivals_and_pulses_have_their_distributions(method):
    flows = {
        "left": Flow("A", "B", rate=0.2),
        "right": Flow("A", None, rate=0.6),
        "arrivals": Flow(None, "B", rate="day"),
        "pulse": Flow("C", "B", share=0.3, on=(1,)),
    }
    system = System(Declaration(("A", "B", "C"), flows, initial={"C": 5000}), [5040], days=3)
    left, _, arrivals, pulse = system.simulate(3000, method=method).total
    assert_drawn_from(left, binom.cdf(range(41), 40, 0.25 * -np.expm1(-2.4)))
    assert_drawn_from(arrivals, poisson.cdf(range(30), 4.5))
    assert_drawn_from(pulse, binom.cdf(range(5000), 5000, 0.3))


@both_methods
@pytest.mark.parametrize("seed", range(5))
def test_people_are_whole_never_negative_and_accounted_for(method, seed):
    system = busy(0.003 * 3**seed)
    run = system.simulate(1, seed=seed, method=method).mean
    assert_array_equal(run.people, abs(run.people.round()))
    assert_array_equal(run.incidence, abs(run.incidence.round()))
    moves = dict(zip(system.declaration.flows, run.incidence, strict=True))
    change = moves["births"].sum(0) - moves["death"].sum(0) - moves["ageing"][1]
    assert_array_equal(np.diff(run.people.sum(axis=(0, 1))), change[1:])


@both_methods
def test_a_replicate_is_the_same_on_any_threads_and_among_any_number(method):
    system = busy(0.05)
    few, many = (system.simulate(n, seed=3, method=method, threads=n // 5) for n in (5, 15))
    assert_array_equal(few.total, many.total[:, :5])
    alone = system.simulate(15, seed=3, method=method)
    assert_array_equal(alone.mean.people, many.mean.people)
    assert_array_equal(alone.people_bands, many.people_bands)
    assert (system.simulate(5, seed=4, method=method).total != few.total).any()


def test_one_case_shared_among_groups_is_one_case_in_every_run():
    system = System(sir(0.001, initial={"I": [0.3, 0.7]}), PEOPLE, days=1, r0=0)
    runs = system.simulate(1000)
    assert runs.method == "exact"
    assert_array_equal(runs.peak[1], 1)
    assert_allclose(runs.mean.people[1, :, 0], [0.3, 0.7], atol=0.05)


def test_bands_and_peaks_are_those_of_the_runs():
    model = Declaration(("A", "B"), {"decay": Flow("A", "B", rate=0.1)})
    runs = System(model, [60, 40], days=20).simulate(1500, quantiles=(0.1, 0.9))
    staying = np.exp(-0.1 * np.arange(21))
    assert_allclose(runs.people_bands[:, 0], binom.ppf([[0.1], [0.9]], 100, staying), atol=1)
    expected = binom.ppf([[0.1], [0.9]], 100, -np.diff(staying))
    assert_allclose(runs.incidence_bands[:, 0, 1:], expected, atol=1)
    assert_array_equal(runs.peak[1], runs.total[0])
    assert_array_equal(runs.peak_day[0], 0)


def test_memory_grows_only_by_what_is_stored():
    system, peaks = System(sir(), [10], days=200, r0=1), []
    system.simulate(1)
    for replicates in (1000, 3000):
        tracemalloc.start()
        system.simulate(replicates)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] - peaks[0] < 2 * 2000 * 8 * (2 + 3 + 3)


def test_steps_spread_the_final_size_as_theory_does():
    """The central limit of the Markov SIR's final size (von Bahr and Martin-Löf, 1980)."""
    n, r0 = 1e6, 2.0
    runs = System(sir(initial={"I": 200}), [n], days=200, r0=r0).simulate(1500, method="stepped")
    spared = 1 - runs.total[0].mean() / n
    variance = n * spared * (1 - spared) * (1 + r0**2 * spared) / (1 - r0 * spared) ** 2
    assert runs.total[0].std() == pytest.approx(np.sqrt(variance), rel=0.08)
