import numpy as np
import pytest
from hypothesis import assume, example, given
from hypothesis import strategies as st
from scipy.integrate import simpson
from scipy.special import lambertw

from tests.multi_vaccine_seir.cases import (
    MODEL,
    by_vaccine,
    force_matrix,
    make_case,
    random_arguments,
    solved,
    with_scipy,
)

SEEDS = st.integers(0, 2**32)
STATES = ("susceptible", "exposed", "infectious", "recovered", "vaccinated")


@given(SEEDS)
def test_random_outbreaks_match_scipy(seed):
    case = make_case(**random_arguments(seed))
    found = MODEL.solve(case)
    s, e, i, r, v, doses = with_scipy(case)
    for name, expected in zip(STATES, (s, e, i, r, v), strict=True):
        np.testing.assert_allclose(found[name], expected, rtol=2e-4, atol=1e-5, err_msg=name)
    assert found["infections"] == pytest.approx((e + i + r)[-1], rel=1e-4)
    assert found["ever_vaccinated"] == pytest.approx(doses, rel=1e-4)
    assert found["coverage"] == pytest.approx(doses.sum(0) / case.region.population, rel=1e-4)
    assert found["breakthrough_infections"] == pytest.approx(doses - v[-1], rel=1e-4, abs=1e-4)
    assert found["peak_infectious"] == pytest.approx(i.max(axis=0), rel=1e-4)
    assert found["overall_peak_infectious"] == pytest.approx(i.sum(axis=1).max(), rel=1e-4)
    assert found["overall_peak_day"] == i.sum(axis=1).argmax()
    assert list(found["peak_day"]) == list(i.argmax(axis=0))

    at_risk = s + (by_vaccine(case, "breakthrough") * v).sum(axis=1)
    matrices = at_risk[:, :, None] * force_matrix(case) * case.parameters.infectious_days
    radii = np.abs(np.linalg.eigvals(matrices)).max(axis=1)
    assert found["daily_reproduction_number"] == pytest.approx(radii, rel=1e-4)
    assert found["reproduction_number"] == pytest.approx(radii[0], rel=1e-9)


@given(SEEDS)
def test_people_are_conserved_and_no_state_is_negative(seed):
    arguments = random_arguments(seed)
    found = solved(**arguments | {"days": 1000})
    total = sum(found[name] for name in STATES[:4]) + found["vaccinated"].sum(axis=1)
    np.testing.assert_allclose(total / arguments["population"], 1, rtol=1e-8)
    assert min(found[name].min() for name in STATES) >= 0


@given(SEEDS)
@example(1402162752)  # The integrator's error keeps a fading group's cases wavering.
def test_without_ongoing_vaccination_it_ends_at_the_final_size(seed):
    case = make_case(**random_arguments(seed, ongoing=False) | {"days": None}, trajectories=False)
    found, seeds = MODEL.solve(case), np.array(case.parameters.initial_exposed)
    start, rho = by_vaccine(case, "vaccinated"), by_vaccine(case, "breakthrough")
    susceptible = case.region.population - start.sum(axis=0) - seeds
    size = case.region.population
    for _ in range(20_000):
        hazard = force_matrix(case) @ (size * case.parameters.infectious_days)
        escaped = susceptible * np.expm1(-hazard) + (start * np.expm1(-rho * hazard)).sum(axis=0)
        size, before = seeds - escaped, size
        if np.allclose(size, before, rtol=1e-11, atol=0):
            break
    assert not found["unfinished"] and not case.warnings
    # Under 0.1 % of the infections are still to come; the integrator's error is 0.01 % at most.
    assert (size - found["infections"]).min() / size.sum() >= -1e-4
    assert size.sum() / found["total_infections"] <= 1 + 1e-3 + 1e-4


@given(SEEDS)
def test_the_end_comes_after_every_peak_and_all_but_the_last_infections(seed):
    arguments = random_arguments(seed)
    found = solved(**arguments | {"days": None})
    assume(found["last_day"] < 2000)
    _, e, i, r, _, _ = with_scipy(make_case(**arguments | {"days": 3650}))
    day, infected = int(found["last_day"]), (e + i + r).sum(axis=1)
    assert infected[day] * (1 - 1e-4) <= found["total_infections"] <= infected[day + 1] * (1 + 1e-4)
    assert found["total_infections"] == pytest.approx(infected[-1], rel=1.1e-3)
    assert found["peak_infectious"] == pytest.approx(i[: day + 1].max(axis=0), rel=1e-4)
    assert (i.argmax(axis=0) <= day + 1).all()
    stored = list(MODEL.outputs(make_case(**arguments | {"days": None}))["exposed"].dims[0].labels)
    np.testing.assert_allclose(found["recovered"], r[stored], rtol=2e-4, atol=1e-5)


def test_low_prevalence_is_no_end_while_another_group_can_sustain_an_outbreak():
    # The first cases die out in their own group, and barely reach the other.
    found = solved([1e6, 1e6], [[0.1, 0], [1e-9, 2]], r0=2, initial_exposed=[1, 0])
    assert found["attack_rate"][1] == pytest.approx(1 + lambertw(-2 / np.e**2).real / 2, rel=1e-3)


def test_a_count_over_several_groups_is_their_total():
    vaccines = {"a": {"breakthrough": 0, "vaccinated": 2000}}
    found = solved([1000, 3000], r0=3, initial_exposed=8, vaccines=vaccines)
    assert found["ever_vaccinated"][0] == pytest.approx([500, 1500])
    assert found["exposed"][0] == pytest.approx([2, 6])


def test_only_counts_of_the_vaccinated_belong_to_one_region():
    given = {"a": 5, "b": [0, 0], "c": {"g0": 0, "g1": 7}, "d": 0, "e": {}}
    vaccines = {name: {"breakthrough": 0, "vaccinated": count} for name, count in given.items()}
    parameters = MODEL.Parameters(vaccines=vaccines, initial_exposed=10)
    assert MODEL.counts(parameters) == ["vaccines.a.vaccinated", "vaccines.c.vaccinated"]


@pytest.mark.parametrize("r0", [1.5, 3, 12])
def test_one_group_without_vaccines_matches_the_closed_form(r0):
    found = solved([1e9], beta=r0 / 10, days=3000)
    assert found["overall_attack_rate"] == pytest.approx(
        1 + lambertw(-r0 / np.e**r0).real / r0, 1e-5
    )
    assert found["reproduction_number"] == pytest.approx(r0)
    assert "effectiveness" not in found


@given(SEEDS)
def test_splitting_a_group_into_halves_changes_nothing(seed):
    whole = random_arguments(seed)
    index = [0, *range(len(whole["population"]))]
    part = np.array([0.5, 0.5] + [1] * (len(index) - 2))

    def split(values, keys, counts):
        return {
            k: (np.array(values[k])[index] * (part if k in counts else 1)).tolist() for k in keys
        }

    counts = ("population", "initial_exposed")
    halves = whole | split(whole, (*counts, "beta", "latent_days", "infectious_days"), counts)
    halves["vaccines"] = {
        name: split(v, v, ["vaccinated"]) for name, v in whole["vaccines"].items()
    }
    if whole["contacts"] is not None:
        halves["contacts"] = whole["contacts"][np.ix_(index, index)] * part
    one, two = solved(**whole), solved(**halves)
    assert two["attack_rate"] == pytest.approx(one["attack_rate"][index], rel=1e-5)
    for name in ("total_infections", "overall_peak_infectious", "daily_reproduction_number"):
        assert two[name] == pytest.approx(one[name], rel=1e-5)


def test_a_row_of_contacts_belongs_to_the_person_at_risk():
    # Group 0 meets group 1, which meets only itself.
    common = {"population": [1e4, 1e6], "contacts": [[1, 5], [0, 1]], "r0": 3}
    assert solved(**common, initial_exposed=[1, 0])["infections"][1] == 0
    assert solved(**common, initial_exposed=[0, 1])["attack_rate"][0] > 0.9


def test_a_placebo_leaves_most_uninfected_in_a_small_outbreak_but_has_no_effectiveness():
    placebo = {"placebo": {"breakthrough": 1, "vaccinated_share": 0.5}}
    found = solved([1e5], r0=0.9, initial_exposed=50, vaccines=placebo)
    assert found["vaccinated_uninfected_share"] > 0.99
    assert found["effectiveness"] == pytest.approx(0, abs=1e-6)


@given(SEEDS, st.sampled_from([1, 0.3, 0]))
def test_effectiveness_is_not_confounded_by_group_or_by_the_time_of_vaccination(seed, breakthrough):
    arguments = random_arguments(seed)
    for vaccine in arguments["vaccines"].values():
        vaccine["breakthrough"] = breakthrough
    assert solved(**arguments)["effectiveness"] == pytest.approx(1 - breakthrough, abs=1e-9)


def test_effectiveness_weights_vaccines_by_their_person_time_at_risk():
    case = make_case(**random_arguments(3))
    _, _, i, _, v, doses = with_scipy(case)
    expected = simpson((i @ force_matrix(case).T * v.sum(axis=1)).sum(axis=1))
    observed = (doses - v[-1]).sum()
    assert MODEL.solve(case)["effectiveness"] == pytest.approx(1 - observed / expected, rel=1e-3)


def test_effectiveness_in_a_small_outbreak_is_the_protection_at_each_exposure():
    found = solved([1e8], r0=0.9, vaccines={"a": {"breakthrough": 0.3, "vaccinated_share": 0.5}})
    assert found["effectiveness"] == pytest.approx(0.7, rel=1e-5)


def test_without_infection_vaccines_share_the_susceptible_by_their_rates():
    vaccines = {"a": {"breakthrough": 0, "rate": 0.001}, "b": {"breakthrough": 0, "rate": 0.003}}
    found = solved([1000], r0=3, initial_exposed=0, days=250, vaccines=vaccines, rate_multiplier=2)
    assert found["ever_vaccinated"][:, 0] == pytest.approx(-np.expm1(-2) * np.array([250, 750]))
    assert found["total_infections"] == 0
    assert np.isnan(found["effectiveness"])
    assert not found["unfinished"]


@pytest.mark.parametrize(("days", "unfinished"), [(5, True), (150, True), (400, False)])
def test_an_outbreak_cut_short_is_marked(days, unfinished):
    case = make_case([1e6], r0=3, days=days)
    assert MODEL.solve(case)["unfinished"] == unfinished
    assert bool(case.warnings) == unfinished


def test_a_group_out_of_reach_does_not_leave_an_outbreak_unfinished():
    found = solved([1e5, 1e5], np.eye(2), r0=3, initial_exposed=[1, 0])
    assert found["daily_reproduction_number"][-1] == pytest.approx(3)
    assert not found["unfinished"]


def test_switching_trajectories_off_changes_no_other_value():
    full, brief = (solved(**random_arguments(1), trajectories=on) for on in (True, False))
    assert full.keys() - brief.keys() == {*STATES, "daily_reproduction_number"}
    for name, value in brief.items():
        assert np.array_equal(value, full[name]), name


def test_the_fastest_rates_allowed_are_solved():
    fast = {"a": {"breakthrough": 1, "rate": 10}}
    found = solved([1e9], beta=500, latent_days=0.05, infectious_days=0.05, vaccines=fast, days=250)
    assert found["overall_attack_rate"] == pytest.approx(1)
