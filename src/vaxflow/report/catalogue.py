"""All the figures of a cube or a dataset."""

import json
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from vaxflow.errors import PluginError
from vaxflow.report import charts, labels
from vaxflow.report.figure import Figure

if TYPE_CHECKING:
    import xarray as xr


def figures(cube: "xr.Dataset") -> dict[str, Figure]:
    """The figures that the report shows for a study's cube or for a dataset, by name."""
    from vaxflow.registry import load_model
    from vaxflow.report.dataset_figures import dataset_figures
    from vaxflow.report.defaults import default_figures, driver_figures

    if "model" not in cube.attrs:
        return {figure.name: figure for figure in dataset_figures(cube)}
    model = str(cube.attrs["model"])
    own = list(load_model(model).figures(cube)) or default_figures(cube)
    start, note = starting_point(cube), str(cube.attrs.get("description", ""))
    found: dict[str, Figure] = {}
    for figure in (*own, *driver_figures(_named_as_in(own, cube))):
        if not isinstance(figure, Figure) or figure.name in found:
            raise PluginError(
                f"the model '{model}' must return vaxflow.report.Figure objects "
                f"with distinct names, not {figure!r}."
            )
        found[figure.name] = replace(
            figure, start={**start, **figure.start}, note=f"{note} {figure.note}".strip()
        )
    return found


def _named_as_in(drawn: list[Figure], cube: "xr.Dataset") -> "xr.Dataset":
    """The cube with the words for labels that a model's figures use."""
    names: dict[str, dict[Any, str]] = {}
    for data in (figure.data for figure in drawn if isinstance(figure, Figure)):
        for d in map(str, data.dims):
            if f"{d}_name" in data.coords and f"{d}_name" not in cube.coords:
                pairs = zip(labels.values(data, d), labels.names(data, d), strict=True)
                names.setdefault(d, {}).update(pairs)
    return charts.named(cube, **names)


def starting_point(cube: "xr.Dataset") -> dict[str, Any]:
    """The point of the sweep to show first: the study's own values, where the sweep has them."""
    base = json.loads(cube.attrs.get("parameters", "{}"))
    base["r0"] = json.loads(cube.attrs.get("study", "{}")).get("r0")
    point = {}
    for name in labels.swept(cube):
        own: Any = base
        for key in name.split("."):
            own = own.get(key) if isinstance(own, dict) else None
        known = labels.values(cube, name)
        middle = 0 if isinstance(known[0], str) else (len(known) - 1) // 2
        found = labels.find(cube, name, own) if own is not None else None
        point[name] = known[middle if found is None else found]
    return point
