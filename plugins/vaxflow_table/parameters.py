"""The keys of a `table` dataset."""

from pathlib import Path
from typing import Literal, Self

from pydantic import model_validator

from vaxflow.data import Contradiction, Layout
from vaxflow.plugin import Label, SourceParameters, parameter


class TableParameters(SourceParameters):
    population: Path = parameter(
        description="A table of region, group and population; or a wide one, or one of the UN's."
    )
    contacts: Path | None = parameter(
        None,
        description="Mean daily contacts: a table of region, group, contact_group and contacts, "
        "a square matrix, or a folder or workbook with one for each region.",
    )
    rows: Literal["participant", "contact"] | None = parameter(
        None,
        description="Required with `contacts`. `participant`: a row (or `group`) holds the "
        "contacts of one person of that group. `contact`: a column (or `contact_group`) does.",
    )
    reciprocal: bool = parameter(
        False, description="Balance the total contacts between each pair of groups."
    )
    contact_values: Literal["means", "totals"] | None = parameter(
        None,
        description="`means`: the contacts of one person. `totals`: those of a whole group, which "
        "are divided by its population. Default: means, unless they are too many or few for that.",
    )
    matrix_population: Path | None = parameter(
        None,
        description="The population in which one matrix was measured. The matrix then serves every "
        "region of `population`, adjusted to its ages. Default: all those regions together.",
    )
    matrix_groups: list[Label] | None = parameter(
        None,
        description="The groups of a matrix that has no labels, in its order: lower age limits or "
        "labels. Default: the population's groups.",
        min_length=1,
    )
    life_expectancy: Path | None = parameter(
        None,
        description="Remaining years of life: a table of region, group and life_expectancy, or "
        "one at exact ages such as the UN's.",
    )
    year: int | None = parameter(
        None, description="The year to read from tables that hold several.", ge=1000, le=9999
    )
    decimal: Literal[".", ","] | None = parameter(
        None, description="The decimal mark. Needed only where the numbers leave it open (1,234)."
    )
    population_in_thousands: bool | None = parameter(
        None,
        description="Whether the population counts thousands. Default: only in the UN's layouts, "
        "or where the table's heading says so.",
    )
    population_layout: Layout = parameter(Layout(), description="How to read `population`.")
    contacts_layout: Layout = parameter(Layout(), description="How to read `contacts`.")
    life_expectancy_layout: Layout = parameter(
        Layout(), description="How to read `life_expectancy`."
    )
    accept: list[Contradiction] = parameter(
        [],
        description="What is meant, though it looks wrong: a total that is not the sum of its "
        "rows, one sex only, or a matrix that seems transposed.",
    )
    citation: str = parameter("", description="Where the tables come from, for the report.")
    licence: str = parameter("", description="The terms of their use, for the report.")

    @model_validator(mode="after")
    def _contacts_are_described(self) -> Self:
        if self.contacts is not None and self.rows is None:
            raise ValueError(
                "`rows` is required with `contacts`. Write `rows: participant` if a row (or "
                "`group`) holds the contacts of one person of that group, or `rows: contact` if a "
                "column (or `contact_group`) does"
            )
        for key in ("reciprocal", "matrix_groups", "matrix_population", "contact_values"):
            if self.contacts is None and getattr(self, key):
                raise ValueError(f"`{key}` needs `contacts`. Add them, or remove the key")
        return self
