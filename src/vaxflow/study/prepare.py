"""Checks and calibrates every case of a study, before any is solved."""

import hashlib
import logging
import struct
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import xarray as xr

from vaxflow.config.settings import laid_over
from vaxflow.config.study import StudyConfig
from vaxflow.errors import InputError, PluginError, located
from vaxflow.plugin import Case, Dimension
from vaxflow.study import shapes
from vaxflow.study.cases import Address, Cases
from vaxflow.study.hashing import core_hash, hash_inputs, hash_values, plugin_hash
from vaxflow.study.ingestion import hash_dataset
from vaxflow.study.packs import KEY
from vaxflow.study.prepared import CALIBRATION_OUTPUTS, CaseGrid, Study, overrides
from vaxflow.study.progress import Progress
from vaxflow.study.provenance import as_json, made_by
from vaxflow.study.regions import make_cases, study_data
from vaxflow.study.summaries import summary_outputs
from vaxflow.study.warnings import Warnings

log = logging.getLogger("vaxflow")

_CORE_NAMES = {"region", "draw", "quantile", "input", "input_value", "rank_correlation"}


def prepare_study(config: StudyConfig, datasets: Mapping[str, xr.Dataset]) -> Study:
    with located(f"studies.{config.name}"):
        own, reference = study_data(config, datasets)
        known = datasets[config.keys.dataset].attrs.get("notes", "").splitlines()
        for note in own.attrs.get("notes", "").splitlines():
            if note not in known:
                log.info(f"{config.name}: {note}")
        every_label = datasets[config.keys.dataset]["region"].to_numpy().tolist()
        study = _outline(make_cases(config, own, reference, every_label), own)
        _warn_about_data(study, own, reference)
        _calibrate(study)
    study.attributes = _attributes(study, own, reference)
    return study


def _outline(cases: Cases, dataset: xr.Dataset) -> Study:
    """The study's shape, from its first case."""
    config, model = cases.config, cases.config.model
    with cases.naming(Address(0, 0)):
        first = cases.case(Address(0, 0))
        model.check(first)
        outputs = dict(model.outputs(first))
        draw_outputs = dict(model.draw_outputs(first)) if config.draws else {}
    points = config.sweep.size
    shapes.refuse_too_large(len(cases.regions) * points, config.draws, outputs, draw_outputs)
    details = {
        str(name): (values.to_numpy().tolist(), dict(values.attrs))
        for name, values in dataset.coords.items()
        if values.dims == ("region",) and name != "region" and name not in outputs
    }
    taken = {*_CORE_NAMES, *CALIBRATION_OUTPUTS, *details, *summary_outputs(draw_outputs)}
    swept = [dimension.name for dimension in config.sweep.dimensions]
    shapes.check_names(config.keys.model, swept, taken, outputs, draw_outputs)

    region = Dimension("region", [place.name for place in cases.regions], "region")
    leading = (region, *config.sweep.dimensions)
    estimates = CaseGrid.empty(leading, outputs, 0, points)
    study = Study(cases, estimates, None, details, {}, Warnings(len(cases.regions)), None)
    if config.draws:
        draw = Dimension("draw", range(config.draws), "draw of the uncertain inputs")
        study.draws = CaseGrid.empty((*leading, draw), draw_outputs, config.draws, points)
        study.headline_variable = model.headline_variable(first)
        if study.headline_variable not in draw_outputs:
            raise PluginError(
                f"The headline variable of '{config.keys.model}' is not among its draw_outputs."
            )
    return study


def _refuse_other_shape(study: Study, at: Address, case: Case[Any]) -> None:
    change = shapes.difference(study.estimates.outputs, dict(study.model.outputs(case)))
    if change:
        cause = "the region" if at.region else "the sweep"
        raise InputError(
            f"{cause if at.draw is None else 'uncertainty'} changes {change} "
            f"(at {study.cases.describe(at)}), and a cube has one shape. Use a study for each."
        )


def _warn_about_data(study: Study, own: xr.Dataset, reference: xr.Dataset | None) -> None:
    keys = study.cases.config.keys
    study.warnings.add(own.attrs.get("warnings", "").splitlines())
    study.warnings.add(study.cases.config.warnings)
    if reference is not None:
        study.warnings.add(reference.attrs.get("warnings", "").splitlines())
    fitted = keys.uncertainty and overrides(study.model, "solve_across")
    if fitted and "contacts_draws" in own and "contacts_fitting_draws" not in own:
        study.warnings.add(
            [
                f"The dataset '{keys.dataset}' has no draws to fit to, so plans are fitted to "
                "its point estimate of the contacts."
            ]
        )


def _calibrate(study: Study) -> None:
    cases, model, keys = study.cases, study.model, study.cases.config.keys
    code = hash_values(
        core_hash(), plugin_hash("model", keys.model, model.packages), _parameter_files(study)
    )
    fitted = study.draws is not None and overrides(model, "solve_across")
    total = sum(len(grid.keys) for grid in study.grids)
    progress = Progress(f"{cases.config.name}: calibrating", total)
    for grid in study.grids:
        for position in range(len(grid.keys)):
            at = grid.address(position)
            case = _checked(study, at)
            _refuse_other_shape(study, at, case)
            if grid.draws:
                # A draw is judged against its point estimate's decisions.
                context = bytes(study.estimates.keys[position // grid.draws])
            else:
                context = f"{code} {cases.regions[at.region].own.digest} {case.uncertain}".encode()
                for fitting in cases.fitting_addresses(at) if fitted else ():
                    context = _key(context, _checked(study, fitting), drawn=True)
            grid.keys[position] = _key(context, case, drawn=bool(grid.draws))
            grid.beta[position], grid.r0[position] = case.beta, case.r0
            progress.advance()


def _checked(study: Study, at: Address) -> Case[Any]:
    with study.cases.naming(at):
        case = study.cases.case(at)
        study.model.check(case)
    study.cases.refuse_shared_counts(case)
    if at.draw is None:
        study.warnings.add(case.warnings, case.region.name)
    return case


def _key(context: bytes, case: Case[Any], drawn: bool) -> bytes:
    digest = hashlib.blake2b(context, digest_size=KEY.itemsize)
    digest.update(case.parameters.model_dump_json().encode())
    digest.update(struct.pack("dd", case.beta, case.r0))
    if drawn and case.region.contact_matrix is not None:
        digest.update(case.region.contact_matrix.tobytes())
    return digest.digest()


def _parameter_files(study: Study) -> list[str]:
    """Hashes of the files that a model reads itself. A table of r0 counts by its values."""
    return list(hash_inputs(study.cases.config.parameter_files).values())


def _attributes(study: Study, own: xr.Dataset, reference: xr.Dataset | None) -> dict[str, Any]:
    config = study.cases.config
    r0s = {place.name: list(place.r0_by_source.values()) for place in study.cases.regions}
    hashes = {"dataset": hash_dataset(own), "r0": hash_values(r0s)}
    if reference is not None:
        hashes["calibrate_on"] = hash_dataset(reference)
    if files := _parameter_files(study):
        hashes["parameters"] = hash_values(files)
    keys = config.keys.model_dump(exclude_none=True, exclude={"parameters", "description"})
    return {
        **made_by("model", config.keys.model),
        "dataset": config.keys.dataset,
        "description": config.keys.description,
        "sweep_dimensions": as_json([dimension.name for dimension in config.sweep.dimensions]),
        "parameters": as_json(_base_parameters(study)),
        "study": as_json(_with_paths(keys, set(map(str, config.files)))),
        "input_hashes": as_json(hashes),
        **{key: own.attrs.get(key, "") for key in ("citation", "licence", "notes")},
    }


def _base_parameters(study: Study) -> dict[str, Any]:
    """The study's parameters with their defaults; the first case's, where those are incomplete."""
    config = study.cases.config
    try:
        given = laid_over(config.model.Parameters, config.keys.parameters, config.base)
        given.pop("r0", None)
        return config.model.Parameters.model_validate(given).model_dump()
    except ValueError:
        return dict(study.case(study.estimates, 0).parameters.model_dump())


def _with_paths(value: Any, files: set[str]) -> Any:
    """Marks the paths in a sweep's raw values as such, so that they are not recorded."""
    if isinstance(value, dict):
        return {key: _with_paths(item, files) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_with_paths(item, files) for item in value]
    return Path(value) if isinstance(value, str) and str(Path(value)) in files else value
