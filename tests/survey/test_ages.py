"""Ages that are ranges, missing, or free text."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest
import yaml
from numpy.testing import assert_allclose

import vaxflow
from tests.support import reference
from tests.survey.helpers import (
    RAW,
    TABLES,
    edited,
    load,
    matrix,
    population_file,
    small,
    table,
)
from vaxflow.errors import InputError

POLYMOD = "2008_Mossong_POLYMOD_{}.csv".format


@pytest.mark.parametrize(
    "case",
    [
        "contact-age-range-a",
        "contact-age-range-b",
        "range-age-weights-a",
        "range-age-weights-b",
        "survey-panel-a",
        "survey-twin-files-a",
    ],
)
def test_surveys_as_offices_save_them(case, monkeypatch):
    monkeypatch.chdir(folder := reference("saved_files", case))
    keys = yaml.safe_load((folder / "config.yaml").read_text())["datasets"]["d"]
    del keys["source"]
    expected = json.loads((folder / "expected.json").read_text())
    assert_allclose(
        matrix(load(**keys)), expected["contacts"]["Town"], expected.get("tolerance", 1e-4)
    )


def test_a_contacts_range_is_spread_by_population_or_is_its_midpoint_rounded_down(tmp_path):
    changed = edited("contact_common", "12,17", "15,20")
    people = population_file(tmp_path, {"0-17": 18 * 10, "18-99": 82 * 30})
    spread = small(tmp_path, changed, population=people)
    assert_allclose(matrix(spread), [[(2 + 1 / 4) / 2, (1 + 3 / 4) / 2], RAW[1]])
    assert_allclose(matrix(small(tmp_path, changed, population=people, age_ranges="midpoint")), RAW)


def test_a_participant_counts_in_each_group_that_their_range_reaches(tmp_path):
    changed = edited("participant_common", ",10,", ",15-20,")
    people = population_file(tmp_path, {"0-17": 18 * 10, "18-99": 82 * 30})
    young = np.average([[2, 1], [1, 0]], weights=[1, 1 / 4], axis=0)
    old = np.average([[1, 0], [1, 2], [0, 1]], weights=[3 / 4, 1, 1], axis=0)
    assert_allclose(matrix(small(tmp_path, changed, population=people)), [young, old])


@pytest.mark.parametrize("age", ["NA,NA,NA", "NA,0,120", "NA,NA,60", "999,NA,NA"])
def test_a_contact_with_no_age_is_shared_out_as_its_groups_others_are(tmp_path, age):
    met = TABLES["contact_common"] + f"\n9,1,{age},TRUE,FALSE,FALSE"
    dataset = small(tmp_path, {"contact_common": met})
    assert_allclose(matrix(dataset), [[1.5 * 5 / 4, 0.5 * 5 / 4], RAW[1]])
    assert_allclose(dataset["contacts_by_setting"].sum("setting"), dataset["contacts"])
    assert "contacts with no age (1, or 11.1%) are shared out" in dataset.warnings


@pytest.mark.parametrize("seed", range(8))
def test_ranges_and_missing_ages_agree_with_a_plain_implementation(tmp_path, seed):
    random = np.random.default_rng(seed)
    people = random.integers(1, 90, 12)
    own = [*np.sort(random.integers(0, 12, (7, 2))).tolist(), [0, 11], [40, 40]]
    met = [(who, *sorted(random.integers(0, 12, 2))) for who in [*range(8), *range(5), 0, 0]]
    ageless = random.integers(0, 8, 4)

    def years(low, high):
        inside = np.array([people[year] * (low <= year <= high) for year in range(12)])
        return inside / inside.sum()

    diaries = sum(years(*ages) for ages in own[:-1])
    expected = []
    for group in np.split(np.arange(12), 3):
        weights = [(years(*ages) * people / diaries)[group].sum() for ages in own[:-1]]
        known = sum(weights[who] * years(*ages).reshape(3, 4).sum(axis=1) for who, *ages in met)
        total = known.sum() + sum(weights[who] for who in ageless)
        expected.append(known / known.sum() * total / sum(weights))

    changed = {
        "participant_common": table(
            "part_id,part_age_est_min,part_age_est_max", [(i, *ages) for i, ages in enumerate(own)]
        ),
        "contact_common": table(
            "part_id,cnt_age_est_min,cnt_age_est_max", met + [(who, 0, 120) for who in ageless]
        ),
        "hh_common": None,
        "sday": None,
    }
    population = population_file(tmp_path, dict(enumerate(people)) | {"12+": 50})
    keys = {"regions": ["Village"], "age_groups": [0, 4, 8, 12], "weights": ["age"]}
    found = matrix(small(tmp_path, changed, population=population, **keys))
    assert_allclose(found[:3, :3], expected)


def polymod_with(folder, change):
    """A copy of POLYMOD, after `change(participants, contacts)`."""
    for role in ("hh_common", "sday"):
        shutil.copyfile(reference("surveys", "polymod", POLYMOD(role)), folder / POLYMOD(role))
    names = POLYMOD("participant_common"), POLYMOD("contact_common")
    frames = [
        pd.read_csv(reference("surveys", "polymod", name), low_memory=False) for name in names
    ]
    change(*frames)
    for name, frame in zip(names, frames, strict=True):
        frame.to_csv(folder / name, index=False)
    return folder


def radius(dataset):
    return np.abs(np.linalg.eigvals(matrix(dataset))).max()


def test_dutch_diaries_in_comixs_ranges_give_nearly_the_matrix_of_their_exact_ages(tmp_path):
    def as_ranges(frame, exact, prefix, limits):
        band = pd.cut(frame.pop(exact), limits, right=False, labels=False)
        frame[f"{prefix}_est_min"] = band.map(dict(enumerate(limits))).fillna(0)
        frame[f"{prefix}_est_max"] = band.map(dict(enumerate(limits[1:]))).fillna(121) - 1

    def coarsen(participants, contacts):
        as_ranges(participants, "part_age", "part_age", [0, 5, 12, 18, 30, 40, 50, 60, 70, 121])
        as_ranges(contacts, "cnt_age_exact", "cnt_age", [0, 18, 65, 121])

    keys = {"regions": ["NLD"], "age_groups": [0, 5, 12, 18, 30, 40, 50, 60, 70]}
    exact = load(reference("surveys", "polymod"), **keys)
    files = polymod_with(tmp_path, coarsen)
    spread, midpoint = (load(files, age_ranges=way, **keys) for way in ("spread", "midpoint"))
    assert radius(spread) == pytest.approx(radius(exact), rel=0.1)
    assert radius(midpoint) > 1.3 * radius(exact)
    assert_allclose(matrix(spread).sum(axis=1), matrix(exact).sum(axis=1), rtol=0.25)
    assert "weighs" not in spread.notes


def test_blanking_the_ages_of_the_olds_contacts_leaves_the_threshold(tmp_path):
    def blank(participants, contacts):
        old = contacts["part_id"].isin(participants.query("part_age >= 60")["part_id"])
        contacts.loc[contacts.index[old][::2], contacts.columns.str.match("cnt_age")] = np.nan

    def threshold(files, **keys):
        dataset = {"source": "survey", "files": str(files), "regions": ["GBR"], **keys}
        parameters = {"doses": [0.3], "objectives": ["transmission"]}
        study = {"model": "dose_allocation", "dataset": "d", "r0": 2.5, "parameters": parameters}
        cube = vaxflow.solve({"datasets": {"d": dataset}, "studies": {"s": study}})
        return cube["threshold"].sel(strategy="optimal").min().item()

    surveys = reference("surveys", "polymod"), polymod_with(tmp_path, blank)
    dropped = [threshold(files, age_ranges="midpoint") for files in surveys]
    assert dropped[0] - dropped[1] == pytest.approx(0.565 - 0.511, abs=0.001)
    whole, blanked = map(threshold, surveys)
    assert blanked == pytest.approx(whole, abs=0.004)


PRIVATE = "Tendai at Mutasa clinic"


@pytest.mark.parametrize(
    "changed",
    [
        edited("participant_common", ",70,", f",{PRIVATE},"),
        edited("contact_common", "8,4,65", f"8,4,{PRIVATE}"),
        edited("contact_common", "40,50", f"{PRIVATE},{PRIVATE}"),
        edited("contact_common", "8,4,65", f"8,{PRIVATE},65"),
        edited("contact_common", "NA,NA,NA,NA,NA", f"NA,NA,{PRIVATE},NA,NA"),
        edited("sday", "2010,6", f"{PRIVATE},{PRIVATE}"),
        edited("hh_common", "hh_size", PRIVATE),
        {"contact_common": f"{PRIVATE}\n{TABLES['contact_common']}\n\nNote: {PRIVATE}"},
    ],
)
def test_free_text_reaches_neither_the_dataset_nor_the_log(tmp_path, caplog, changed):
    with caplog.at_level("DEBUG", "vaxflow"):
        dataset = small(tmp_path, changed, weights=["age", "day_of_week"])
    assert "tendai" not in (str(dataset.to_dict()) + caplog.text).casefold()
    assert str(tmp_path) not in str(dataset.attrs)


def test_an_age_that_is_refused_is_not_quoted(tmp_path):
    with pytest.raises(InputError, match="row 5: part_age is not an age") as refusal:
        small(tmp_path, edited("participant_common", ",70,", f",{PRIVATE} 12,"))
    assert "Tendai" not in str(refusal.value)


def test_midpoint_says_that_it_leaves_out_even_a_few_contacts_with_no_age(tmp_path):
    met = table("part_id,cnt_age_exact", [*[(1, 5), (3, 30)] * 20, (1, "")])
    keys = {"changed": {"contact_common": met}, "age_ranges": "midpoint"}
    assert "`missing_contact_age: share_out`" in small(tmp_path, **keys).warnings
    assert "no age" not in small(tmp_path, missing_contact_age="drop_contact", **keys).warnings
    assert matrix(small(tmp_path, missing_contact_age="share_out", **keys))[0, 0] == 21 / 2


def test_exact_ages_that_are_only_midpoints_give_way_to_their_ranges(tmp_path):
    ranges = [(1, 0, 17), (2, 18, 64), (3, 0, 120), (3, 15, 24), (4, 12, 19), (4, 65, 120)]

    def contacts(exact, **keys):
        rows = [(*row, exact(*row[1:])) for row in ranges] + [(1, "", "", 7)]
        met = table("part_id,cnt_age_est_min,cnt_age_est_max,cnt_age_exact", rows)
        return matrix(small(tmp_path, {"contact_common": met}, **keys))

    def middle(low, high):
        return (low + high) // 2

    assert_allclose(contacts(middle), contacts(lambda *_: ""))
    assert_allclose(contacts(middle, age_ranges="midpoint"), [[1, 0.5], [0.5, 1.5]])
    assert_allclose(contacts(min), [[1, 0.5], [1.5, 0.5]])


def test_a_participants_range_may_be_named_as_in_belgiums_comix(tmp_path):
    rows = [
        (1, "H1", "", 5, 11),
        (2, "H1", 10, "", ""),
        (3, "H1", 30, "", ""),
        (4, "H2", "", 70, 120),
    ]
    people = table("part_id,hh_id,part_age,part_age_min,part_age_max", rows)
    assert_allclose(matrix(small(tmp_path, {"participant_common": people})), RAW)
