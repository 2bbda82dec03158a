"""Builds a dataset from its source."""

import logging
from collections.abc import Sequence

import xarray as xr

from vaxflow.config.resolve import DatasetConfig
from vaxflow.data.dataset import finish_dataset, select_regions
from vaxflow.data.regroup import regroup_ages
from vaxflow.errors import located
from vaxflow.study.hashing import hash_values
from vaxflow.study.provenance import as_json, made_by

log = logging.getLogger("vaxflow")


def build_dataset(config: DatasetConfig) -> xr.Dataset:
    parameters = config.parameters
    with located(f"datasets.{config.name}"):
        dataset = narrowed(
            config.source.load(parameters), parameters.regions, parameters.age_groups
        )
    for note in dataset.attrs.get("notes", "").splitlines():
        log.info(note)
    for warning in dataset.attrs.get("warnings", "").splitlines():
        log.warning(warning)
    return dataset.assign_attrs(
        made_by("source", config.source_name),
        parameters=as_json(parameters.model_dump()),
        input_hashes=as_json({"values": hash_dataset(dataset)}),
    )


def narrowed(
    dataset: xr.Dataset, regions: Sequence[str] | None, age_groups: Sequence[int] | None
) -> xr.Dataset:
    """The dataset in the regions and age groups that a config asks for."""
    if regions is not None:
        with located("regions"):
            dataset = select_regions(dataset, regions)
    if age_groups is not None:
        with located("age_groups"):
            dataset = regroup_ages(dataset, age_groups)
    return finish_dataset(dataset)


def hash_dataset(dataset: xr.Dataset) -> str:
    names = sorted(map(str, dataset.variables))
    return hash_values(names, *(dataset[name].to_numpy() for name in names))
