"""A study's config, checked against its model."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from vaxflow.config.schema import MAX_CASES, R0, StudyKeys
from vaxflow.config.settings import (
    R0_PATH,
    KeyPath,
    Settings,
    key_path,
    laid_over,
    overlap,
    settings_of,
    value_at,
)
from vaxflow.config.sweep import Sweep, parse_sweep
from vaxflow.config.validation import validated
from vaxflow.errors import InputError, located
from vaxflow.plugin import Model, Parameters
from vaxflow.plugin.parameters import paths_in
from vaxflow.registry import load_model

_LEAST_BYTES_PER_CASE = 24
"""β, R0 and one result."""


class _WithR0(Parameters):
    r0: R0 | None


@dataclass(frozen=True)
class Inputs:
    """What a config says about one case."""

    parameters: Parameters
    r0: float | dict[str, float] | Path | None


@dataclass
class StudyConfig:
    name: str
    keys: StudyKeys
    sweep: Sweep
    region_settings: dict[str, Settings]
    """By region, as the config spells it."""
    r0_files: tuple[Path, ...] = ()
    parameter_files: tuple[Path, ...] = ()

    @property
    def files(self) -> list[Path]:
        return [*self.r0_files, *self.parameter_files]

    @property
    def model(self) -> Model[Any]:
        return load_model(self.keys.model)

    @property
    def datasets(self) -> list[str]:
        return list(dict.fromkeys([self.keys.dataset, self.keys.calibrate_on or self.keys.dataset]))

    @property
    def draws(self) -> int:
        return self.keys.uncertainty.draws if self.keys.uncertainty else 0

    def inputs(self, settings: Settings) -> Inputs:
        """The study's parameters and r0 with `settings` laid over them."""
        model = self.model
        given = laid_over(model.Parameters, self.keys.parameters, settings)
        r0 = validated(_WithR0, {"r0": given.pop("r0")}).r0 if R0_PATH in settings else self.keys.r0
        parameters = validated(model.Parameters, given, "parameters")
        if r0 is None and (model.needs_r0(parameters) or self.keys.calibrate_on):
            raise InputError("r0: is required. Add it beside `model`, such as `r0: 2.5`.")
        return Inputs(parameters, r0)

    def drawn(self, point: Inputs, values: Mapping[str, float]) -> Settings:
        """The settings of one draw, whose relative values are factors on `point`'s."""
        assert self.keys.uncertainty is not None
        settings: Settings = {}
        for key, value in values.items():
            path = tuple(key.split("."))
            relative = self.keys.uncertainty.parameters[key].relative
            settings[path] = _scaled(_point_value(point, path), value) if relative else value
        return settings


def resolve_study(name: str, keys: StudyKeys) -> StudyConfig:
    with located("model"):
        parameters = load_model(keys.model).Parameters
    if "r0" in keys.parameters:
        raise InputError("parameters.r0: `r0` belongs beside `parameters`, not under it.")
    with located("sweep"):
        sweep = parse_sweep(parameters, keys.sweep)
    study = StudyConfig(name, keys, sweep, {})
    _refuse_too_many(study)
    for region, given in keys.region_parameters.items():
        with located(f"region_parameters.{region}"):
            study.region_settings[region] = _region_settings(parameters, given, sweep)
    checked = _checked_inputs(study)
    study.r0_files = tuple(dict.fromkeys(paths_in([inputs.r0 for _, inputs in checked])))
    dumps = [inputs.parameters.model_dump() for _, inputs in checked]
    study.parameter_files = tuple(dict.fromkeys(paths_in(dumps)))
    for key in keys.uncertainty.parameters if keys.uncertainty else ():
        with located(f"uncertainty.parameters.{key}"):
            _check_distribution(study, key, checked)
    return study


def _refuse_too_many(study: StudyConfig) -> None:
    cases = len(study.keys.regions or [None]) * study.sweep.size * (1 + study.draws)
    if cases > MAX_CASES:
        raise InputError(
            f"the study has at least {cases:,} cases and "
            f"{cases * _LEAST_BYTES_PER_CASE / 2**30:,.1f} GiB of results, and the limit is "
            f"{MAX_CASES:,} cases. Use fewer regions, sweep values or draws."
        )


def _region_settings(keys: type[BaseModel], given: Mapping[str, Any], sweep: Sweep) -> Settings:
    settings = settings_of(keys, given)
    for path in settings:
        if any(overlap(path, swept) for swept in sweep.paths):
            raise InputError(f"'{'.'.join(path)}' is also swept. Set it in one place.")
    return settings


def _checked_inputs(study: StudyConfig) -> list[tuple[Settings, Inputs]]:
    """Check each axis and each region's settings. Their other combinations wait for the data."""
    # Regions may supply a required parameter, so the sweep is checked with one of theirs.
    regional = list(study.region_settings.items())
    first = regional[0][1] if regional else {}
    trials = [(f"region_parameters.{r}", s | study.sweep.settings(0)) for r, s in regional]
    trials += [
        (f"sweep at {study.sweep.describe(point)}", first | study.sweep.settings(point))
        for _, point in study.sweep.sample()
    ]
    if not trials:
        return [({}, study.inputs({}))]
    checked = []
    for place, settings in trials:
        with located(place):
            checked.append((settings, study.inputs(settings)))
    return checked


def _check_distribution(
    study: StudyConfig, key: str, checked: list[tuple[Settings, Inputs]]
) -> None:
    from vaxflow.config.sampling import extremes

    assert study.keys.uncertainty is not None
    distribution = study.keys.uncertainty.parameters[key]
    path = key_path(study.model.Parameters, key)
    ends = extremes(distribution)
    varied = study.sweep.paths.union(*study.region_settings.values())
    for settings, point in checked:
        value = _point_value(point, path)
        if isinstance(value, str | int | BaseModel):
            raise InputError("only numbers that need not be whole can have a distribution.")
        if not distribution.relative and (
            isinstance(value, list | dict | Path) or any(overlap(path, p) for p in varied)
        ):
            raise InputError(
                "the study's value differs by group, region or sweep, and a draw would erase "
                "that. Draw a factor on it with `relative: true`."
            )
        if path == R0_PATH and isinstance(value, dict | Path):
            point = Inputs(point.parameters, 1.0)
        elif value is None and (distribution.relative or path == R0_PATH):
            raise InputError("the study needs a value of its own as well: the point estimate.")
        for bound, end in zip(("min", "max"), ends, strict=True):
            drawn = study.drawn(point, {key: end})
            try:
                study.inputs(settings | drawn)
            except InputError as error:
                reason = str(error).partition(" (found")[0].rstrip(".")
                raise InputError(
                    f"the distribution can leave the parameter's range ({reason}). "
                    f"Cut it with `{bound}`."
                ) from None


def _point_value(point: Inputs, path: KeyPath) -> Any:
    return point.r0 if path == R0_PATH else value_at(point.parameters, path)


def _scaled(value: Any, factor: float) -> Any:
    if isinstance(value, Mapping):
        return {key: _scaled(item, factor) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_scaled(item, factor) for item in value]
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise InputError("only numbers can have a distribution.")
    return value * factor
