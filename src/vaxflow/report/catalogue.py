"""All the figures of a cube or a dataset."""

import json
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from vaxflow.errors import PluginError
from vaxflow.report import labels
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
    for figure in (*own, *driver_figures(cube)):
        if not isinstance(figure, Figure) or figure.name in found:
            raise PluginError(
                f"the model '{model}' must return vaxflow.report.Figure objects "
                f"with distinct names, not {figure!r}."
            )
        found[figure.name] = replace(
            figure, start={**start, **figure.start}, note=f"{note} {figure.note}".strip()
        )
    return found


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
