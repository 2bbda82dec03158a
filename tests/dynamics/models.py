"""Small declarations that the tests share."""

import numpy as np

from vaxflow.dynamics import Declaration, Flow

PEOPLE = np.array([3000.0, 7000.0])
CONTACTS = np.array([[9.0, 3.5], [1.5, 4.0]])


def sir(recovery=0.25, flows=None, **rest):
    basic = {
        "infection": Flow("S", "I", infectious={"I": 1}),
        "recovery": Flow("I", "R", rate=recovery),
    }
    return Declaration(("S", "I", "R"), basic | (flows or {}), **{"initial": {"I": 1}} | rest)


def seir(flows=None, **rest):
    basic = {
        "infection": Flow("S", "E", infectious={"I": 1}),
        "onset": Flow("E", "I", rate=1 / 3),
        "recovery": Flow("I", "R", rate=1 / 5),
    }
    return Declaration(("S", "E", "I", "R"), basic | (flows or {}), **{"initial": {"I": 1}} | rest)
