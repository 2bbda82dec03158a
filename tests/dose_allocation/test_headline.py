import pytest

from tests.dose_allocation.cases import MODEL, PAPER, TOWN, solved


def words(found):
    headline = MODEL.headline(found, "Here")
    return " ".join([headline.sentence, *headline.details, *headline.warnings])


def test_the_papers_united_kingdom():
    found = solved("GBR", doses=[0.2, 0.5], objectives="deaths", optimality_gap=0.001, **PAPER)
    headline = MODEL.headline(found, "the UK")
    assert "48.3 % of the population" in headline.sentence and "62.8 %" in headline.sentence
    assert "no allocation to these bands does so with less than 48.28 %" in headline.details[0]
    assert "% of 60-69. It leads to 134 deaths" in headline.details[1]
    assert "not proven" in headline.details[2]
    assert "no cases are imported" in headline.warnings[-1]
    assert MODEL.headline(found.transpose(), "the UK") == headline


@pytest.mark.parametrize(
    ("r0", "parameters", "expected"),
    [
        (20, {}, "no allocation stops the spread"),
        (0.8, {}, "no new doses are needed"),
        (2, {"bands": [0]}, "Targeting saves next to nothing"),
        (2, {"doses": 0, "stress": []}, "its proof was skipped"),
        (2, {"max_uptake": 0}, "Nobody is left within reach"),
        (2, {"max_uptake": 0.2, "doses": 0.8}, "75.0 % of that supply is left"),
        (2, {"supply": 12_000}, "With 12,000 doses"),
        (2, {"objectives": "transmission", "optimality_gap": 0.001}, "within 0.1 % of the least R"),
    ],
)
def test_each_kind_of_answer(r0, parameters, expected):
    text = words(solved(TOWN, r0, **parameters))
    assert expected in text
    assert " nan" not in text


def test_the_robust_plan_is_recommended_where_the_optimum_is_fragile():
    found = solved("GBR", doses=0.5, modes="infection", objectives="deaths", **PAPER)
    robust = found.sel(strategy="robust").squeeze()
    assert robust.coverage.sel(band="70+") == 1
    text = words(found)
    assert f"It leads to {robust.deaths.item():.3g} deaths" in text
    assert "exactly those given leads to 0, but is more fragile" in text


def test_a_plan_with_doses_enough_for_the_threshold_says_if_it_does_not_stop_the_spread():
    given = {"doses": 0.6, "modes": "infection"}
    found = solved("GBR", objectives="deaths", **given)
    r = found.reproduction_number.sel(strategy="robust").item()
    assert found.threshold.sel(strategy="robust") < 0.6
    assert f"It does not stop the spread: R is {r:.3g}." in words(found)
    assert "does not stop" not in words(solved("GBR", objectives="transmission", **given))


def test_a_ranking_that_holds_is_not_called_fragile_and_the_margin_is_stated():
    text = words(solved("GBR", doses=0.2))
    assert "fragile" not in text and "loses" not in text
    assert "imported cases of 1 % of the population, as a safety margin" in text


def test_a_loss_to_a_simple_rule_under_stress_is_a_warning():
    found = solved("GBR", doses=0.5, modes="infection", objectives="deaths", stress=1.01, **PAPER)
    assert "loses" not in words(found)
    found["deaths_under_stress"].loc[{"strategy": "robust"}] = 1000
    assert "loses if r0 is 1.01 times as high: it leads to 1,000 deaths" in words(found)


def test_an_own_plan_is_quoted_with_the_doses_that_it_takes():
    text = words(solved(TOWN, 2, doses=0.15, allocations={"mine": {"60+": 0.65}}))
    assert "for mine (which takes courses for 19.5 % of the population)" in text
