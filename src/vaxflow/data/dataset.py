"""The dataset: what every source returns, and every study reads."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from vaxflow.data.bands import overlap
from vaxflow.data.groups import Groups
from vaxflow.data.region import Array, Region
from vaxflow.errors import InputError, listing, located, suggestion
from vaxflow.labels.ages import age_ranges, canonical_groups, group_key
from vaxflow.labels.countries import match_regions
from vaxflow.tables.limits import check_limit


class _Layout(NamedTuple):
    dims: tuple[str, ...]
    long_name: str
    units: str


_MATRIX = ("group", "contact_group")
VARIABLES = {
    "population": _Layout(("region", "group"), "Population", "person"),
    "contacts": _Layout(
        ("region", *_MATRIX), "Daily contacts of one person of group with contact_group", "1/day"
    ),
    "contacts_by_setting": _Layout(
        ("region", "setting", *_MATRIX), "Daily contacts in each setting", "1/day"
    ),
    "contacts_draws": _Layout(
        ("region", "draw", *_MATRIX), "Daily contacts in each draw for evaluation", "1/day"
    ),
    "contacts_fitting_draws": _Layout(
        ("region", "fitting_draw", *_MATRIX), "Daily contacts in each draw for fitting", "1/day"
    ),
    "life_expectancy": _Layout(("region", "group"), "Mean remaining life expectancy", "year"),
    "fine_population": _Layout(
        ("region", "fine_group"), "Population at the finest known ages", "person"
    ),
    "fine_life_expectancy": _Layout(
        ("region", "fine_group"), "Mean remaining life expectancy at the finest known ages", "year"
    ),
}
_COORDINATES = {
    "region": "Region",
    "region_name": "Name of the region",
    "group": "Group",
    "contact_group": "Group of the person contacted",
    "fine_group": "Finest known age group",
    "setting": "Setting of the contact",
    "draw": "Draw for evaluation",
    "fitting_draw": "Draw for fitting",
}


def labels_of(dataset: xr.Dataset, dim: str) -> list[str]:
    """A coordinate as a list of text."""
    return [str(label) for label in dataset[dim].to_numpy()]


def with_remarks(dataset: xr.Dataset, kind: str, remarks: Sequence[str]) -> xr.Dataset:
    """Add lines to the attribute `notes` or `warnings`, each line once."""
    lines = dict.fromkeys([*str(dataset.attrs.get(kind, "")).splitlines(), *remarks])
    return dataset.assign_attrs({kind: "\n".join(lines)}) if lines else dataset


def with_remarks_of(dataset: xr.Dataset, *others: xr.Dataset | xr.DataArray) -> xr.Dataset:
    """Add the `notes` and `warnings` of what else went into a dataset."""
    for kind in ("notes", "warnings"):
        lines = [line for other in others for line in other.attrs.get(kind, "").splitlines()]
        dataset = with_remarks(dataset, kind, lines)
    return dataset


def finish_dataset(dataset: xr.Dataset) -> xr.Dataset:
    """Check what a source returned, and put it in the one form that studies rely on."""
    dataset = checked_and_ordered(dataset)
    variables = {}
    for name, values in arrays_of(dataset).items():
        dims, long_name, units = VARIABLES[name]
        # Adding zero turns -0.0 into 0.0, so that equal values have equal bytes.
        values = np.asarray(values, order="C") + 0.0
        variables[name] = xr.Variable(dims, values, {"long_name": long_name, "units": units})
    names = [name for name in _COORDINATES if name in dataset.coords or name in dataset.dims]
    names += sorted(str(name) for name in dataset.coords if name not in _COORDINATES)
    coordinates = {name: _coordinate(dataset[name], name) for name in names}
    finished = xr.Dataset(variables, coordinates, dict(sorted(dataset.attrs.items())))
    _check_values(finished)
    return finished


def checked_and_ordered(dataset: xr.Dataset) -> xr.Dataset:
    """The part of `finish_dataset` that must come before regrouping, which would hide faults."""
    _check_layout(dataset)
    dataset = _in_canonical_order(dataset)
    _check_numbers(dataset)
    return dataset


def select_regions(dataset: xr.Dataset, wanted: Sequence[str]) -> xr.Dataset:
    """The regions that `wanted` names, in that order, under the dataset's own labels."""
    _check_layout(dataset)
    labels = labels_of(dataset, "region")
    position = {label: i for i, label in enumerate(labels)}
    return dataset.isel(region=[position[label] for label in match_regions(wanted, labels)])


def arrays_of(dataset: xr.Dataset) -> dict[str, Array]:
    """Each variable's values, with its dimensions in their usual order."""
    present = ((name, layout.dims) for name, layout in VARIABLES.items() if name in dataset)
    return {name: np.asarray(dataset[name].transpose(*dims), np.float64) for name, dims in present}


def regions_of(dataset: xr.Dataset) -> list[Region]:
    """Every region of a finished dataset."""
    arrays = {name: a for name, a in arrays_of(dataset).items() if not name.endswith("_draws")}
    groups = Groups(tuple(labels_of(dataset, "group")))
    fine = Groups(tuple(labels_of(dataset, "fine_group"))) if "fine_population" in arrays else None
    settings = labels_of(dataset, "setting") if "contacts_by_setting" in arrays else []
    regions = []
    for i, label in enumerate(labels_of(dataset, "region")):
        # Copies: a view's strides and alignment would depend on the other regions.
        own = {name: np.array(values[i], order="C") for name, values in arrays.items()}
        regions.append(
            Region(
                name=label,
                groups=groups,
                population=own["population"],
                contact_matrix=own.get("contacts"),
                contacts_by_setting=dict(
                    zip(settings, own.get("contacts_by_setting", ()), strict=True)
                ),
                life_expectancy=own.get("life_expectancy"),
                fine_groups=fine,
                fine_population=own.get("fine_population"),
            )
        )
    return regions


def _coordinate(given: xr.DataArray, name: str) -> xr.Variable:
    values: Any = given.to_numpy()
    if values.dtype.kind in "OUST" or name in ("region", "setting"):
        # Objects, because a fixed width would depend on the longest label.
        values = np.array([str(v) for v in values.ravel()], dtype=object).reshape(values.shape)
    long_name = _COORDINATES.get(name, name.replace("_", " ").capitalize())
    return xr.Variable(given.dims, values, {"long_name": long_name, "units": "1", **given.attrs})


def _check_layout(dataset: xr.Dataset) -> None:
    if "population" not in dataset:
        raise InputError("the source gave no `population`, which every dataset needs.")
    for name, variable in dataset.data_vars.items():
        if name not in VARIABLES:
            raise InputError(
                f"the source gave the unknown variable '{name}'. {suggestion(str(name), VARIABLES)}"
            )
        dims = VARIABLES[str(name)].dims
        if set(variable.dims) != set(dims) or variable.dtype.kind not in "fiu":
            raise InputError(f"the source's `{name}` must hold numbers by {', '.join(dims)}.")
        check_limit("values in a variable", variable.size)
        needed = "contacts" if str(name).startswith("contacts_") else "population"
        needed = "fine_population" if name == "fine_life_expectancy" else needed
        if needed not in dataset:
            raise InputError(f"the source gave `{name}` without `{needed}`.")
    check_limit("regions", dataset.sizes["region"])
    check_limit("groups", dataset.sizes["group"])
    for dim in ("region", "group", "contact_group", "fine_group", "setting"):
        if dim not in dataset.dims:
            continue
        labels = labels_of(dataset, dim)
        if dim not in dataset.coords or not labels or not all(labels):
            raise InputError(f"the source must give one `{dim}` or more, each with a label.")
        if repeated := [label for label, count in Counter(labels).items() if count > 1]:
            raise InputError(f"the {dim} '{repeated[0]}' occurs twice. Keep one.")


def _in_canonical_order(dataset: xr.Dataset) -> xr.Dataset:
    for dim in ("group", "contact_group", "fine_group"):
        if dim in dataset.dims:
            typed = labels_of(dataset, dim)
            groups, positions = canonical_groups(typed)
            if len(groups) < len(typed):
                raise InputError(f"two of {listing(typed)} are the same {dim}. Keep one.")
            if groups != typed:
                dataset = dataset.isel({dim: np.argsort(positions)}).assign_coords({dim: groups})
    if "contact_group" not in dataset.dims:
        return dataset
    rows, columns = labels_of(dataset, "group"), labels_of(dataset, "contact_group")
    if rows == columns:
        return dataset
    position = {group_key(label): i for i, label in enumerate(columns)}
    if set(position) != set(map(group_key, rows)):
        raise InputError(
            f"the groups are {listing(rows)}, but the contact groups are {listing(columns)}. "
            "They must be the same."
        )
    order = [position[group_key(label)] for label in rows]
    return dataset.isel(contact_group=order).assign_coords(contact_group=rows)


def _place(variable: xr.DataArray, wrong: Any) -> str:
    index = np.unravel_index(np.argmax(wrong), wrong.shape)
    pairs = zip(variable.dims, index, strict=False)
    return ", ".join(f"{dim} '{variable[dim].to_numpy()[i]}'" for dim, i in pairs)


def _check_numbers(dataset: xr.Dataset) -> None:
    for name, variable in dataset.items():
        values = variable.to_numpy()
        if (wrong := ~(np.isfinite(values) & (values >= 0))).any():
            raise InputError(
                f"`{name}` at {_place(variable, wrong)} is {values[wrong][0]:g}. "
                "It must be a finite number, 0 or more."
            )


def _check_values(dataset: xr.Dataset) -> None:
    population = dataset["population"].to_numpy()
    if (population == 0).any():
        raise InputError(
            f"{_place(dataset['population'], population == 0)} is empty: its population is 0. "
            "Merge it with a neighbour (`age_groups`), or leave it out."
        )
    if "contacts" in dataset and (silent := ~dataset["contacts"].to_numpy().any(axis=(1, 2))).any():
        raise InputError(
            f"every contact of {_place(dataset['contacts'], silent)} is 0, so there "
            "can be no transmission. Check its matrix, or leave the region out."
        )
    if "fine_population" in dataset:
        with located("fine_population"):
            _check_fine_population(dataset, population)


def _check_fine_population(dataset: xr.Dataset, population: Array) -> None:
    fine = age_ranges(labels_of(dataset, "fine_group"))
    groups = age_ranges(labels_of(dataset, "group"))
    if fine is None or groups is None:
        raise InputError("both it and the population must be by age.")
    summed = overlap(fine, groups).spread(dataset["fine_population"].to_numpy())
    # A group that cuts a fine band may rest on a better split than ours.
    edges = {edge for band in fine for edge in band}
    whole = [edges.issuperset(band) for band in groups]
    if not np.allclose(summed[:, whole], population[:, whole], rtol=1e-6, atol=0):
        raise InputError("it does not add up to the population.")
