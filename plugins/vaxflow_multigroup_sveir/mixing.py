"""The next-generation matrix, from any of the three ways to give the mixing."""

import numpy as np

from vaxflow.plugin import Array, Groups, InputError, Region
from vaxflow_multigroup_sveir.parameters import SveirParameters

_KEY = "next_generation_matrix"


def unscaled_matrix(region: Region, parameters: SveirParameters) -> Array:
    """The next-generation matrix at β = 1."""
    groups = region.groups
    if parameters.next_generation_matrix is not None:
        return _given_matrix(groups, parameters)
    if parameters.activity is not None:
        contacts = _preferred_mixing(
            groups.values(parameters.activity, "activity"),
            groups.values(parameters.within_group_mixing, "within_group_mixing"),
            region.shares,
        )
    elif region.contact_matrix is not None:
        contacts = region.contact_matrix
    else:
        raise InputError(
            "nothing says how groups mix. "
            f"Give the dataset `contacts`, or set `activity` or `{_KEY}`."
        )
    if parameters.transmission_probability is not None:
        risk = groups.values(parameters.transmission_probability, "transmission_probability")
        contacts = risk[:, None] * contacts
    return contacts * days_transmitting(groups, parameters)


def days_transmitting(groups: Groups, parameters: SveirParameters) -> Array:
    """The infectious days that one infection brings on average, allowing for deaths."""
    onset, recovery, death = (
        1 / groups.values(getattr(parameters, key), key)
        for key in ("latent_days", "infectious_days", "lifespan_days")
    )
    return onset / ((onset + death) * (recovery + death))


def _preferred_mixing(activity: Array, kept: Array, shares: Array) -> Array:
    """Daily contacts, where what groups do not keep to themselves mixes proportionately."""
    offered = (1 - kept) * activity
    partners = offered * shares / (offered @ shares or 1.0)
    return np.diag(kept * activity) + np.outer(offered, partners)


def _given_matrix(groups: Groups, parameters: SveirParameters) -> Array:
    given = parameters.next_generation_matrix or []
    if isinstance(given, dict):
        position = groups.values({label: k for k, label in enumerate(given)}, _KEY)
        rows = [list(given.values())[int(k)] for k in position]
    elif len(rows := given) != len(groups):
        raise InputError(
            f"{_KEY}: {len(rows)} rows for {len(groups)} groups. Give a row for each group."
        )
    matrix = []
    for label, row in zip(groups.labels, rows, strict=True):
        key = f"{_KEY}, row {label}"
        if isinstance(row, list) and len(row) != len(groups):
            raise InputError(
                f"{key}: {len(row)} values for {len(groups)} groups. Give one for each."
            )
        matrix.append(groups.values(row, key))
    return np.array(matrix)
