"""The figures of a dataset: who lives there, and who meets whom."""

from typing import TYPE_CHECKING

from vaxflow.errors import InputError
from vaxflow.plugin.presentation.figure import Figure
from vaxflow.report import charts

if TYPE_CHECKING:
    import xarray as xr


_TEXTS = """
population: Population pyramid
    Each group's share of the population. Groups can span different numbers of years.
contacts: Who meets whom
    A row shows how many people of each group one person meets in a day.
"""


def dataset_figures(dataset: "xr.Dataset") -> list[Figure]:
    """The population pyramid, and the contact matrix where there is one."""
    if "population" not in dataset:
        raise InputError("this is neither a study's cube nor a dataset. Open one of the results.")
    draw, groups = charts.Gallery(dataset, _TEXTS), charts.category(dataset, "group", "Group")
    upwards = charts.Field(groups.name, groups.title, order=list(groups.order)[::-1])
    spec = charts.bars(upwards, charts.Field("share", "Share of the population", ".1%"))
    spec["height"] = max(280, 13 * len(groups.order))
    spec["layer"][0]["encoding"]["tooltip"] += charts.Field("population", "People").tooltips()
    draw.add("population", spec, dataset[["population"]], ["group"], _with_shares)
    if "contacts" in dataset:
        spec = charts.heat_map(
            charts.category(dataset, "contact_group", "Group of the people met"),
            charts.category(dataset, "group", "Group of the person"),
            charts.number(dataset, "contacts", "Contacts a day", ".3~r", type="sqrt"),
        )
        draw.add("contacts", spec, dataset[["contacts"]], ["group", "contact_group"])
    return draw.figures


def _with_shares(block: "xr.Dataset") -> "xr.Dataset":
    return block.assign(share=block.population / block.population.sum("group"))
