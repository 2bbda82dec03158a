"""A sheet with a header, and the names that its columns go by."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import pandas as pd

from vaxflow.data.tables.sheet import Cells, Sheet, column_key, text_of
from vaxflow.data.tables.text import TOO_LONG
from vaxflow.errors import InputError, listing
from vaxflow.labels.countries import identify

# Each role's column keys, the preferred ones first.
NAMES = {
    role: keys.split()
    for role, keys in {
        "region": "region",
        "code": "iso3 iso3c iso3code iso3alphacode isoalpha3 alpha3 iso isocode iso2 iso2c",
        "place": "country countryname location regionsubregioncountryorarea countryorarea "
        "regionname entity geo refarea area state province county district name",
        "group": "group agegroup agegrp ageband agerange ageclass agecategory "
        "loweragelimit agegrpstart age ages groups",
        "participant": "participantgroup participantagegroup participantage participant "
        "partagegroup partage agecontactor ageofparticipant agefrom agegroupfrom from",
        "contact_group": "contactgroup contactagegroup contactage cntagegroup cntage agecontactee "
        "agecotactee ageofcontact ageto agegroupto to contact",
        "contacts": "contacts meannumberofcontacts meancontacts contactrate value rate mean",
        "setting": "locationcontact setting",
        "population": "population poptotal pop totalpopulation people persons bothsexes total "
        "count value obsvalue n size populationpercent populationpercentage populationshare",
        "life_expectancy": "lifeexpectancy remaininglifeexpectancy ex value obsvalue",
        "r0": "r0 basicreproductionnumber reproductionnumber rnaught value",
        "year": "year time timeperiod referencedate period years",
        "sex": "sex gender",
        "male": "male males men popmale populationmale populationmales populationmen m",
        "female": "female females women popfemale populationfemale populationfemales "
        "populationwomen f",
        "variant": "variant",
        "unit": "unit",
        "kind": "type loctypename",
        "number": "locid countrycode locationcode",
    }.items()
}
_HEADER_ROWS = 100
_NO_CODE = ("", "NA", "N/A", "#N/A")
_CUT = re.compile(r"\d{1,3},(?!(19|20)\d\d$)\d+")
_NESTED_PLACES = ("iso3", "country", "countryname", "state", "province", "county", "district")
_REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks", "source", "reference")


@dataclass(frozen=True, eq=False)
class Table:
    """The rows of a sheet below its header."""

    header: list[str]
    body: Sheet
    title: str = ""
    """The text above the header."""

    @cached_property
    def keys(self) -> list[str]:
        return [column_key(name) for name in self.header]

    def column(self, role: str) -> int | None:
        """The position of the column with this role."""
        key = next((key for key in NAMES[role] if key in self.keys), None)
        if key is None:
            return None
        found = [i for i, other in enumerate(self.keys) if other == key]
        if len(found) > 1:
            raise InputError(
                f"{self.body.place}: the columns {listing(repr(self.header[i]) for i in found)} "
                "have the same meaning. Keep one."
            )
        return found[0]

    def has(self, *roles: str) -> bool:
        """Whether a column has any of these roles."""
        return any(key in self.keys for role in roles for key in NAMES[role])

    def texts(self, column: int | None) -> Cells:
        """A column as labels; empty ones where there is no such column."""
        if column is None:
            return np.full(len(self.body.rows), "", dtype=object)
        codes, distinct = pd.factorize(self.body.cells[:, column])
        return np.array([text_of(cell) for cell in distinct], dtype=object)[codes]

    def regions(self) -> Cells:
        """Each row's region: `region`, else an ISO code, else a name, else the sheet's name."""
        code, first = self.column("code"), self._region_column()
        if first is None:
            return np.full(len(self.body.rows), self.body.name, dtype=object)
        labels = self.texts(first)
        if first == code and self.has("place"):
            # Among codes of three letters, NA is a missing one and not Namibia.
            absent = _NO_CODE if any(len(label) == 3 for label in labels) else ("",)
            labels = np.where(np.isin(labels, absent), self.texts(self.column("place")), labels)
        if (blank := labels == "").any():
            raise InputError(
                f"{self.body.place}, row {self.body.rows[blank.argmax()]}: "
                f"'{self.header[first]}' is empty. Name the region in every row."
            )
        return labels

    def _region_column(self) -> int | None:
        """Of columns such as continent, country and state, the finest."""
        named = [i for role in ("region", "code", "place") if (i := self.column(role)) is not None]
        if not named:
            return next(filter(self._holds_countries, range(len(self.header))), None)
        if named[0] == self.column("code"):
            return named[0]
        nested = [i for i, key in enumerate(self.keys) if key in _NESTED_PLACES]
        return max([named[0], *nested], key=lambda i: len(set(self.body.cells[:, i])))

    def _holds_countries(self, column: int) -> bool:
        if self.is_known(column) or self.body.name:
            return False
        return self.keys[column] not in _REMARKS and all(
            isinstance(cell, str) and len(cell) > 3 and identify(cell)
            for cell in self.body.cells[:, column]
        )

    def check_not_split(self, columns: Sequence[int]) -> None:
        """Refuse an unquoted `1,5` or `10,500` that has pushed a value into a column of remarks."""
        after = max(columns) + 1
        if self.body.delimiter != "," or after == len(self.header) or self.is_known(after):
            return
        cells = self.body.cells[:, min(columns) : after + 1]
        numbers = np.array([cell[:1].isdecimal() for cell in cells[:, -1]])
        if self.keys[after] not in _REMARKS and numbers.mean() >= 0.5:
            return
        if numbers.all() and not all(len(a) <= 3 and a.isdecimal() for a in cells[:, 0]):
            return
        for i in np.flatnonzero(numbers):
            if cut := next(filter(_CUT.fullmatch, map(",".join, pairwise(cells[i]))), None):
                raise InputError(
                    f"{self.body.place}, row {self.body.rows[i]}: '{cut}' may be one number, "
                    "cut in two by its comma. If so, put it in quotation marks. If not, move the "
                    f"column '{self.header[after]}' in front of the values."
                )

    def is_known(self, column: int) -> bool:
        """Whether the column has any role."""
        return any(self.keys[column] in keys for keys in NAMES.values())


def find_table(sheet: Sheet, fits: Callable[[Table], bool]) -> Table | None:
    """The table under the first row that `fits` as a header."""
    for i, row in enumerate(sheet.cells[:_HEADER_ROWS]):
        header = [text_of(cell) for cell in row]
        if sum(map(bool, header)) > 1 or len(header) == 1:
            title = " ".join(text_of(cell) for cell in sheet.cells[:i].flat)
            table = Table(header, sheet.take(slice(i + 1, None)), title)
            if fits(table):
                return _checked(table, sheet.cells[i])
    return None


def _checked(table: Table, header_cells: Cells) -> Table:
    body = table.body.take((table.body.cells != header_cells).any(axis=1))
    if len(body.rows) > 1 and _is_grand_total(body.cells[-1], body.cells[-2]):
        body = body.take(slice(-1))
    if not len(body.rows):
        raise InputError(f"{body.place}: there are no rows under the header.")
    header = table.header
    width = max(i for i, name in enumerate(header) if name) + 1
    beyond = (body.cells[:, width:] != "").any(axis=1)
    if beyond.all() and width == len(header) - 1 and _is_counted(body):
        header = ["", *header[:-1]]  # R's write.table gives its row names no heading.
    elif beyond.any():
        raise InputError(f"{body.place}: row {body.rows[beyond.argmax()]} {TOO_LONG}")
    return Table(header, body, table.title)


def _is_grand_total(row: Cells, above: Cells) -> bool:
    """A row that starts with `Total` and leaves other labels blank."""
    first = text_of(next(cell for cell in row if cell != ""))
    return column_key(first) in ("total", "grandtotal") and any((row == "") & (above != ""))


def _is_counted(body: Sheet) -> bool:
    return all(text_of(cell) == str(i) for i, cell in enumerate(body.cells[:, 0], 1))


def no_header(sheet: Sheet, expected: str) -> InputError:
    """The error for a sheet in no known layout."""
    widest: Sequence[str | float] = max(sheet.cells[:20], key=lambda row: sum(row != ""))
    found = listing(repr(text_of(cell)[:40]) for cell in widest if cell != "")
    return InputError(f"{sheet.place}: expected {expected}, but found {found}.")
