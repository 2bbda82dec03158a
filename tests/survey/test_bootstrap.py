"""Resampled matrices."""

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

from tests.support import reference
from tests.survey.helpers import PLAIN, load, small, table
from vaxflow.errors import InputError

DRAWS = 4000
# Four standard errors of a standard deviation that is estimated from so many draws.
TOLERANCE = 4 / np.sqrt(2 * DRAWS)


def survey_of(counts, ages, days=1):
    """`counts[person, group]` contacts, the same on each day."""
    met = [
        (person, age, day)
        for person, row in enumerate(counts)
        for age in np.repeat([5, 40], row)
        for day in range(days)
    ]
    return {
        "participant_common": table(
            "part_id,hh_id,part_age", [(i, "H1", age) for i, age in enumerate(ages)]
        ),
        "contact_common": table("part_id,cnt_age_exact,studyDay", met),
        "sday": None,
    }


@pytest.mark.parametrize("days", [1, 2])
def test_the_spread_is_the_standard_error_of_a_mean_over_participants(tmp_path, days):
    # Overdispersed, so that resampling contacts, or days, would give too small a spread.
    counts = 1 + np.random.default_rng(1).negative_binomial(1, 0.2, size=(260, 2))
    ages = np.repeat([5, 40], [60, 200])
    dataset = small(tmp_path, survey_of(counts, ages, days), year=2010, bootstrap=DRAWS)
    draws = dataset["contacts_draws"][0].to_numpy()
    errors = np.array([part.std(axis=0) / np.sqrt(len(part)) for part in np.split(counts, [60])])
    assert_allclose(draws.std(axis=0), errors, rtol=TOLERANCE)
    assert (abs(draws.mean(axis=0) - dataset["contacts"][0]) < 4 * errors / np.sqrt(DRAWS)).all()


def test_weights_are_computed_afresh_in_each_draw(tmp_path):
    # Contacts depend on the kind of day alone, so a reweighted week has no sampling noise.
    weekend = np.arange(100) % 2
    tables = survey_of(np.c_[1 + 7 * weekend, 0 * weekend], [5] * 100)
    tables["sday"] = table("part_id,dayofweek", enumerate(5 + weekend))
    keys = {"age_groups": [0], "year": 2010, "weights": ["day_of_week"], "bootstrap": 50}
    assert_allclose(small(tmp_path, tables, **keys)["contacts_draws"], 5 / 7 + 2 / 7 * 8)


def test_a_group_of_one_is_in_every_draw_and_is_warned_of(tmp_path):
    dataset = small(tmp_path, age_groups=[0, 18, 60], bootstrap=200)
    draws = dataset["contacts_draws"][0].to_numpy()
    assert (draws[:, 1:] == dataset["contacts"][0, 1:].to_numpy()).all()
    assert {tuple(row) for row in draws[:, 0]} == {(2, 1, 0), (1.5, 0.5, 0), (1, 0, 0)}
    assert "18-59 (1), 60+ (1)" in dataset.warnings
    assert "the bootstrap understates" in dataset.warnings


def test_draws_depend_on_the_seed_and_the_region_alone():
    def draws(regions, bootstrap, seed=3):
        keys = {"regions": regions, "bootstrap": bootstrap, "seed": seed, "max_weight": 3}
        return load(reference("surveys", "polymod"), age_groups=[0, 18, 60], **keys)

    few, many = draws(["ITA"], 20), draws(["GBR", "ITA"], 150)
    assert (many.sizes["draw"], many.sizes["fitting_draw"]) == (150, 100)
    xr.testing.assert_equal(many.sel(region=["ITA"]).head(draw=20, fitting_draw=20), few)
    values = few["contacts_draws"].to_numpy()
    assert not np.isin(values, many["contacts_fitting_draws"]).any()
    assert not np.isin(values, draws(["ITA"], 20, seed=4)["contacts_draws"]).any()
    totals = (many["contacts_draws"] * many["population"]).to_numpy()
    assert_allclose(totals, totals.swapaxes(-1, -2), rtol=1e-12)


def test_the_point_estimate_is_the_same_with_a_bootstrap(tmp_path):
    without = small(tmp_path)
    assert "contacts_draws" not in without
    assert_array_equal(small(tmp_path, bootstrap=3)["contacts"], without["contacts"])


def test_more_draws_than_can_be_stored_are_refused():
    with pytest.raises(InputError, match="bootstrap: too many values"):
        load(reference("surveys", "polymod"), age_groups=list(range(70)), bootstrap=10_000, **PLAIN)
