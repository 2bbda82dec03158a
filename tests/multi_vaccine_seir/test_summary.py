import pytest

import vaxflow
from tests.multi_vaccine_seir.cases import MODEL

MRNA = {"target_vaccine": "mrna"}
SPREAD = {"beta": {"distribution": "uniform", "low": 0.8, "high": 1.2, "relative": True}}


@pytest.mark.parametrize(
    ("change", "phrases"),
    [
        ({}, ["infects 30.7 % of", "is 4.36: above 1", "on day 94", "is 0-4, with 98.5 %"]),
        ({"beta": 0.2}, ["infects under 0.1 %", "dies out"]),
        ({"initial_exposed": 0}, ["no outbreak"]),
        ({"days": 60}, ["people by the last day.", "highest so far on day 60", "not over"]),
        ({"vaccines": {}}, ["infects over 99.9 %"]),
        (
            {"target_coverage": 0.488, "target_groups": ["0-11"], **MRNA},
            ["needs a vaccination rate of 0.0052", "coverage is 48.8 %"],
        ),
        ({"target_coverage": 0.1, **MRNA}, ["needs a vaccination rate of 0 a day"]),
        ({"target_coverage": 1, **MRNA}, ["cannot be reached", "under 0.1 % unvaccinated"]),
        ({"target_uninfected_share": 0.4}, ["factor of 0.088 leaves 40.0 %"]),
        ({"target_uninfected_share": 0.4, "beta": 0.05}, ["even a placebo leaves over 99.9 %"]),
        (
            {"target_uninfected_share": 0.4, "vaccines": {"a": {"breakthrough": 0}}},
            ["Nobody is vaccinated"],
        ),
        (
            {"keys": {"uncertainty": {"draws": 8, "parameters": SPREAD}}},
            ["30.7 % of the population (95 % interval 30.", "4.36 (95 % interval 3."],
        ),
    ],
    ids=str,
)
def test_the_headline_fits_the_case(new_mexico, change, phrases):
    cube = vaxflow.solve(new_mexico(**change))
    headline = MODEL.headline(cube.isel(region=0), "New Mexico")
    text = " ".join([headline.sentence, *headline.details, *headline.warnings])
    for phrase in phrases:
        assert phrase in text
    assert "nan" not in text


def test_answers_to_inverse_questions_are_the_first_table(new_mexico):
    sweep = {"target_coverage": [0.8, 1]}
    tables = MODEL.tables(vaxflow.solve(new_mexico({"sweep": sweep}, **MRNA)))
    assert list(tables) == ["targets", "outbreak", "by_group", "by_vaccine"]
    assert list(tables["targets"].columns[:3]) == ["region", "target_coverage", "feasible"]
    assert list(tables["targets"].feasible) == [True, False]
    assert len(tables["by_vaccine"]) == 2 * 2 * 4


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        ({"days": 250.0}, ""),
        ({"keys": {"r0": 14}}, ""),
        ({"keys": {"r0": 14}, "beta": 1.5}, "One `beta` for all groups has no effect"),
        ({"days": 60}, "Leave `days` out to count to the end"),
    ],
    ids=str,
)
def test_settings_that_may_not_do_what_was_meant_are_flagged(new_mexico, change, warning):
    found = vaxflow.solve(new_mexico(**change)).attrs["warnings"]
    assert warning in found if warning else not found
