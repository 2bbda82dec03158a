"""The diaries and contacts that `filter` keeps, and the setting of each contact."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from vaxflow.plugin import InputError, listing, suggestion
from vaxflow_survey.estimate import Indices, Mask
from vaxflow_survey.parameters import SETTING_COLUMN, FilterValue, column_name
from vaxflow_survey.remarks import Remarks
from vaxflow_survey.survey import Survey
from vaxflow_survey.values import each, flags, plain

SETTINGS = ("home", "work", "school", "other")
Wanted = FilterValue | list[FilterValue]


def select(survey: Survey, wanted: Mapping[str, Wanted], remarks: Remarks) -> tuple[Mask, Mask]:
    diaries = np.ones(len(survey.diaries.participant), dtype=bool)
    contacts = np.ones(len(survey.contact_ages.of_row), dtype=bool)
    for typed, values in wanted.items():
        name = column_name(typed)
        # A day or a person that is filtered out must leave the denominator too.
        if (column := survey.diary_column(name)) is not None:
            diaries &= _matches(column, values, typed)
            if SETTING_COLUMN.match(name):
                remarks.warnings.append(
                    f"The filter on {name} chooses participants, but is named like a setting, so "
                    "studies calibrate on everyone. Set `calibrate_on` to this dataset."
                )
        elif (column := survey.contacts.column(name)) is not None:
            contacts &= _matches(column, values, typed)
        else:
            raise InputError(
                f"filter: the survey has no column '{typed}'. "
                f"{suggestion(name, survey.contacts.reader.column_names())}"
            )
    if not (diaries[survey.entries.diary] & contacts[survey.entries.contact]).any():
        raise InputError("filter: no contact meets all its conditions at once. Relax one.")
    return diaries, contacts


def _matches(column: pd.Series, values: Wanted, key: str) -> Mask:
    if SETTING_COLUMN.match(str(column.name)) and (as_flags := pd.Series(flags(column))).min() >= 0:
        # As in the contacts by setting, a blank is a no: closing schools does not remove it.
        column = as_flags.fillna(0)
    present = {plain(value) for value in column.dropna().unique().tolist()}
    wanted = values if isinstance(values, list) else [values]
    for value in wanted:
        if plain(value) not in present:
            raise InputError(
                f"filter: {key} is never {value}. Its values are: "
                f"{listing(sorted(present, key=lambda v: (len(v), v))) or 'none'}."
            )
    forms = set(map(plain, wanted))
    matches: Mask = each(column, lambda value: plain(value) in forms, False)
    return matches


def settings_of(survey: Survey, remarks: Remarks) -> Indices | None:
    """Each contact's first place among home, work and school, else other. None if not recorded."""
    frame = survey.contacts.base.frame
    names = [f"cnt_{setting}" for setting in SETTINGS[:-1]]
    places = [flags(frame[name]) for name in names if name in frame]
    if len(places) < len(names) or any(np.isnan(place).all() for place in places):
        remarks.notes.append(f"There are no contacts by setting, which need {listing(names)}.")
        return None
    if odd := [name for name, place in zip(names, places, strict=True) if (place < 0).any()]:
        remarks.warnings.append(
            f"There are no contacts by setting, as {odd[0]} holds values other than yes and no."
        )
        return None
    return np.select([place == 1 for place in places], range(len(names)), len(names))
