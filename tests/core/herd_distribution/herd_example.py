"""A stranger's models, whose every answer has a closed form."""

import numpy as np

from vaxflow.plugin import (
    ByGroup,
    Dimension,
    Label,
    Model,
    Number,
    Parameters,
    Positive,
    Share,
    Variable,
    parameter,
)


class Vaccine(Parameters):
    price: ByGroup[Number] = parameter(1, description="The price of a dose.", units="EUR")
    doses: Positive = parameter(1, description="Doses in a course.")


class HerdParameters(Parameters):
    days: ByGroup[Positive] = parameter(5, description="Infectious period.", units="day")
    efficacy: Share = parameter(1, description="Share protected.")
    vaccines: dict[Label, Vaccine] = parameter({"a": {}}, description="Vaccines by name.")
    stock: Number = parameter(0, description="Doses in store.", units="dose")
    horizon: int = parameter(2, description="Length of `step`.")
    fault: str = parameter("", description="A way to break the interface.")


class Herd(Model):
    """The textbook threshold."""

    Parameters = HerdParameters

    def next_generation_matrix(self, region, parameters):
        return region.contacts * region.groups.values(parameters.days, "days")

    def counts(self, parameters):
        return ["stock"] if parameters.stock else []

    def outputs(self, case):
        group = Dimension.of_groups(case.region.groups)
        step = Dimension("step", range(case.parameters.horizon), "step")
        return {
            "threshold": Variable("coverage needed", "1", nan_is_infinite=True),
            "feasible": Variable("whether it can be reached", "1", dtype="bool"),
            "verdict": Variable("the answer in a word", "1", dtype="str"),
            "cost": Variable("price of all courses", "EUR", [group]),
            "growth": Variable("cases in each generation", "1", [step]),
        }

    def solve(self, case):
        p = case.parameters
        needed = max(0, 1 - 1 / case.r0) / p.efficacy
        if needed > 1:
            case.warn("Full coverage is not enough.")
        values = {
            "threshold": needed if needed <= 1 else np.nan,
            "feasible": needed <= 1,
            "verdict": "reachable" if needed <= 1 else "=never",
            "cost": sum(
                case.region.groups.values(v.price, "price") * v.doses for v in p.vaccines.values()
            ),
            "growth": case.r0 ** np.arange(p.horizon),
        }
        if p.fault == "shape":
            values["cost"] = 1.0
        if p.fault == "missing":
            del values["cost"]
        if p.fault == "nan":
            values["threshold"] = np.nan
        if p.fault == "masked":
            values["cost"] = np.ma.masked_array(values["cost"], [True, False])
        return values


class HerdPlan(Herd):
    """Plans for the worst draw that it is shown."""

    def outputs(self, case):
        return {"plan": Variable("coverage planned", "1")}

    def solve(self, case):
        return {"plan": 1 - 1 / case.r0}

    def solve_across(self, case, draws):
        return {"plan": 1 - 1 / max(draw.r0 for draw in draws)}

    def draw_outputs(self, case):
        return {"r": Variable("R under the plan", "1")}

    def evaluate(self, draw, solution):
        return {"r": draw.r0 * (1 - solution["plan"])}
