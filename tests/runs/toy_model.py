"""A quick model that notes every case it solves, and misbehaves when a file tells it to."""

import os
import time
from pathlib import Path

import numpy as np

from vaxflow.plugin import Dimension, Model, Parameters, Positive, Share, Variable, parameter

OFFSET = 100


class ToyParameters(Parameters):
    efficacy: Share = parameter(0.9, description="Share protected.")
    days: Positive = parameter(5, description="Infectious period.", units="day")
    prices: Path | None = parameter(None, description="A folder of files, each with a price.")
    steps: int = parameter(0, description="Length of `noise`, which makes a table of its own.")


class Toy(Model):
    Parameters = ToyParameters

    def next_generation_matrix(self, region, parameters):
        return region.contacts * parameters.days

    def outputs(self, case):
        outputs = {
            "threshold": Variable("coverage needed", "1"),
            "cost": Variable("cost", "EUR", [Dimension.of_groups(case.region.groups)]),
        }
        if steps := case.parameters.steps:
            outputs["noise"] = Variable("noise", "1", [Dimension("step", range(steps), "step")])
        return outputs

    def solve(self, case):
        _obey(case.region.name)
        p = case.parameters
        price = sum(float(f.read_text()) for f in sorted(p.prices.iterdir())) if p.prices else 1
        values = {
            "threshold": (1 - 1 / case.r0) / p.efficacy,
            "cost": OFFSET + price * case.beta * case.region.contacts @ case.region.population,
        }
        if p.steps:
            values["noise"] = case.beta * np.random.default_rng(0).random(p.steps)
        with Path("solved.txt").open("a", encoding="utf-8") as file:
            file.write(f"{case.region.name}\n")
        return values


def _obey(region):
    if Path(f"raise-{region!a}").exists():
        raise ArithmeticError("no convergence at β")
    if Path("dawdle").exists():
        time.sleep(0.05)
    if Path("hold").exists():
        Path(f"held-{os.getpid()}").touch()
    while Path("hold").exists():
        time.sleep(0.02)
    if Path("meddle.py").exists():
        exec(Path("meddle.py").read_text())
