"""Agreement with matrices that the R package socialmixr computed."""

import json
import shutil
from functools import cache

import numpy as np
import pandas as pd
import pytest

from tests.support import reference
from tests.survey.helpers import load, matrix

CHECKS = reference("checks", "socialmixr")
CASES = json.loads((CHECKS / "manifest.json").read_text())["cases"]


@pytest.fixture(scope="module")
def folder_of(tmp_path_factory):
    @cache
    def folder(survey):
        if survey != "polymod_v11":
            return reference("surveys", survey.removesuffix("_bothdays"))
        copy = tmp_path_factory.mktemp("polymod")
        for source in (("polymod",), ("polymod", "v1.1_contacts")):
            for path in reference("surveys", *source).glob("*.csv"):
                shutil.copyfile(path, copy / path.name)
        return copy

    return folder


def test_there_are_85_cases():
    assert len(CASES) == 85


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_matrix_population_and_participants_agree(case, folder_of):
    options = case["options"]
    weights = {"day_of_week": options["weigh_dayofweek"], "age": options["weigh_age"]}
    missing = {"remove": "drop_participant", "ignore": "drop_contact"}
    dataset = load(
        folder_of(case["survey"]),
        regions=[options["countries"]],
        age_groups=options["age_limits"],
        population=CHECKS / case["population_file"],
        reciprocal=options["symmetric"],
        weights=[name for name, used in weights.items() if used],
        max_weight=options["weight_threshold"],
        age_ranges="midpoint",
        missing_contact_age=missing[options["missing_contact_age"]],
        filter=(options["filter"] or {})
        | ({"studyDay": 1} if case["survey"] == "zimbabwe" else {}),
    )
    expected = pd.read_csv(CHECKS / case["file"], index_col=0).to_numpy()
    if case["survey"] == "zimbabwe_bothdays":
        expected = expected / 2  # socialmixr's is per two days
    assert np.abs(matrix(dataset) - expected).max() <= 1e-6 * expected.max()
    np.testing.assert_allclose(dataset["population"][0], case["population_used"], rtol=0, atol=1)
    assert f": {sum(case['participants']):,} participants with" in dataset.attrs["notes"]
