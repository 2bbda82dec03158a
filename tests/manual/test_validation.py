"""The page's column `vaxflow` is what the shipped studies give, to the digits shown."""

import re
from functools import cache

import numpy as np
import pytest

import vaxflow
from tests.support import ROOT, shipped_config

pytestmark = pytest.mark.slow

BOTH = ["Italy", "Peru"]
# By the start of a row: the study, the variable, its labels and the factor to the page's units.
ROWS = {
    "Table 1: critical": ("waning", "critical_rate", {"region": BOTH}, 100),
    "Table 2: least R": ("waning", "reproduction_number", {"region": BOTH, "strategy": "min_r"}, 1),
    "Table 3: least supply": (
        "waning_variants",
        "mean_rate",
        {"region": BOTH, "scenario": "safety_margin", "strategy": "min_supply"},
        100,
    ),
    "Table 2: rate of Peru": (
        "waning",
        "rate",
        {"region": "Peru", "strategy": "max_coverage", "group": "18-59"},
        100,
    ),
    "Fig. 2: threshold": ("herd_immunity", "threshold", {"strategy": "optimal"}, 100),
    "Fig. 2: coverage of each": (
        "herd_immunity",
        "coverage",
        {"region": "case_b", "strategy": "optimal"},
        100,
    ),
    "Fig. 2: coverage of the first": (
        "herd_immunity",
        "coverage",
        {"region": "case_d", "strategy": "optimal", "group": "group_1"},
        100,
    ),
    "Table 4: infections": ("new_mexico", "infections", {"scenario": "12+"}, 1),
    "Peak of ages": (
        "new_mexico",
        "peak_infectious",
        {"group": "5-11", "scenario": ["12+", "5+"]},
        1,
    ),
    "Day of the peak": ("new_mexico", "overall_peak_day", {"scenario": "12+"}, 1),
}


@cache
def solved(study):
    return vaxflow.solve(shipped_config(study))


@pytest.mark.parametrize("row", ROWS)
def test_the_page_shows_our_values(row):
    page = (ROOT / "docs/validation.md").read_text(encoding="utf-8")
    (cell,) = re.findall(rf"^\| \**{re.escape(row)}.*\| (.*) \|$", page, re.MULTILINE)
    shown = cell.split("; ")
    study, variable, labels, factor = ROWS[row]
    ours = factor * np.ravel(solved(study)[variable].sel(labels))
    digits = len(shown[0].partition(".")[2])
    assert [f"{value:,.{digits}f}" for value in ours] == shown
