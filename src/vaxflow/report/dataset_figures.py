"""The figures of a dataset: who lives there, and who meets whom."""

from typing import TYPE_CHECKING

from vaxflow.errors import InputError
from vaxflow.plugin.presentation.figure import Figure
from vaxflow.report import charts

if TYPE_CHECKING:
    import xarray as xr


def dataset_figures(dataset: "xr.Dataset") -> list[Figure]:
    """The population pyramid, and the contact matrix where there is one."""
    if "population" not in dataset:
        raise InputError("this is neither a study's cube nor a dataset. Open one of the results.")
    groups = charts.category(dataset, "group", "Group")
    found = [_pyramid(dataset[["population"]], groups)]
    if "contacts" in dataset:
        data = dataset[["contacts"]]
        found.append(
            Figure(
                "contacts",
                "Who meets whom",
                "A row shows how many people of each group one person meets in a day.",
                charts.heat_map(
                    charts.category(data, "contact_group", "Group of the people met"),
                    charts.category(data, "group", "Group of the person"),
                    charts.number(data, "contacts", "Contacts a day", ".3~r", type="sqrt"),
                ),
                data,
                ["group", "contact_group"],
            )
        )
    return found


def _pyramid(data: "xr.Dataset", groups: charts.Field) -> Figure:
    share = charts.Field("share", "Share of the population", ".1%")
    people = charts.Field("population", "People", ",.4~r")
    upwards = charts.Field(groups.name, groups.title, order=list(groups.order)[::-1])
    spec = charts.bars(upwards, share)
    spec["height"] = max(280, 13 * len(groups.order))
    spec["layer"][0]["encoding"]["tooltip"] += people.tooltips()
    return Figure(
        "population",
        "Population pyramid",
        "Each group's share of the population. Groups can span different numbers of years.",
        spec,
        data,
        ["group"],
        lambda block: block.assign(share=block.population / block.population.sum("group")),
    )
