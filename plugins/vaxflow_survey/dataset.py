"""From a survey's files to the dataset."""

from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import xarray as xr

from vaxflow.data import check_limit, country_name
from vaxflow.plugin import InputError, located
from vaxflow_survey.bootstrap import resampled_matrices
from vaxflow_survey.estimate import UNKNOWN_DAY, Estimator, Sample
from vaxflow_survey.filters import SETTINGS, select, settings_of
from vaxflow_survey.origin import Origin, find_origin
from vaxflow_survey.parameters import SurveyParameters
from vaxflow_survey.population import populations
from vaxflow_survey.reader import Reader
from vaxflow_survey.regions import diaries_by_region, survey_years
from vaxflow_survey.remarks import Remarks
from vaxflow_survey.sampling import Sampler
from vaxflow_survey.survey import read_survey
from vaxflow_survey.values import kinds_of_day

_MOST_FITTING_DRAWS = 100
_HEAVY_WEIGHT = 10
_MATRIX = ("group", "contact_group")


def load(parameters: SurveyParameters) -> xr.Dataset:
    with TemporaryDirectory(prefix="vaxflow-") as scratch:
        return _build(find_origin(parameters, Path(scratch)), parameters)


def _build(origin: Origin, parameters: SurveyParameters) -> xr.Dataset:
    remarks = Remarks()
    reader = Reader(origin, remarks)
    survey = read_survey(reader, midpoints=parameters.age_ranges == "midpoint")
    wanted_diaries, wanted_contacts = select(survey, parameters.filter, remarks)
    regions = diaries_by_region(survey, wanted_diaries, parameters, remarks)
    check_limit("regions", len(regions))
    years: list[int | None] = [parameters.year] * len(regions)
    if parameters.year is None:
        years = survey_years(survey, list(regions.values()))
    dataset, people = populations(dict(zip(regions, years, strict=True)), parameters)
    with located("bootstrap"):
        cells = len(regions) * dataset.sizes["group"] ** 2
        check_limit("values in a variable", parameters.bootstrap * cells)

    kind_of_day = np.full(len(wanted_diaries), UNKNOWN_DAY)
    by_day = "day_of_week" in parameters.weights
    if by_day and (days := survey.diary_column("dayofweek")) is not None:
        kind_of_day = kinds_of_day(days, remarks)
    setting = settings_of(survey, remarks)
    sampler = Sampler(
        survey, wanted_diaries, wanted_contacts, kind_of_day, setting, parameters, remarks
    )
    samples = {
        region: sampler.sample(region, diaries, population)
        for (region, diaries), population in zip(regions.items(), people, strict=True)
    }
    estimator = Estimator(parameters)
    variables = _estimates(samples, estimator, remarks) | _draws(samples, estimator)
    coordinates = {
        "contact_group": dataset["group"].to_numpy(),
        "region_name": ("region", [_name(region) for region in regions]),
    }
    dataset = dataset.assign(variables).assign_coords(coordinates)
    if setting is not None:
        dataset = dataset.assign_coords(setting=list(SETTINGS))
    remarks.notes[:0] = reader.notes()
    return dataset.assign_attrs(_provenance(origin, parameters, remarks, dataset.attrs))


def _estimates(
    samples: Mapping[str, Sample], estimator: Estimator, remarks: Remarks
) -> dict[str, Any]:
    by_setting = []
    for region, sample in samples.items():
        weights = estimator.weights(sample, np.ones(len(sample.participant)))
        by_setting.append(estimator.matrices(sample, weights))
        diaries = np.bincount(sample.group, sample.fraction)
        heaviest = np.max(weights / sample.fraction * diaries[sample.group])
        if heaviest > _HEAVY_WEIGHT and estimator.given.max_weight is None:
            remarks.notes.append(
                f"{region}: one diary weighs {heaviest:.0f} times its group's mean. "
                "`max_weight` caps that."
            )
    variables: dict[str, Any] = {"contacts": (("region", *_MATRIX), np.sum(by_setting, axis=1))}
    if len(by_setting[0]) > 1:
        variables["contacts_by_setting"] = (("region", "setting", *_MATRIX), np.array(by_setting))
    return variables


def _draws(samples: Mapping[str, Sample], estimator: Estimator) -> dict[str, Any]:
    variables, parameters = {}, estimator.given
    fitting = min(parameters.bootstrap, _MOST_FITTING_DRAWS)
    for dim, count in (("draw", parameters.bootstrap), ("fitting_draw", fitting)):
        if count:
            draws = [
                resampled_matrices(sample, estimator, count, parameters.seed, f"{dim} {region}")
                for region, sample in samples.items()
            ]
            variables[f"contacts_{dim}s"] = (("region", dim, *_MATRIX), np.array(draws))
    return variables


def _name(region: str) -> str:
    try:
        return country_name(region)
    except InputError:
        return region


def _provenance(
    origin: Origin, parameters: SurveyParameters, remarks: Remarks, of_population: Mapping[str, Any]
) -> dict[str, str]:
    licence = parameters.licence or origin.licence or "not stated; ask its authors"
    notes = list(remarks.notes)
    if origin.doi != parameters.doi:
        notes.append(
            f"The concept DOI {parameters.doi} is pinned to its version {origin.doi}. "
            "Put that in `doi` to get the same data on every machine."
        )
    lines = {
        "citation": [parameters.citation or origin.citation],
        "licence": [f"Contact survey: {licence}"],
        "notes": notes,
        "warnings": remarks.warnings,
        "doi": [origin.doi or ""],
    }
    texts = {
        key: "\n".join(dict.fromkeys(filter(None, [*own, of_population.get(key)])))
        for key, own in lines.items()
    }
    return {key: text for key, text in texts.items() if text}
