"""Regrouping ages, so that people and their total contacts are conserved."""

from collections.abc import Sequence
from itertools import pairwise
from math import inf

import numpy as np
import xarray as xr

from vaxflow.data.bands import LAST_AGE, Overlap, cuts, overlap
from vaxflow.data.dataset import (
    VARIABLES,
    arrays_of,
    checked_and_ordered,
    finish_dataset,
    labels_of,
    with_remarks,
)
from vaxflow.data.region import Array
from vaxflow.errors import InputError, listing
from vaxflow.labels.ages import Range, age_label, require_ages


def regroup_ages(dataset: xr.Dataset, limits: Sequence[int]) -> xr.Dataset:
    """The dataset in age groups with these lower limits. The last ends where the data end."""
    dataset = checked_and_ordered(dataset)
    old = require_ages(labels_of(dataset, "group"), "regrouping")
    start, end = old[0][0], old[-1][1]
    if limits[0] < start or limits[-1] >= end:
        raise InputError(
            f"the age limits {listing(limits)} go beyond the data, which cover the ages "
            f"{age_label(start, end)}. Keep the limits inside them."
        )
    new = list(pairwise([*limits, end]))
    return dataset if new == old else finish_dataset(regroup_to(dataset, new))


def regroup_to(dataset: xr.Dataset, new: Sequence[Range]) -> xr.Dataset:
    """A dataset whose ages are in order, in the groups `new`, which lie within them."""
    old = require_ages(labels_of(dataset, "group"), "regrouping")
    if old == list(new):
        return dataset
    arrays, fine = arrays_of(dataset), old
    if "fine_population" in arrays:
        fine = require_ages(labels_of(dataset, "fine_group"), "fine_population")
    fine_people = arrays.get("fine_population", arrays["population"])
    parts = overlap(old, new)
    shares = _shares(parts, old, fine, fine_people)
    people = arrays["population"][:, parts.old] * shares
    merge = overlap(parts.pieces, new)
    population = merge.spread(people)
    result = {"population": population}
    total = population[:, parts.new]
    weights = np.divide(people, total, out=np.zeros_like(people), where=total > 0)
    for name, values in arrays.items():
        if name.startswith("contacts"):
            result[name] = _regroup_contacts(values, parts, weights, shares)
    if "fine_life_expectancy" in arrays:
        years = arrays["fine_life_expectancy"]
        result["life_expectancy"] = overlap(fine, new).mean(years, fine_people)
    elif "life_expectancy" in arrays:
        result["life_expectancy"] = merge.mean(arrays["life_expectancy"][:, parts.old], people)

    labels = [age_label(*band) for band in new]
    coordinates = {"group": labels} | ({"contact_group": labels} if "contacts" in arrays else {})
    kept = overlap(fine, [(new[0][0], new[-1][1])])
    if kept.pieces != list(new):
        coordinates["fine_group"] = [age_label(*band) for band in kept.pieces]
        result["fine_population"] = fine_people[:, kept.old] * kept.shares
        source = "fine_life_expectancy" if "fine_population" in arrays else "life_expectancy"
        if source in arrays:
            result["fine_life_expectancy"] = arrays[source][:, kept.old]
    by_age = [dim for dim in ("group", "contact_group", "fine_group") if dim in dataset.dims]
    regrouped = dataset.drop_dims(by_age).assign_coords(coordinates)
    regrouped = regrouped.assign({name: (VARIABLES[name].dims, v) for name, v in result.items()})
    return _with_assumptions(regrouped, old, fine, new)


def _shares(parts: Overlap, old: list[Range], fine: list[Range], fine_people: Array) -> Array:
    """Each piece's share of its old group, by region, from the finest known ages."""
    inside = overlap(fine, parts.pieces).spread(fine_people)
    whole = overlap(fine, old).spread(fine_people)[:, parts.old]
    shares: Array = np.divide(inside, whole, out=np.zeros_like(inside), where=whole > 0)
    shares[:, [piece in old for piece in parts.pieces]] = 1.0
    return shares


def _regroup_contacts(contacts: Array, parts: Overlap, weights: Array, shares: Array) -> Array:
    """Average the rows by their people, and add up the columns by their shares."""
    by_region = (slice(None), *[None] * (contacts.ndim - 2))
    rows = np.zeros((*contacts.shape[:-2], parts.size, contacts.shape[-1]))
    result = np.zeros((*contacts.shape[:-2], parts.size, parts.size))
    for k, (i, j) in enumerate(zip(parts.old, parts.new, strict=True)):
        rows[..., j, :] += contacts[..., i, :] * weights[:, k][by_region]
    for k, (i, j) in enumerate(zip(parts.old, parts.new, strict=True)):
        result[..., j] += rows[..., i] * shares[:, k][by_region]
    return result


def _with_assumptions(
    dataset: xr.Dataset, old: list[Range], fine: list[Range], new: Sequence[Range]
) -> xr.Dataset:
    def split(band: Range, edges: list[float]) -> str:
        return f"{age_label(*band)} is split at {listing(f'{edge:.0f}' for edge in edges)}"

    notes, warnings = [], []
    for low, high in ((old[0][0], new[0][0]), (new[-1][1], old[-1][1])):
        if low < high:
            also = ", and so are all contacts with them" if "contacts" in dataset else ""
            notes.append(f"People aged {age_label(low, high)} are left out{also}.")
    for band, edges in cuts(fine, new).items():
        if band[1] < inf:
            notes.append(
                f"The population of {split(band, edges)}, "
                "assuming equally many people in each year of age."
            )
        else:
            warnings.append(
                f"The population of {split(band, edges)}, assuming that its numbers fall in a "
                f"straight line to zero at age {LAST_AGE}. A population with finer ages is better."
            )
    if "contacts" in dataset:
        notes += [
            f"The contact group {split(band, edges)}, assuming that its parts have the same "
            "contacts per person, and are contacted in proportion to their size."
            for band, edges in cuts(old, new).items()
        ]
    if "life_expectancy" in dataset:
        notes += [
            f"The parts of {age_label(*band)} are given the same life expectancy."
            for band in cuts(fine if "fine_life_expectancy" in dataset else old, new)
        ]
    return with_remarks(with_remarks(dataset, "notes", notes), "warnings", warnings)
