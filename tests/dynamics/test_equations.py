"""The deterministic solution and the reproduction numbers, against closed forms and SciPy."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp
from scipy.stats import gamma

from tests.dynamics.models import CONTACTS, PEOPLE, seir, sir
from vaxflow.dynamics import (
    Declaration,
    Flow,
    Schedule,
    System,
    infected_compartments,
    moved,
    staged,
    stratified,
)
from vaxflow.numerics.final_size import final_size


def radius(matrix):
    return abs(np.linalg.eigvals(matrix)).max()


def test_every_kind_of_flow_agrees_with_plain_equations():
    home, school = np.array([[2.0, 3.5], [1.5, 3.0]]), np.array([[7.0, 0], [0, 1.0]])
    model = Declaration(
        ("S", "E", "I", "R"),
        {
            "infection": Flow("S", "E", infectious={"I": 1, "E": [0.1, 0.3]}, rate="risk"),
            "onset": Flow("E", "I", rate="1 / latent"),
            "recovery": Flow("I", "R", rate="min(0.3, 0.2 + log(1 + day) / 30, 1)"),
            "births": Flow(None, "S", rate=[4, 0]),
            "deaths": Flow("I", None, rate="exp(-3) * 2**-1"),
            "ageing": Flow("R", "R", rate=0.01, into=(1, None)),
            "doses": Flow("S", "R", amount=[1, 3]),
            "campaign": Flow("S", "R", share=[0.3, 0], on=(20.5,)),
        },
        constants={"latent": [2, 3], "risk": [0.5, 1], "open": Schedule({0: 1, 20.5: 0.4})},
        initial={"I": [5, 0]},
        initial_share={"R": 0.1},
        contact_scale={"school": "open * (1 + 0.5 * cos(2 * pi * day / 7))"},
        living=("S", "E", "I", "R"),
    )
    system = System(model, PEOPLE, {"home": home, "school": school}, days=60, r0=2.5)
    death, risk, latent = np.exp(-3) / 2, np.array([0.5, 1]), np.array([2, 3])
    days_infectious = np.array([0.1, 0.3]) * latent + 1 / (0.2 + death)
    matrix = (risk * PEOPLE)[:, None] * (home + school) * days_infectious / PEOPLE
    beta = 2.5 / radius(matrix)
    assert_allclose(system.next_generation_matrix(), beta * matrix)

    def derivatives(t, y, opening):
        s, e, i, r, _ = y.reshape(5, 2)
        contacts = home + school * opening * (1 + 0.5 * np.cos(2 * np.pi * t / 7))
        new = beta * risk * s * (contacts @ ((i + [0.1, 0.3] * e) / (s + e + i + r)))
        recovery, doses = min(0.3, 0.2 + np.log(1 + t) / 30) * i, np.array([1, 3])
        return np.concatenate(
            [
                np.array([4, 0]) - new - doses,
                new - e / latent,
                e / latent - recovery - death * i,
                recovery + doses - 0.01 * r + [0, 0.01 * r[0]],
                new,
            ]
        )

    start = np.array([2695, 6300, 0, 0, 5, 0, 300, 700, 0, 0.0])
    options = {"rtol": 1e-11, "atol": 1e-11, "dense_output": True, "method": "DOP853"}
    early = solve_ivp(derivatives, (0, 20.5), start, args=(1,), **options)
    middle = early.y[:, -1] + 0.3 * early.y[0, -1] * (np.eye(10)[6] - np.eye(10)[0])
    late = solve_ivp(derivatives, (20.5, 60), middle, args=(0.4,), **options)
    expected = np.hstack([early.sol(range(21)), late.sol(range(21, 61))]).reshape(5, 2, -1)
    run = system.solve()
    assert_allclose(run.people, expected[:4], rtol=1e-5)
    assert_allclose(run.incidence[0], np.diff(expected[4], prepend=0), rtol=1e-4)
    assert_allclose(run.incidence[-1, 0, 21], 0.3 * early.y[0, -1], rtol=1e-6)


@pytest.mark.parametrize("seed", range(8))
def test_the_epidemic_ends_at_the_final_size_whatever_the_stages(seed):
    rng = np.random.default_rng(seed)
    groups, r0 = rng.integers(1, 6), rng.uniform(1.3, 12)
    people, contacts = rng.uniform(1e8, 1e9, groups), rng.uniform(0.1, 5, (groups, groups))
    days = rng.uniform(2, 8, groups)
    model = seir({"recovery": Flow("I", "R", rate=1 / days)})
    model = staged(staged(model, "E", int(rng.integers(1, 4))), "I", int(rng.integers(1, 4)))
    run = System(model, people, contacts, days=2000, r0=r0).solve()
    matrix = contacts * days
    assert_allclose(
        run.total[list(model.flows).index("infection")] / people,
        final_size(matrix * r0 / radius(matrix)),
        rtol=1e-5,
    )
    assert_allclose(run.people.sum(axis=0) / people[:, None], 1, rtol=1e-9)
    assert min(run.people.min(), run.incidence.min()) >= 0


def test_r_follows_the_susceptible_the_contacts_and_the_rates():
    model = sir(Schedule({0: 0.25, 30: 0.5}), contact_scale={"all": Schedule({0: 0.9, 10: 0.6})})
    system = System(model, [1e4], days=50, r0=3)
    run, day = system.solve(), np.arange(51)
    expected = 3 * run.people[0, 0] / 1e4 * np.where(day < 10, 0.9, 0.6) / np.where(day < 30, 1, 2)
    assert_allclose(system.reproduction_numbers(run), expected)


def test_r0_without_calibration_counts_every_route():
    model = Declaration(
        ("S", "I", "H", "F", "R"),
        {
            "community": Flow("S", "I", infectious={"I": 0.2, "H": 0.1}),
            "funerals": Flow("S", "I", infectious={"F": 0.5}),
            "admission": Flow("I", "H", rate=0.1),
            "death": Flow("I", "F", rate=0.15),
            "discharge": Flow("H", "R", rate=0.2),
            "burial": Flow("F", "R", rate=0.5),
            "waning": Flow("R", "S", rate=0.01),
            "imports": Flow("S", "I", rate=1e-4),
        },
    )
    system = System(model, PEOPLE, days=10)
    assert infected_compartments(model) == ["I", "H", "F"]
    assert system.beta == 1
    assert_allclose(system.basic_reproduction_number, 0.2 * 4 + 0.4 * 0.1 * 5 + 0.6 * 0.5 * 2)


def test_r0_counts_relapse_and_cases_who_change_group():
    flows = {"relapse": Flow("R", "I", rate=0.1), "cure": Flow("R", None, rate=0.3)}
    assert_allclose(System(sir(flows=flows), [100], days=1).basic_reproduction_number, 4 / 0.75)
    ageing = sir(flows={"ageing": Flow("I", "I", rate=[0.25, 0], into=(1, None))})
    days = np.array([[2, 0], [2, 4]])
    expected = PEOPLE[:, None] * CONTACTS / PEOPLE @ days
    assert_allclose(System(ageing, PEOPLE, CONTACTS, days=1).next_generation_matrix(), expected)


def test_a_second_wave_after_a_deep_trough_comes_on_time():
    model = sir(0.5, {"waning": Flow("R", "S", rate=1 / 1500)})
    run = System(model, [1e5], days=1500, r0=4).solve()

    def derivatives(_, y):
        s, i = y[0], np.exp(y[1])
        return [(1 - s - i) / 1500 - 2 * s * i, 2 * s - 0.5]

    start = [1 - 1e-5, np.log(1e-5)]
    exact = solve_ivp(derivatives, (0, 1500), start, t_eval=range(1501), rtol=1e-11, atol=1e-13)
    cases = 1e5 * np.exp(exact.y[1])
    assert cases.min() < 1e-12
    assert_allclose(run.people[1, 0, cases > 1], cases[cases > 1], rtol=0.01)


def test_a_brief_change_in_a_quiet_model_is_not_missed():
    flows = {"arrivals": Flow(None, "A", rate="max(0, 1 - (day - 300.3)**2)")}
    run = System(Declaration(("A",), flows), [10], days=1000).solve()
    assert_allclose(run.total, 4 / 3, rtol=1e-4)


def test_an_amount_stops_when_its_source_is_empty():
    model = Declaration(("S", "V"), {"doses": Flow("S", "V", amount=[100, 0])})
    run = System(model, [1050, 10], days=20).solve()
    assert_allclose(run.incidence[0, 0], [0, *[100] * 10, 50, *[0] * 9], atol=1e-3)
    assert_allclose(run.people[..., -1], [[0, 10], [1050, 0]], atol=1e-6)


def test_a_pool_shares_its_amount_among_sources_and_groups():
    base = Declaration(("S", "R"), {"x": Flow("S", "R", rate=0)}, initial_share={"R": [0.5, 0]})
    base = stratified(base, ("none", "dosed"))
    doses = moved(base, "dose", "none", "dosed", ("S", "R"), amount=100, across_groups=True)
    assert_allclose(System(doses, PEOPLE, days=10).solve().total[2:], [[150, 700], [150, 0]])
    doses = moved(base, "dose", "none", "dosed", ("S", "R"), amount=100)
    assert_allclose(System(doses, PEOPLE, days=10).solve().total[2:], [[500, 1000], [500, 0]])


def test_stages_make_a_stay_erlang_and_keep_its_outcomes():
    flows = {"recovery": Flow("I", "R", rate=0.15), "death": Flow("I", None, rate=0.05)}
    run = System(staged(Declaration(("I", "R"), flows), "I", 3), [1], days=40).solve()
    assert_allclose(run.people[-1, 0], 0.75 * gamma.cdf(range(41), 3, scale=5 / 3), atol=1e-6)


def test_a_leaky_vaccine_by_strata_has_the_final_size_of_two_groups():
    model = stratified(seir(), ("none", "dosed"), {"infection": {"dosed": 0.3}}, {"dosed": 0.5})
    model = replace(model, initial_share={"S_dosed": 0.4})
    system = System(model, [1e9], days=1500, r0=3)
    run, matrix = system.solve(), 3 * np.outer([1, 0.3], [0.6, 0.4 * 0.5])
    assert_allclose(run.total[:2, 0] / [6e8, 4e8], final_size(matrix), rtol=1e-5)
    assert_allclose(system.reproduction_numbers(run)[0], radius(matrix), rtol=1e-6)


def test_a_stiff_model_finishes():
    fast = seir({"onset": Flow("E", "I", rate=2000)})
    runs = [System(model, [1e4], days=100, r0=2).solve() for model in (fast, sir(0.2))]
    assert_allclose(runs[0].people[-1], runs[1].people[-1], atol=5)


def test_the_manuals_examples_run():
    page, names = Path(__file__).parents[2] / "docs" / "dynamics.md", {}
    exec("".join(re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.DOTALL)), names)
    assert 0.3 < names["chance_of_over_100"] < 0.7
    assert names["vaccinated"].people.shape == (12, 2, 201)
