"""The keys of a `survey` dataset."""

import re
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from vaxflow.data import Contradiction, Layout
from vaxflow.plugin import Integer, Number, SourceParameters, parameter
from vaxflow_survey.layout import Role

MOST_DRAWS = 10_000

# The columns that say where a contact took place: the standard ones, and those of CoMix.
SETTING_COLUMN = re.compile(
    r"cnt_(home|household|work|school|transport|leisure|other|inside|outside|public_|worship"
    r"|shop|supermarket|bar_rest|health_facility|salon|sport)|(cnt_)?(setting|location|place)$"
)

_DOI = re.compile(
    r"(?:(?:doi:\s*|(?:https?://)?(?:dx\.)?doi\.org/)?10\.5281/zenodo\."
    r"|(?:https?://)?(?:www\.)?zenodo\.org/(?:records?/|doi/10\.5281/zenodo\.))([0-9]{1,12})/?"
    r"(?:[?#].*)?",
    re.IGNORECASE,
)


def column_name(typed: str) -> str:
    return "_".join(typed.casefold().split())


def _plain_doi(text: str) -> str:
    if match := _DOI.fullmatch(text.strip()):
        return f"10.5281/zenodo.{match[1]}"
    raise ValueError(
        "should be a Zenodo DOI such as 10.5281/zenodo.3874557. "
        "Download a survey that is kept elsewhere, and give `files`"
    )


FilterValue = bool | int | float | str


class SurveyParameters(SourceParameters):
    files: Path | None = parameter(
        None, description="The survey's folder, or a zip or tar archive of it. Or give `doi`."
    )
    doi: Annotated[str, AfterValidator(_plain_doi)] | None = parameter(
        None,
        description="The survey's Zenodo DOI: a version's, or a concept's, which is pinned to "
        "the newest version when first used. Or give `files`.",
    )
    tables: dict[Role, str | None] = parameter(
        {},
        description="The file to use for a table, or null for none, where the files' names leave "
        "a doubt. Default: found by their names.",
    )
    population: Path | None = parameter(
        None, description="A table of the population by age. Default: the UN's for `year`."
    )
    year: Annotated[Integer, Field(ge=1950, le=2100)] | None = parameter(
        None,
        description="The year of the population. Default: each country's median year of survey.",
        units="year",
    )
    decimal: Literal[".", ","] | None = parameter(
        None, description="The decimal mark in `population`, where its numbers leave a doubt."
    )
    population_in_thousands: bool | None = parameter(
        None, description="Whether `population` counts in thousands. Default: as the table says."
    )
    population_layout: Layout = parameter(Layout(), description="How to read `population`.")
    accept: list[Contradiction] = parameter(
        [], description="What is meant in `population`, though it looks wrong."
    )
    reciprocal: bool = parameter(
        True, description="Balance the total contacts that two groups report with each other."
    )
    weights: list[Literal["day_of_week", "age"]] = parameter(
        ["day_of_week", "age"],
        description="Weigh diaries to a week of five weekdays and two weekend days "
        "(`day_of_week`), and to the population's ages within each group (`age`).",
    )
    max_weight: Annotated[Number, Field(ge=1)] | None = parameter(
        None,
        description="The cap on a diary's weight, where its group's mean is 1. Default: no cap.",
    )
    age_ranges: Literal["spread", "midpoint"] = parameter(
        "spread",
        description="Whether an age given as a range stands for all its years, by population, or "
        "for its midpoint, as in socialmixr.",
    )
    missing_contact_age: Literal["share_out", "drop_contact", "drop_participant"] | None = (
        parameter(
            None,
            description="Whether a contact with no age is shared out as its participant's group's "
            "other contacts are, is left out, or leaves its participant out. Default: `share_out`; "
            "with `age_ranges: midpoint`, `drop_contact`, as socialmixr does not share.",
        )
    )
    filter: dict[str, FilterValue | Annotated[list[FilterValue], Field(min_length=1)]] = parameter(
        {},
        description="Keep only the contacts, participants or diary days that have this value, "
        "or one of these values, in each column. Columns of the extra files count too.",
    )
    bootstrap: Integer = parameter(
        0,
        description="How many matrices to draw by resampling participants within age groups.",
        ge=0,
        le=MOST_DRAWS,
    )
    seed: Integer = parameter(1, description="The seed of the bootstrap.", ge=0, lt=2**63)
    citation: str | None = parameter(
        None, description="How to cite the survey. Default: as its Zenodo record says."
    )
    licence: str | None = parameter(
        None, description="The survey's licence. Default: as its Zenodo record says."
    )

    @property
    def missing_ages(self) -> str:
        default = "drop_contact" if self.age_ranges == "midpoint" else "share_out"
        return self.missing_contact_age or default

    @model_validator(mode="after")
    def _one_origin(self) -> Self:
        if (self.files is None) == (self.doi is None):
            raise ValueError("give either `files` (a folder or an archive) or `doi`")
        return self
