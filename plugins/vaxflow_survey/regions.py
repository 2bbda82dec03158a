"""The region and the year of each diary."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from vaxflow.data import match_regions
from vaxflow.plugin import InputError, located
from vaxflow_survey.estimate import Mask
from vaxflow_survey.parameters import SurveyParameters, column_name
from vaxflow_survey.remarks import Remarks, counted
from vaxflow_survey.survey import Survey
from vaxflow_survey.values import each, region_label


def diaries_by_region(
    survey: Survey, selected: Mask, parameters: SurveyParameters, remarks: Remarks
) -> dict[str, Mask]:
    country = survey.diary_column("country")
    if country is None or country.isna().all():
        if parameters.regions is None or len(parameters.regions) > 1:
            raise InputError(
                "the survey does not say which country it is from. Name one in `regions`, such "
                "as [ZWE]; for a place that is not a country, give its `population` too."
            )
        return {region_label(parameters.regions[0]): np.ones_like(selected)}
    codes, labels = pd.factorize(each(country, region_label, None))
    if (codes < 0).any():
        people = len(np.unique(survey.diaries.participant[codes < 0]))
        remarks.warnings.append(f"Left out: {counted(people, 'participant')} with no country.")
    masks = {label: codes == code for code, label in enumerate(labels)}
    if parameters.regions is not None:
        with located("regions"):
            wanted = match_regions(parameters.regions, sorted(masks))
    elif any(column_name(name) == "country" for name in parameters.filter):
        wanted = sorted(label for label, mask in masks.items() if selected[mask].any())
    else:
        wanted = sorted(masks)
    if len(wanted) > 1 and "NAM" in wanted and (country == "NA").any():
        remarks.warnings.append("The country NA is read as Namibia. Leave an unknown one empty.")
    return {label: masks[label] for label in wanted}


def survey_years(survey: Survey, regions: Sequence[Mask]) -> list[int | None]:
    """The median year of each region's diaries, where they have years."""
    column = survey.diary_column("year")
    if column is None:
        return [None] * len(regions)
    years = pd.to_numeric(column, errors="coerce").to_numpy(dtype=np.float64)
    # CoMix writes 2020 as 20. A smaller number than 5 is more likely a year of the study.
    years = np.where((years >= 5) & (years < 50), years + 2000, years)
    known = (years >= 1900) & (years <= 2100)
    return [int(np.median(years[m & known])) if (m & known).any() else None for m in regions]
