"""Headlines that a reader could take for advice which the cube does not give."""

import vaxflow
from tests.report.cases import DOSES, study
from vaxflow.plugin.registry import load_model


def headline(cube, **choice):
    return load_model(cube.attrs["model"]).headline(cube.isel(region=0).sel(choice), "Here")


def solved(results, *arguments, **keys):
    return vaxflow.solve(results.config | {"studies": {"one": study(*arguments, **keys)}})


def test_no_allocation_is_recommended_where_nothing_spreads(results):
    closed = DOSES | {"imported_share": 0}
    cube = solved(results, "dose_allocation", "world", 0.8, regions=["ITA"], parameters=closed)
    assert (cube.deaths == 0).all()
    assert "allocation" not in " ".join(headline(cube).details)


def test_a_threshold_says_how_often_it_holds_and_not_only_how_often_one_exists(results):
    cube = results.cube("doses_unsure")
    holds = cube.threshold_holds_share.sel(strategy="optimal").item()
    assert holds < 0.5 < cube.feasible_share.sel(strategy="optimal").item()
    assert f"herd immunity in {100 * holds:.1f} % of draws" in " ".join(headline(cube).warnings)


def test_the_old_are_named_first_where_they_are_served_first_but_take_few_doses(results):
    cube = results.cube("doses").sel(region=["KEN"], doses=[0.3])
    plan = cube.sel(mode="infection", objective="deaths", strategy="optimal").squeeze()
    assert plan.people_to_vaccinate.idxmax() == "30-39"
    partly = 100 * plan.coverage.sel(band="30-39").item()
    expected = f"covers 100 % of 40-49, 50-59, 60-69 and 70+; {partly:.0f} % of 30-39."
    assert expected in " ".join(headline(cube).details)


def test_no_group_is_the_hardest_hit_where_all_are_hit_alike(results):
    cube, choice = results.cube("outbreak"), {"r0": 3, "vaccines.mrna.rate": 0.002}
    assert cube.attack_rate.sel(choice).std() < 1e-6
    assert "hardest" not in " ".join(headline(cube, **choice).details)
