import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.multi_vaccine_seir.cases import make_case, random_arguments, solved, with_scipy

HALF = {"a": {"breakthrough": 0.1, "vaccinated_share": 0.5}}


def test_without_infection_the_required_rate_has_a_closed_form():
    found = solved(
        [1e6, 5e3], r0=3, initial_exposed=0, vaccines=HALF, target_coverage=0.9, days=250
    )
    assert found["required_rate"] == pytest.approx(np.log(0.5 / 0.1) / 250, rel=1e-5)
    assert found["feasible"]


@settings(max_examples=15)
@given(st.integers(0, 2**32))
def test_the_required_rate_reaches_the_target_in_scipy(seed):
    arguments = random_arguments(seed, ongoing=False)
    name = list(arguments["vaccines"])[-1]
    found = solved(**arguments, target_coverage=0.93, target_vaccine=name, target_groups=["g0"])
    arguments["vaccines"][name]["rate"][0] = found["required_rate"]
    s, *_, v, doses = with_scipy(make_case(**arguments))
    people = arguments["population"]
    assert doses[:, 0].sum() / people[0] == pytest.approx(0.93, rel=1e-5)
    infected = (people - s[-1] - v[-1].sum(axis=0)).sum() / people.sum()
    assert found["attack_rate_at_required_rate"] == pytest.approx(infected, rel=1e-4)


@pytest.mark.parametrize("r0", [0.5, 2.2, 3])
def test_without_days_the_required_rate_reaches_the_target_on_the_stored_last_day(r0):
    asked = solved([1e6], r0=r0, vaccines=HALF, target_coverage=0.9)
    vaccines = {"a": HALF["a"] | {"rate": asked["required_rate"]}}
    by_then = solved([1e6], r0=r0, vaccines=vaccines, days=round(asked["last_day"]))
    assert by_then["coverage"] == pytest.approx([0.9], abs=1e-3)
    whole = solved([1e6], r0=r0, vaccines=vaccines)
    assert whole["overall_attack_rate"] == pytest.approx(asked["attack_rate_at_required_rate"])


@pytest.mark.parametrize("target", [0, 0.3, 0.5])
def test_a_coverage_already_met_needs_no_rate(target):
    found = solved([1e6], r0=3, vaccines=HALF, target_coverage=target)
    assert (found["required_rate"], found["feasible"]) == (0, True)
    assert found["coverage_at_required_rate"] == pytest.approx(0.5)


@pytest.mark.parametrize(("exposed", "target"), [(200, 0.9), (1, 1), (0, 1)])
def test_a_coverage_out_of_reach_is_marked(exposed, target):
    found = solved(
        [1000], r0=3, vaccines=HALF, initial_exposed=exposed, days=250, target_coverage=target
    )
    assert not found["feasible"]
    assert np.isnan([found["required_rate"], found["attack_rate_at_required_rate"]]).all()
    assert found["highest_coverage"] == pytest.approx(1 - exposed / 1000, abs=1e-4)


@pytest.mark.parametrize("share", [0.3, 0.7, 0.999, 1])
def test_the_required_breakthrough_solves_the_final_size_equation(share):
    found = solved([1e8], r0=4, vaccines=HALF, days=1000, target_uninfected_share=share)
    hazard = 4 * found["attack_rate_at_required_breakthrough"]
    assert hazard == pytest.approx(4 * (1 - share / 2 - np.exp(-hazard) / 2), rel=1e-5)
    assert found["required_breakthrough"] == pytest.approx(-np.log(share) / hazard, rel=1e-5)


@pytest.mark.parametrize(
    "parameters",
    [
        {"r0": 1.2, "vaccines": HALF, "target_uninfected_share": 0.2},
        {"r0": 3, "vaccines": HALF, "target_uninfected_share": 1, "initial_exposed": 0},
        {"r0": 3, "vaccines": {"a": {"breakthrough": 0}}, "target_uninfected_share": 0.5},
    ],
    ids=["small outbreak", "no outbreak", "nobody vaccinated"],
)
def test_a_share_that_fixes_no_breakthrough_is_marked(parameters):
    found = solved([1e5], **parameters)
    assert np.isnan(found["required_breakthrough"])
    assert not found["feasible"]
