"""Bad input is refused by name, before anything is solved."""

import pytest

import vaxflow
from tests.compartmental.cases import INFECTION, RECOVERY, config, table, with_flows
from vaxflow import InputError


def recovery(**keys):
    return with_flows(recovery=RECOVERY | keys)


def stay(value):
    return {"constants": {"stay": value}}


UNIFORM = {"distribution": "uniform", "low": 1, "high": 2}
REFUSED = [
    (recovery(to="Z"), "flows.recovery: 'Z' is not a compartment"),
    (with_flows(infection=INFECTION | {"infectious": {"J": 1}}), "flows.infection: 'J' is not a"),
    ({"initial": {"i": 1}}, "initial: 'i' is not a compartment. Did you mean 'I'"),
    ({"compartments": ["S", "I", "R", "I"]}, "'I' is there twice"),
    (recovery(rate="1 / sty"), "flows.recovery.rate: 'sty' is not a constant. Did you mean 'stay'"),
    (recovery(rate=-1), "flows.recovery.rate: it is -1"),
    (recovery(rate="0.1 - day / 1000"), r"flows.recovery.rate: it is -\S+ on day 10\d"),
    (recovery(rate=True), "flows.recovery.rate: should be a number"),
    (recovery(rate="stay.real"), "flows.recovery.rate: 'stay.real' is not allowed"),
    (recovery(rate="1 + " * 300 + "1"), "flows.recovery.rate: .* characters at most"),
    (recovery(rate=None), "flows.recovery: it needs a `rate`"),
    (recovery(form="I"), "flows.recovery.form: unknown key. Did you mean 'from'"),
    (recovery(rate=0), "ever leaves the infection from 'I'"),
    ({"flows": {"infection": INFECTION}}, "ever leaves the infection from 'I'"),
    ({"flows": {"recovery": RECOVERY}}, "r0.* infection flow"),
    ({"initial": {"I": [201, 0, 0]}}, "201 people in group 0-17, which has 200"),
    ({"initial_share": {"R": 30}}, "`initial_share` place .* 0-17"),
    ({"initial_share": {"S": 0.3}}, "initial_share.S: 419.4 people in group 18-59 are not placed"),
    ({"initial": {"S": 99, "I": 1}}, "initial.S: 540 people in group 18-59 are not placed"),
    ({"initial": {"R": 1}}, "initial: there is no first case. Put one in I"),
    ({"r0": None, "compartments": ["R", "S", "I"]}, "compartments: .* List 'S' first"),
    (with_flows(b={"to": "S", "rate": 1e30}), "flows.b.rate: .* from 0 to 10,000,000,000"),
    (with_flows(v={"from": "S", "to": "R", "amount": 9, "rate": 0.5}), "v: give `amount` or"),
    ({"constants": {"stay": 4, "lambda": 1}}, "'lambda' has a meaning already"),
    ({"constants": {"stay": 4, "\u00b5": 1, "\u03bc": 2}}, "'.' has a meaning already"),
    ({"constants": {"stay": 4, "stay-1": 1}}, "'stay-1' must be a letter, then"),
    ({"initial": {"I": [1, 0]}}, "initial.I: 2 values for 3 groups"),
    (stay(0), "flows.recovery.rate: it is inf"),
    (stay("stay + 1"), "'stay' is defined by itself"),
    (stay({"0-17": 4}), "constants.stay: no value for 18-59, 60+"),
    (stay({"schedule": {40: 4}}), "constants.stay: its schedule starts on day 40"),
    (stay({"schedule": {"2024-01-01": 4}}), "constants.stay: .* needs `start_date`"),
    (stay({"schedule": {"01/02/2024": 4}}), "constants.stay.schedule.* year-month-day"),
    ({"start_date": 20260301}, "start_date: should be a date as year-month-day"),
    (stay({"schedule": {0: 4, "2024-01-01": 3}}) | {"start_date": "2024-01-01"}, "are the same"),
    ({"constants": {"stay": 4, "population": 9}}, "'population' is each group's size"),
    ({"contact_scale": {"school": 0}}, "contact_scale: the dataset has no setting 'school'"),
    ({"contact_scale": -1}, "contact_scale.*: it is -1"),
    (
        {"contact_periods": {"p": {"start_day": 9, "end_day": 3, "scale": 0}}},
        "p: end_day is before",
    ),
    ({"days": 10**6}, "days: .* 36500"),
    ({"replicates": 10**9}, "replicates: .* 100000"),
    ({"replicates": 10**5, "days": 36_500}, "replicates: times the days"),
    ({"study": {"sweep": {"constants.sty": [1, 2]}}}, "constants.sty: .* nothing uses it"),
    (
        {"study": {"uncertainty": {"draws": 2, "parameters": {"constants.sty": UNIFORM}}}},
        "constants.sty: .* nothing uses it",
    ),
    ({"study": {"sweep": {"flows.recovery.to": ["R", "S"]}}}, "the sweep changes .*flow_to"),
]


@pytest.mark.parametrize(("keys", "message"), REFUSED, ids=[message for _, message in REFUSED])
def test_refused(town, keys, message):
    # A failure during a solve would be a SolveError.
    with pytest.raises(InputError, match=message):
        vaxflow.solve(config(town, **keys))


@pytest.mark.parametrize(
    ("keys", "key"),
    [
        ({"initial": {"I": 1, "R": 500}}, "initial.R"),
        (with_flows(doses={"from": "S", "to": "R", "amount": 5}), "flows.doses.amount"),
        (
            with_flows(doses={"from": "S", "to": "R", "amount": "n / 7"})
            | {"constants": {"stay": 4, "n": 5}},
            "constants.n",
        ),
    ],
)
def test_one_count_is_not_given_to_several_regions(tmp_path, keys, key):
    towns = table(tmp_path, regions="ab")
    with pytest.raises(InputError, match=f"{key}: a count belongs to one region"):
        vaxflow.solve(config(towns, **keys))
    own = {"region_parameters": {"a": {key: 1}, "b": {key: 2}}}
    a, b = vaxflow.solve(config(towns, study=own, **keys)).outbreak_size.values
    assert a > b
