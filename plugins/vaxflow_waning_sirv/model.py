"""The model's class."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from vaxflow.plugin import Array, Case, Headline, Model, Outputs, Region, Values
from vaxflow_waning_sirv import outputs, summary
from vaxflow_waning_sirv.parameters import WaningParameters
from vaxflow_waning_sirv.system import System, unscaled_matrix

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

    from vaxflow.report import Figure


class WaningSirv(Model[WaningParameters]):
    """How fast must we keep vaccinating when immunity wanes?"""

    Parameters = WaningParameters
    assumptions = (
        "The vaccine is all-or-nothing: a dose protects fully or not at all.",
        "Doses are given at a constant rate, at random within a group, to the immune as well.",
        "Immunity wanes at a constant rate, and those who lose it are fully susceptible again.",
        "Rates hold R down in the long run. They do not stop an outbreak while coverage builds.",
        "Nobody is born, ages or dies, and contacts do not change.",
        "The strategies lower transmission; they take no account of who falls seriously ill.",
    )
    citation = (
        "Saldaña J, Scoglio C. Influence of heterogeneous age-group contact patterns on critical "
        "vaccination rates for herd immunity to SARS-CoV-2."
    )

    def next_generation_matrix(self, region: Region, parameters: WaningParameters) -> Array:
        return unscaled_matrix(region, parameters)

    def check(self, case: Case[WaningParameters]) -> None:
        System.of(case)

    def outputs(self, case: Case[WaningParameters]) -> Outputs:
        return outputs.outputs(case)

    def solve(self, case: Case[WaningParameters]) -> Values:
        from vaxflow_waning_sirv.solution import solve

        return solve(case)

    def draw_outputs(self, case: Case[WaningParameters]) -> Outputs:
        return outputs.draw_outputs(case)

    def evaluate(self, draw: Case[WaningParameters], solution: Values) -> Values:
        from vaxflow_waning_sirv.solution import evaluate

        return evaluate(draw, solution)

    def headline_variable(self, case: Case[WaningParameters]) -> str:
        return "critical_rate"

    def tables(self, cube: "xr.Dataset") -> Mapping[str, "pd.DataFrame"]:
        return summary.tables(cube)

    def headline(self, answer: "xr.Dataset", region_name: str) -> Headline:
        return summary.headline(answer, region_name)

    def figures(self, cube: "xr.Dataset") -> Sequence["Figure"]:
        from vaxflow_waning_sirv.figures import draw

        return draw(cube)
