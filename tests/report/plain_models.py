"""Models from a third party: one with no figures or headline, one with Altair's, one broken."""

import numpy as np

from vaxflow.plugin import Dimension, Model, Parameters, Share, Variable, parameter


class PlainParameters(Parameters):
    efficacy: Share = parameter(0.9, description="Efficacy against infection.")


class Plain(Model):
    Parameters = PlainParameters

    def next_generation_matrix(self, region, parameters):
        return region.contacts

    def outputs(self, case):
        group, day = Dimension.of_groups(case.region.groups), Dimension("day", range(5), "day")
        return {
            "needed": Variable("people to vaccinate", "person"),
            "contacts": Variable("contacts of one person", "1/day", [group]),
            "cases": Variable("cases in each generation", "1", [day, group]),
        }

    def solve(self, case):
        region = case.region
        return {
            "needed": region.population.sum() * (1 - 1 / case.r0) / case.parameters.efficacy,
            "contacts": region.contacts.sum(axis=1),
            "cases": np.outer(case.r0 ** np.arange(5), region.shares),
        }


class WithAltair(Plain):
    def figures(self, cube):
        import altair as alt

        from vaxflow.report import Figure

        bars = alt.Chart().mark_bar().encode(x="contacts:Q", y="group:N")
        numbers = bars.mark_text().encode(text=alt.Text("contacts:Q", format=".2f"))
        panels = alt.Chart().mark_line().encode(x="day:Q", y="cases:Q", column="group:N")
        return [
            Figure("own", "Contacts", "By group.", bars + numbers, cube[["contacts"]], ["group"]),
            Figure("panels", "Cases", "By group.", panels, cube[["cases"]], ["day", "group"]),
        ]


class Broken(Plain):
    def figures(self, cube):
        raise KeyError("no such variable")

    def headline(self, answer, region_name):
        raise ZeroDivisionError("nobody lives here")
