"""Runs of the R packages epidemics and nimue, each declared in config alone."""

import json

import numpy as np
import pandas as pd
import pytest

from tests.compartmental.cases import solved, table
from tests.support import reference
from vaxflow.plugin import Groups

PEERS = reference("outbreaks", "peer_runs")
DOSES = {
    "none": 0,
    "all_ages": {"schedule": {0: 0, 30: 0.002, 180: 0}},
    "from_60": {"schedule": {0: 0, 30: {"0-59": 0, "60+": 0.005}, 150: 0}},
}


@pytest.mark.parametrize("scenario", DOSES)
def test_epidemics(scenario, tmp_path):
    italy = pd.read_csv(PEERS / "italy_16.csv", index_col="group")
    people = italy.pop("population")
    names = ["susceptible", "exposed", "infectious", "recovered", "vaccinated"]
    cube = solved(
        table(tmp_path, people.to_dict(), italy.to_numpy()),
        r0=1.5,
        compartments=names,
        constants={"daily": DOSES[scenario]},
        flows={
            "infection": {"from": "susceptible", "to": "exposed", "infectious": {"infectious": 1}},
            "onset": {"from": "exposed", "to": "infectious", "rate": "1 / 3"},
            "recovery": {"from": "infectious", "to": "recovered", "rate": "1 / 5"},
            "doses": {"from": "susceptible", "to": "vaccinated", "amount": "daily * population"},
        },
        initial={},
        initial_share={"infectious": 1e-5},
        days=365,
    )
    theirs = pd.read_csv(PEERS / "epidemics_results.csv").query("scenario == @scenario")
    assert len(theirs) == 6 * 16
    for row in theirs.itertuples():
        ours = cube.people.sel(day=row.day, group=row.group).values
        assert ours == pytest.approx([getattr(row, n) for n in names], abs=1e-5 * people[row.group])


def nimue_doses(scenario, people):
    """150,000 a day until 80 % have one: of everyone, or of each group from the oldest down."""
    days = 0.8 * people / 150_000
    if scenario != "oldest_first":
        return {0: 150_000 * (scenario == "all_ages"), days.sum(): 0}
    starts = np.cumsum([0, *days[::-1]]).tolist()
    return dict(zip(starts, [*(150_000 * np.eye(17)[::-1]).tolist(), 0], strict=True))


def nimue(given, doses):
    """Four vaccine states: none, two weeks of waiting, and protected. Wards are one stay."""
    states, rates = range(4), given["rates"]
    course = ["S", "E1", "E2", "mild", "case1", "case2", "R"]
    infectious = {f"{c}_{v}": 1 for c in ("mild", "case1", "case2") for v in states}
    flows = {}
    constants = {"doses": {"schedule": doses}}
    for v in states:
        constants[f"admitted{v}"] = [row[v] for row in given["prob_hosp_by_vaccine_state"]]
        at_risk = given["beta"] * given["susceptibility_by_vaccine_state"][0][v]
        steps = {
            "infection": ("S", "E1", at_risk),
            "latency": ("E1", "E2", rates["gamma_E"]),
            "mild": ("E2", "mild", f"{rates['gamma_E']} * (1 - admitted{v})"),
            "case": ("E2", "case1", f"{rates['gamma_E']} * admitted{v}"),
            "recovery": ("mild", "R", rates["gamma_IMild"]),
            "worsening": ("case1", "case2", rates["gamma_ICase"]),
            "admission": ("case2", "H", rates["gamma_ICase"]),
            "discharge": ("H", "R", "(1 - dying) / stay"),
            "death": ("H", "D", "dying / stay"),
        }
        for name, (a, b, rate) in steps.items():
            flows[f"{name}_{v}"] = {"from": f"{a}_{v}", "to": f"{b}_{v}", "rate": rate}
        flows[f"infection_{v}"]["infectious"] = infectious
    for c in ("S", "E1", "E2", "R"):
        flows[f"dose_{c}"] = {"from": f"{c}_0", "to": f"{c}_1", "amount": "doses", "pool": "doses"}
    for c, v in ((c, v) for c in [*course, "H"] for v in (1, 2)):
        flows[f"wait_{c}_{v}"] = {"from": f"{c}_{v}", "to": f"{c}_{v + 1}", "rate": "1 / 7"}
    constants |= {key: given[key] for key in given if key.startswith("prob_") and "vacc" not in key}
    constants["dying"] = (
        "prob_severe * prob_severe_death + (1 - prob_severe) * prob_non_severe_death"
    )
    constants["stay"] = "prob_severe * 14 + (1 - prob_severe) * 9"
    compartments = [f"{c}_{v}" for c in [*course, "H", "D"] for v in states]
    return {"compartments": compartments, "flows": flows, "constants": constants}


@pytest.mark.parametrize("scenario", ["none", "all_ages", "oldest_first"])
def test_nimue(scenario, tmp_path):
    given = json.loads((PEERS / "nimue_inputs.json").read_text())
    people = np.array(given["population"], dtype=float)
    groups = dict(zip(Groups.from_limits(range(0, 85, 5)).labels, given["population"], strict=True))
    cube = solved(
        table(tmp_path, groups, np.array(given["mixing"]) * people),
        r0=None,
        **nimue(given, nimue_doses(scenario, people)),
        initial={"E1_0": given["initial_E1"]},
        days=364,
    )
    assert cube.basic_reproduction_number.item() == pytest.approx(2, rel=5e-3)
    theirs = pd.read_csv(PEERS / "nimue_results.csv").query("scenario == @scenario")
    theirs = theirs.set_index("days_elapsed")
    so_far = cube.incidence.cumsum("day")
    for column in ("infections", "admissions", "deaths", "doses"):
        ours = so_far.sel(flow=cube.flow.str.startswith(f"{column[:-1]}_")).sum("flow")
        # Deaths wait on the stay in hospital, which is simplified here.
        for day in (364,) if column == "deaths" else (119, 179, 364):
            found, expected = ours.sel(day=day).values, theirs.loc[day, column].to_numpy()
            # A group's doses stop on a date here, and at a coverage there: up to 1 % apart.
            if column == "doses":
                found, expected = found.sum(), expected.sum()
            assert found == pytest.approx(expected, rel=5e-3), (column, day)
