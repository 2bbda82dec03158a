"""Joining contacts to a population by their labels."""

from collections.abc import Sequence

import xarray as xr

from vaxflow.data.bands import cuts
from vaxflow.data.dataset import labels_of, with_remarks, with_remarks_of
from vaxflow.data.reciprocity import looks_transposed
from vaxflow.data.regroup import regroup_to
from vaxflow.errors import InputError, listing
from vaxflow.labels.ages import age_ranges, group_key

_WIDEST_EVEN_BAND = 5


def join_tables(contacts: xr.Dataset, population: xr.Dataset, *, split: bool = False) -> xr.Dataset:
    """One dataset in the groups of the contacts. Both hold the same regions in the same order.

    A finer population is summed. Its bands of over five years are cut only where `split` allows.
    """
    if "group" not in contacts.coords:
        contacts = _labelled_as(contacts, labels_of(population, "group"))
    wanted, given = labels_of(contacts, "group"), labels_of(population, "group")
    position = {group_key(label): i for i, label in enumerate(wanted)}
    if set(position) == set(map(group_key, given)):
        order = [position[group_key(label)] for label in given]
        contacts = contacts.isel(group=order, contact_group=order)
        contacts = contacts.assign_coords(group=given, contact_group=given)
    else:
        population = _in_groups(population, wanted, split)
    if "region" in contacts.coords:
        population = population.assign_coords(region=labels_of(contacts, "region"))
    dataset = population.merge(contacts, join="exact", compat="equals", combine_attrs="drop")
    return with_remarks_of(dataset.assign_attrs(contacts.attrs | population.attrs), contacts)


def transposed_regions(dataset: xr.Dataset) -> list[str]:
    """The regions whose matrix is much further from reciprocal than its transpose."""
    columns = (labels_of(dataset, "region"), *(dataset[v].data for v in ("contacts", "population")))
    return [label for label, *own in zip(*columns, strict=True) if looks_transposed(*own)]


def warn_if_transposed(dataset: xr.Dataset) -> xr.Dataset:
    """Add a warning that names the regions whose matrix looks transposed."""
    suspect = transposed_regions(dataset)
    warning = (
        f"The contacts of {listing(suspect)} may be transposed: the transpose is much closer to "
        "reciprocal than the matrix as read. Check `rows`, and the population."
    )
    return with_remarks(dataset, "warnings", [warning] if suspect else [])


def _labelled_as(contacts: xr.Dataset, groups: list[str]) -> xr.Dataset:
    if contacts.sizes["group"] != len(groups):
        raise InputError(
            f"the matrix has {contacts.sizes['group']} groups and no labels, but the population "
            f"has {len(groups)}: {listing(groups)}. Label the matrix, or give `matrix_groups`."
        )
    warning = (
        f"The matrix has no labels, so it is taken to have the population's groups: "
        f"{listing(groups)}. Give `matrix_groups` to declare them."
    )
    contacts = with_remarks(contacts, "warnings", [warning])
    return contacts.assign_coords(group=groups, contact_group=groups)


def _in_groups(population: xr.Dataset, wanted: Sequence[str], split: bool) -> xr.Dataset:
    given = labels_of(population, "group")
    new, old = age_ranges(wanted), age_ranges(given)
    advice = "Use the same groups in both."
    if new and old and old[0][0] <= new[0][0] and old[-1][1] >= new[-1][1]:
        rough = any(high - low > _WIDEST_EVEN_BAND for low, high in cuts(old, new))
        partial = new[0][0] > old[0][0] or new[-1][1] < old[-1][1]
        if split or not (rough or partial):
            return regroup_to(population, new)
        advice = (
            "Use the same groups in both, or a population by finer ages. Or set `age_groups`, "
            "which splits the population's groups and leaves out ages that have no contacts."
        )
    raise InputError(
        f"the groups differ: the contacts are for {listing(wanted)}, "
        f"but the population is for {listing(given)}. {advice}"
    )
