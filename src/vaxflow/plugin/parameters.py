"""The building blocks of a plugin's `Parameters`."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    Tag,
)


class Parameters(BaseModel):
    """A plugin's settings. The config check, the schema and the reference all come from them."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


def parameter(
    default: Any = ..., *, description: str, units: str | None = None, **limits: Any
) -> Any:
    """Declare a parameter. With no `default` it is required; `limits` go to pydantic's Field."""
    extra: dict[str, Any] | None = None if units is None else {"units": units}
    return Field(
        default, description=description, json_schema_extra=extra, validate_default=True, **limits
    )


def paths_in(value: Any) -> Iterator[Path]:
    """Every path in dumped parameters."""
    if isinstance(value, Path):
        yield value
    elif isinstance(value, dict | list | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            yield from paths_in(item)


def _refuse_truth_value(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("should be a number, not true or false")
    return value


def _as_text(value: Any) -> Any:
    return str(value) if type(value) in (int, float) else value


def _rising(limits: list[int]) -> list[int]:
    if any(a >= b for a, b in pairwise(limits)):
        raise ValueError("should be lower age limits in rising order, such as [0, 18, 60]")
    return limits


_USUAL_FORMS = {float: "<number>", int: "<number>", list: "<list>", dict: "<mapping>"}


def _form(value: Any) -> str:
    # A sweep comes here for every value of every point, and testing for Mapping is slow.
    if form := _USUAL_FORMS.get(type(value)):
        return form
    if isinstance(value, Mapping):
        return "<mapping>"
    return "<list>" if isinstance(value, list | tuple) else "<number>"


_NOT_BOOLEAN = BeforeValidator(_refuse_truth_value)
Number = Annotated[float, _NOT_BOOLEAN]
Integer = Annotated[int, _NOT_BOOLEAN]
Share = Annotated[float, Field(ge=0, le=1), _NOT_BOOLEAN]
Positive = Annotated[float, Field(gt=0), _NOT_BOOLEAN]
NonNegative = Annotated[float, Field(ge=0), _NOT_BOOLEAN]

Label = Annotated[str, Field(min_length=1), BeforeValidator(_as_text)]
"""A name, which YAML may have read as a number."""

AgeLimits = Annotated[
    list[Annotated[int, Field(ge=0, le=150), _NOT_BOOLEAN]],
    Field(min_length=1),
    AfterValidator(_rising),
]
"""The lower limits of age groups."""

_Value = TypeVar("_Value")
ByGroup = Annotated[
    Annotated[_Value, Tag("<number>")]
    | Annotated[list[_Value], Tag("<list>")]
    | Annotated[dict[Label, _Value], Tag("<mapping>")],
    Discriminator(_form),
]
"""One number, a list in the groups' order, or a mapping by label or age range.

Declare it as `ByGroup[Share]`, and resolve it with `Groups.values`.
"""
