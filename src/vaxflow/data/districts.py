"""One contact matrix for many districts."""

import xarray as xr

from vaxflow.data.dataset import labels_of, with_remarks
from vaxflow.data.join import join_tables
from vaxflow.errors import InputError
from vaxflow.labels.ages import group_key


def share_contacts(whole: xr.Dataset, districts: xr.Dataset, *, split: bool = False) -> xr.Dataset:
    """The contacts of `whole`, a dataset of one region, adjusted to each district's population.

    Contacts with a group change in proportion to its share of the people: the density correction
    of Arregui et al. (2018), PLoS Comput Biol 14(12): e1006638. It keeps a matrix reciprocal.
    """
    if not whole["population"].all():
        raise InputError("a group of the matrix's own population is empty, so it has no contacts.")
    names = [name for name in ("contacts", "contacts_by_setting") if name in whole]
    contacts = whole[names].isel(region=0, drop=True).drop_attrs()
    contacts = contacts.expand_dims(region=labels_of(districts, "region"))
    dataset = join_tables(contacts, districts, split=split)
    # The join puts named groups in the districts' order and spelling.
    by_key = dict(
        zip(map(group_key, labels_of(whole, "group")), whole["population"].data[0], strict=True)
    )
    reference = dataset["group"].copy(
        data=[by_key[group_key(a)] for a in labels_of(dataset, "group")]
    )
    people = dataset["population"]
    change = people / people.sum("group") / (reference / reference.sum())
    for name in names:
        dataset[name] = dataset[name] * change.rename(group="contact_group")
    note = "One matrix serves every region: contacts with a group follow its share of the people."
    return with_remarks(dataset, "notes", [note])
