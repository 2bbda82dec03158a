"""Small studies of `compartmental`."""

import pandas as pd

import vaxflow

INFECTION = {"from": "S", "to": "I", "infectious": {"I": 1}}
RECOVERY = {"from": "I", "to": "R", "rate": "1 / stay"}
SIR = {
    "compartments": ["S", "I", "R"],
    "constants": {"stay": 4},
    "flows": {"infection": INFECTION, "recovery": RECOVERY},
    "initial": {"I": 1},
    "days": 200,
}
TOWN = {"0-17": 200, "18-59": 600, "60+": 200}
ITALY = {"source": "prem", "regions": ["ITA"], "age_groups": [0, 20, 60]}


def table(folder, people=TOWN, contacts=None, regions=("town",)):
    """A dataset with the same people in each region."""
    rows = [(region, *pair) for region in regions for pair in people.items()]
    keys = {"source": "table", "population": str(folder / "people.csv")}
    frame = pd.DataFrame(rows, columns=["region", "group", "population"])
    frame.to_csv(keys["population"], index=False)
    if contacts is not None:
        keys |= {"contacts": str(folder / "contacts.csv"), "rows": "participant"}
        pd.DataFrame(contacts, list(people), list(people)).to_csv(keys["contacts"])
    return keys


def config(dataset, r0=2, study=None, **parameters):
    keys = {"model": "compartmental", "dataset": "d", "r0": r0, "parameters": SIR | parameters}
    return {"datasets": {"d": dataset}, "studies": {"s": keys | (study or {})}}


def solved(dataset, r0=2, study=None, **parameters):
    return vaxflow.solve(config(dataset, r0, study, **parameters)).isel(region=0)


def with_flows(**flows):
    return {"flows": SIR["flows"] | flows}
