"""The keys mean what the manual says, and the results agree with closed forms."""

import numpy as np
import pytest
from scipy.optimize import brentq

import vaxflow
from tests.compartmental.cases import INFECTION, ITALY, config, solved, table, with_flows
from tests.support import shipped_config
from vaxflow.dynamics import System
from vaxflow.plugin.registry import load_model
from vaxflow.plugin.threads import using_threads
from vaxflow.report import figures

MODEL = load_model("compartmental")


def exact_sizes(susceptible, people, r0):
    """The chance of each number of new infections in the Markov SIR, from one case."""
    reach = np.zeros((susceptible + 1, susceptible + 3))
    reach[susceptible, 1] = 1
    for s in range(susceptible, -1, -1):
        infects = r0 * s / (r0 * s + people)
        for i in range(susceptible + 1, 0, -1):
            reach[s, i - 1] += reach[s, i] * (1 - infects)
            reach[s - 1, i + 1] += reach[s, i] * infects
    return reach[::-1, 0]


def test_the_equations_end_at_the_final_size(town):
    cube = solved(town)
    left = brentq(lambda s: s - 999 * np.exp(-2 * (1000 - s) / 1000), 1, 900)
    assert cube.outbreak_size.item() == pytest.approx(999 - left, rel=1e-5)
    assert cube.infections.item() == pytest.approx(100 * (999 - left), rel=1e-5)
    assert cube.reproduction_number.values == pytest.approx(cube.curve.sel(compartment="S") / 500)
    assert cube.peak.sel(compartment="I") == pytest.approx(500 * (1 - np.log(1.998)), rel=3e-3)
    assert cube.ended
    assert not cube.incidence.isel(day=0).any()
    assert cube.incidence.sum("day").values == pytest.approx(cube.total.values)
    assert cube.people.dims == ("compartment", "group", "day")


def test_the_measles_example_has_the_exact_chances():
    cube = vaxflow.solve(shipped_config(file="config/examples/measles_camp.yaml")).isel(region=0)
    for coverage in (0.8, 0.9, 0.95):
        at = cube.sel({"constants.coverage": coverage})
        sizes = exact_sizes(round(1999 - 2000 * coverage * 0.97), 2000, 15)
        exact = [sizes[21:].sum(), sizes[101:].sum()]
        assert (abs(at.outbreak_chance - exact) < 3.5 * at.outbreak_chance_error).all()
        assert at.stochastic_method == "exact"
        assert at.ended


def test_the_ebola_example_has_the_papers_figures():
    keys = shipped_config(file="config/examples/ebola_funerals.yaml")
    keys["studies"]["ebola"]["parameters"]["replicates"] = 0
    cube = vaxflow.solve(keys).sel(region="Kikwit", control="both")
    total = cube.total.sum("group").to_series()
    cases = total["infection"] + 3
    assert cube.basic_reproduction_number.item() == pytest.approx(2.7, abs=0.05)
    assert [total["admission"] / cases, total["burial"] / cases] == pytest.approx(
        [0.8, 0.81], abs=5e-3
    )


def test_one_case_in_several_groups_is_one_case_in_each_run(town):
    cube = solved(town, replicates=2000, outbreak_sizes=[100, 0, 1000])
    new, recovered = cube.total_replicates.values
    assert (recovered == new + 1).all()
    exact = [1 - 1 / 2.998, exact_sizes(999, 1000, 2)[101:].sum(), 0]
    assert (abs(cube.outbreak_chance - exact) < 3.5 * cube.outbreak_chance_error).all()
    assert cube.exceedance.sel(flow="recovery", size=0) == 1


def test_a_run_depends_on_its_seed_and_method_alone(town):
    few, more, other, stepped = (
        solved(town, **{"replicates": 20} | keys)
        for keys in ({}, {"replicates": 40}, {"seed": 1}, {"method": "stepped"})
    )
    assert few.total_replicates.equals(more.total_replicates[:, :20])
    assert not few.total_replicates.equals(other.total_replicates)
    assert (few.stochastic_method, stepped.stochastic_method) == ("exact", "stepped")
    assert "binomial steps" in " ".join(MODEL.headline(stepped, "Town").details)


def test_an_outbreak_counts_every_infection_flow(town):
    halves = with_flows(infection=INFECTION | {"rate": 0.5}, other=INFECTION | {"rate": 0.5})
    cube = solved(town, replicates=10, **halves)
    assert cube.outbreak_size.item() == pytest.approx(solved(town).outbreak_size.item())
    both = cube.total_replicates.sel(flow=["infection", "other"]).sum("flow")
    assert (cube.outbreak_size_replicates == both).all()


@pytest.mark.parametrize(
    ("amount", "expected"),
    [
        (10, [20, 60, 20]),
        ("doses", [20, 60, 20]),
        ({"18+": 8}, [0, 60, 20]),
        ([1, 2, 3], [10, 20, 30]),
        ("doses * adults", [0, 75, 25]),
        ("0.01 * population", [20, 60, 20]),
        ({"schedule": {0: 10, 5: [1, 1, 1]}}, [15, 35, 15]),
    ],
)
def test_a_count_over_groups_is_their_total(town, amount, expected):
    constants = {"stay": 4, "doses": 10, "adults": {"0-17": 0, "18+": 1}}
    flows = with_flows(doses={"from": "S", "to": "R", "amount": amount})
    cube = solved(town, constants=constants, days=10, **flows)
    assert cube.total.sel(flow="doses").values == pytest.approx(expected, rel=1e-6)
    assert cube.people.sel(compartment="I", day=0).values == pytest.approx([0.2, 0.6, 0.2])


def test_dates_periods_and_scales_agree(town):
    by_day = {"schedule": {0: 1, 20: 0.5, 31: 1}}
    by_date = {"schedule": {"2024-01-01": 1, "2024-02-21": 0.5, "2024-03-03": 1}}
    cubes = [
        solved(town, start_date="2024-02-01", **keys)
        for keys in (
            {"contact_periods": {"p": {"start_day": 20, "end_day": "2024-03-03", "scale": 0.5}}},
            {"contact_scale": by_day},
            {"contact_scale": "k", "constants": {"stay": 4, "k": by_date}},
            with_flows(infection=INFECTION | {"rate": by_date}),
        )
    ]
    ratio = cubes[0].reproduction_number * 500 / cubes[0].curve.sel(compartment="S")
    assert ratio.sel(day=[19, 20, 30, 31]).values == pytest.approx([1, 0.5, 0.5, 1])
    assert cubes[0].date.sel(day=31) == "2024-03-03"
    for cube in cubes[1:]:
        assert cube.people.values == pytest.approx(cubes[0].people.values, abs=1e-3)


@pytest.mark.parametrize(
    "keys",
    [{"contact_scale": {"school": 0}}, {"contact_periods": {"shut": {"scale": {"school": 0}}}}],
)
def test_calibration_does_not_cancel_a_closure(keys):
    closed, cube = solved(ITALY | {"settings": {"school": 0}}), solved(ITALY, **keys)
    assert closed.basic_reproduction_number < 1.9
    assert cube.reproduction_number[0] == pytest.approx(
        closed.basic_reproduction_number.item(), rel=1e-6
    )
    assert cube.outbreak_size == pytest.approx(closed.outbreak_size.item(), rel=1e-4)


@pytest.mark.parametrize(
    "keys",
    [
        {"days": 20},
        {"contact_periods": {"lockdown": {"end_day": 200, "scale": 0.1}}},
        {"contact_scale": "0.1 + max(0, day - 300)"},
        with_flows(waning={"from": "R", "to": "S", "rate": 1e-4}),
        with_flows(imports={"from": "S", "to": "I", "rate": 1e-9}),
    ],
)
def test_few_cases_are_no_end(town, keys):
    (warning,) = MODEL.headline(solved(town, **keys), "Town").warnings
    assert "may go on or return" in warning


def test_constants_are_swept_drawn_and_set_by_region(tmp_path):
    study = {
        "sweep": {"constants.stay": {"short": 2, "by_age": {"0-17": 8, "18+": 3}}},
        "region_parameters": {"b": {"constants": {"other": 2}}},
        "uncertainty": {
            "draws": 4,
            "parameters": {"constants.beta": {"distribution": "uniform", "low": 1, "high": 2}},
        },
    }
    flows = with_flows(infection=INFECTION | {"rate": "beta * other"})
    keys = config(
        table(tmp_path, regions="ab"), None, study, constants={"stay": 4, "other": 1}, **flows
    )
    cube, draws = vaxflow.solve_draws(keys)
    r0 = np.outer([1, 2], [2, 4])
    assert cube.basic_reproduction_number.values == pytest.approx(1.5 * r0)
    drawn = draws.basic_reproduction_number / draws.input_value.squeeze("input")
    assert drawn.values == pytest.approx(np.repeat(r0[..., None], 4, axis=-1))


def test_a_model_needs_no_infection(town):
    flows = {"births": {"to": "S", "rate": 10}, "deaths": {"from": "S", "rate": 0.02}}
    keys = config(town, None, compartments=["S"], flows=flows, initial={}, replicates=3)
    cube = vaxflow.solve(keys)
    assert cube.curve[0, 0].values == pytest.approx(500 + 500 * np.exp(-0.02 * np.arange(201)))
    assert "no infection" in MODEL.headline(cube.isel(region=0), "Town").sentence
    assert all(figure.chart() for figure in figures(cube).values())


def test_names_stay_text_in_the_figures(town):
    odd, flow = "<b>'\"{x}\\", "a.b['c']: {0}"
    flows = {
        flow: {"from": "S", "to": odd, "infectious": {odd: 1}},
        "out": {"from": odd, "rate": 0.25},
    }
    keys = config(town, compartments=["S", odd], flows=flows, initial={odd: 1}, replicates=50)
    drawn = figures(vaxflow.solve(keys))
    svg = drawn["diagram"]._repr_svg_()
    assert ">&lt;b&gt;'\"{x}\\</text>" in svg
    assert f">{flow}</text>" in svg
    assert drawn["sizes"].rows()["share"].sum() == pytest.approx(1)


def test_the_first_compartment_may_be_given_if_everyone_is_placed(town):
    assert solved(town, initial={"S": 999, "I": 1}).curve[:, 0].values == pytest.approx([999, 1, 0])


@pytest.mark.parametrize("r0", [2, None])
def test_the_headline_says_when_r0_cancels_a_measure(town, r0):
    answer = solved(town, r0, **with_flows(infection=INFECTION | {"rate": 0.6}))
    assert ("cancels any measure" in str(MODEL.headline(answer, "Town"))) == bool(r0)


def test_replicates_use_the_jobs_threads_and_do_not_depend_on_them(town, monkeypatch):
    simulate, asked = System.simulate, []

    def noting(*arguments, threads, **keys):
        asked.append(threads)
        return simulate(*arguments, threads=threads, **keys)

    monkeypatch.setattr(System, "simulate", noting)
    with using_threads(3):
        threaded = solved(town, replicates=20)
    assert threaded.equals(solved(town, replicates=20))
    assert asked == [3, 1]
