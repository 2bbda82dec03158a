"""The keys of a `prem` dataset."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from vaxflow.data import Contradiction, Layout
from vaxflow.plugin import Label, NonNegative, Parameters, SourceParameters, parameter

_Weight = Annotated[NonNegative, Field(le=100)]


class Settings(Parameters):
    home: _Weight = parameter(1.0, description="The weight of contacts at home.")
    work: _Weight = parameter(1.0, description="The weight of contacts at work.")
    school: _Weight = parameter(1.0, description="The weight of contacts at school.")
    other: _Weight = parameter(1.0, description="The weight of all other contacts.")


class PremParameters(SourceParameters):
    year: int | None = parameter(
        None,
        description="The year of the population and life expectancy. The matrices do not change "
        "with it. Default: 2026, or the nearest year that `population` holds.",
        ge=1950,
        le=2100,
    )
    settings: Settings = parameter(
        Settings(),
        description="A weight for each setting's contacts: `{school: 0}` shuts schools. "
        "Studies still calibrate on the unweighted contacts.",
    )
    reciprocal: bool = parameter(
        True,
        description="Balance the total contacts between each pair of groups. "
        "`false` gives the matrices as published.",
    )
    edition: Literal[2017, 2021] | None = parameter(
        None,
        description="Use this edition only; 2017 needs `files`. Default: that of `files`, or else "
        "2021, with 2017 for the ten countries that it lacks.",
    )
    files: Annotated[list[Path], Field(min_length=1)] | Path | None = parameter(
        None,
        description="The authors' own files under their published names, or a folder of them: "
        "`MUestimates_*.xlsx` (2017) or `contact_*.rdata` (2021, urban and rural too).",
    )
    population: Path | None = parameter(
        None,
        description="A population table, or the authors' `popUrban.rdata`, `popRural.rdata` or "
        "`poptotal.rdata`. Default: the UN's.",
    )
    country: Label | None = parameter(
        None,
        description="The country whose matrix serves every district of `population`, adjusted to "
        "its ages. `regions` then chooses among the districts.",
    )
    population_layout: Layout = parameter(Layout(), description="How to read `population`.")
    accept: list[Contradiction] = parameter(
        [], description="What is meant in `population`, though it looks wrong."
    )
    decimal: Literal[".", ","] | None = parameter(
        None, description="The decimal mark in `population`, where its numbers leave a doubt."
    )
    population_in_thousands: bool | None = parameter(
        None, description="Whether `population` counts in thousands. Default: as the table says."
    )

    @field_validator("edition", mode="before")
    @classmethod
    def _quoted_or_not(cls, value: Any) -> Any:
        return int(value) if value in ("2017", "2021") else value

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        if self.edition == 2017 and self.files is None:
            raise ValueError(
                "edition 2017 needs `files`: the folder with the authors' MUestimates_*.xlsx"
            )
        if self.country is not None and self.population is None:
            raise ValueError(
                "`country` needs `population`, a table of its districts. "
                f"For the whole country, write `regions: [{self.country}]`"
            )
        if not any(self.settings.model_dump().values()):
            raise ValueError("`settings` leaves no contacts. Give one setting a weight above 0")
        return self
