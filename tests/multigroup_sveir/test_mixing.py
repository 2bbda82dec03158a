import numpy as np
import pytest
from pydantic import ValidationError
from pytest import approx

from tests.multigroup_sveir.cases import MODEL, OPTIMAL, make_case, matrix_of
from vaxflow.plugin import InputError

# An infection survives latency with chance 0.9, and is then infectious for 7.5 days.
DISEASE = {"lifespan_days": 90, "latent_days": 10, "infectious_days": 90 / 11}


def test_contacts_are_scaled_by_the_receivers_risk_and_the_senders_days():
    disease = {**DISEASE, "infectious_days": [90 / 11, 10]}
    case = make_case(
        [1, 3], contacts=[[2, 6], [2, 4]], transmission_probability=[1, 0.5], **disease
    )
    assert matrix_of(case) == approx(np.array([[2 * 6.75, 6 * 8.1], [6.75, 2 * 8.1]]))
    assert not MODEL.needs_r0(case.parameters) and MODEL.needs_r0(MODEL.Parameters())


def test_proportionate_mixing_has_the_papers_closed_form():
    case = make_case([1, 3], activity=[12, 4], r0=2, efficacy=0.9)
    # Each group makes half of all contacts, so R₁₁ : R₂₂ is 3 : 1. Eq. 23 gives the threshold.
    assert matrix_of(case) == approx(np.array([[1.5, 1.5], [0.5, 0.5]]))
    values = MODEL.solve(case)
    assert values["mixing_kind"] == "proportionate"
    assert values["threshold"][OPTIMAL] == approx(0.25 * (2 - 1) / (0.9 * 1.5))


@pytest.mark.parametrize("kept", [0, 0.4, 1, [0.1, 1, 0.5]])
def test_blended_mixing_keeps_activity_and_balances_contacts(kept):
    population, activity = np.array([1, 3, 7]), [12, 4, 0]
    case = make_case(population, activity=activity, within_group_mixing=kept, **DISEASE)
    contacts = matrix_of(case) / 6.75
    assert contacts.sum(axis=1) == approx(activity)
    totals = population[:, None] * contacts
    assert totals == approx(totals.T)
    if kept == 0.4:
        assert contacts[0] == approx([12 * (0.4 + 0.6 * 0.5), 12 * 0.6 * 0.5, 0])


def test_a_matrix_by_label_is_put_in_the_groups_order():
    rows = {"g1": {"g1": 4, "g0": 3}, "g0": [1, 2]}
    assert matrix_of(make_case([1, 1], next_generation_matrix=rows)).tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"next_generation_matrix": [[1, 2]]}, "give 2 rows"),
        ({"next_generation_matrix": [1, 2]}, "give 2 rows"),
        ({"next_generation_matrix": 2}, "give 2 rows"),
        ({"next_generation_matrix": []}, "give 2 rows"),
        ({"next_generation_matrix": [[1, 2], [3]]}, "row g1: 1 values for 2 groups"),
        ({"next_generation_matrix": {"g0": [1, 2]}}, "no value for g1"),
        ({"next_generation_matrix": {"g0": [1, 2], "g2": [1, 2]}}, "'g2' is not a group"),
        ({"activity": [1, 2, 3]}, "activity: 3 values for 2 groups"),
        ({"activity": 1, "efficacy": [1]}, "efficacy: 1 values for 2 groups"),
        ({}, "nothing says how groups mix"),
    ],
)
def test_parameters_that_do_not_fit_the_groups_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        MODEL.check(make_case([1, 1], **settings))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"next_generation_matrix": [[1]], "activity": 1}, "Remove one"),
        ({"next_generation_matrix": [[1]], "transmission_probability": 1}, "Remove one"),
        ({"within_group_mixing": 0.5}, "needs `activity`"),
        ({"next_generation_matrix": [[-1]]}, "greater than or equal to 0"),
        ({"vaccine_immunity_days": -1}, "greater than or equal to 0.1"),
        ({"max_coverage": 1.1}, "less than or equal to 1"),
    ],
)
def test_impossible_parameters_are_refused(settings, message):
    with pytest.raises(ValidationError, match=message):
        MODEL.Parameters(**settings)
