"""Reciprocity: group i has as many contacts with group j, in total, as j has with i."""

import numpy as np
import xarray as xr

from vaxflow.data.dataset import VARIABLES
from vaxflow.data.region import Array

# The transpose is suspected where it leaves under half as many contacts unmatched.
_MUCH_CLOSER = 0.5
_NEGLIGIBLE = 0.01


def make_reciprocal(dataset: xr.Dataset) -> xr.Dataset:
    """Replace every matrix's `c[i, j]` by `(c[i, j] N[i] + c[j, i] N[j]) / (2 N[i])`."""
    population = dataset["population"].transpose("region", "group").to_numpy()
    balanced = {}
    for name, layout in VARIABLES.items():
        if name in dataset and "contact_group" in layout.dims:
            contacts = dataset[name].transpose(*layout.dims).to_numpy()
            people = population.reshape(len(population), *[1] * (contacts.ndim - 3), -1, 1)
            totals = contacts * people
            both = totals + totals.swapaxes(-1, -2)
            values = np.divide(both, 2 * people, out=np.zeros(both.shape), where=people > 0)
            balanced[name] = (layout.dims, values)
    return dataset.assign(balanced)


def looks_transposed(contacts: Array, population: Array) -> bool:
    """Whether one region's transpose is much closer to reciprocal than its matrix."""
    as_read = _imbalance(contacts, population)
    return as_read > _NEGLIGIBLE and _imbalance(contacts.T, population) < _MUCH_CLOSER * as_read


def _imbalance(contacts: Array, population: Array) -> float:
    """The share of contacts between different groups that the other side does not report."""
    totals = contacts * population[:, None]
    np.fill_diagonal(totals, 0)
    return float(np.abs(totals - totals.T).sum() / (2 * totals.sum())) if totals.any() else 0.0
