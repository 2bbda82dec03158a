import pytest

from tests.dose_allocation.cases import MODEL, TOWN, solved


def words(found):
    headline = MODEL.headline(found, "Here")
    return " ".join([headline.sentence, *headline.details, *headline.warnings])


def test_the_united_kingdom_is_warned_of_its_fragile_optimum():
    found = solved("GBR", doses=[0.2, 0.5], objectives="deaths", optimality_gap=0.001)
    headline = MODEL.headline(found, "the UK")
    assert "48.3 % of the population" in headline.sentence and "62.8 %" in headline.sentence
    assert "no allocation does so with less than 48.28 %" in headline.details[0]
    assert "% of 60-69. It leads to 134 deaths" in headline.details[1]
    assert "not proven" in headline.details[2]
    reversal, imports = headline.warnings
    assert "50 % of the population: if r0 is 10 % higher the ranking reverses" in reversal
    assert "73.4 deaths per 100,000 against 32.8 for oldest first" in reversal
    assert "no cases are imported" in imports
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


def test_a_ranking_that_holds_is_not_called_fragile():
    assert "fragile" not in words(solved("GBR", doses=0.2))
