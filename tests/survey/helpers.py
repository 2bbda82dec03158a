"""Small surveys written to disk, and the source run on them."""

import csv
import io

from vaxflow.data.dataset import finish_dataset
from vaxflow_survey import SurveySource

PLAIN = {"weights": [], "reciprocal": False}

# Two children and two adults. Their mean contacts are RAW.
TABLES = {
    "participant_common": """part_id,hh_id,part_age,part_gender
        1,H1,5,F
        2,H1,10,M
        3,H1,30,F
        4,H2,70,M""",
    "contact_common": """
        cont_id,part_id,cnt_age_exact,cnt_age_est_min,cnt_age_est_max,cnt_home,cnt_work,cnt_school
        1,1,10,NA,NA,TRUE,FALSE,TRUE
        2,1,30,NA,NA,TRUE,FALSE,FALSE
        3,1,NA,12,17,FALSE,FALSE,TRUE
        4,2,5,NA,NA,TRUE,FALSE,FALSE
        5,3,5,NA,NA,TRUE,FALSE,FALSE
        6,3,NA,40,50,FALSE,TRUE,FALSE
        7,3,18,10,20,FALSE,TRUE,TRUE
        8,4,65,NA,NA,NA,NA,NA""",
    "hh_common": """hh_id,country,hh_size
        H1,IT,3
        H2,IT,1""",
    "sday": """part_id,sday_id,year,dayofweek
        1,20100104,2010,1
        2,20100109,2010,6
        3,20100105,2010,2
        4,20100106,2010,3""",
}
RAW = [[1.5, 0.5], [0.5, 1.5]]


def lines(text):
    return [line.strip() for line in text.strip().splitlines()]


def write_survey(folder, **changed):
    """The small survey, with some tables replaced, or left out by None."""
    folder.mkdir(parents=True, exist_ok=True)
    for role, text in (TABLES | changed).items():
        if text is not None:
            (folder / f"small_{role}.csv").write_text("\n".join(lines(text)) + "\n")
    return folder


def edited(role, old, new):
    assert old in TABLES[role]
    return {role: TABLES[role].replace(old, new)}


def table(header, rows):
    text = io.StringIO()
    csv.writer(text).writerows([header.split(","), *rows])
    return text.getvalue()


def load(files=None, **keys):
    """The checked dataset."""
    return finish_dataset(SurveySource().load(SurveySource.Parameters(files=files, **keys)))


def small(folder, changed=None, **keys):
    """The small survey as children and adults, with no weights or reciprocity unless asked."""
    files = write_survey(folder / "survey", **(changed or {}))
    return load(files, **(PLAIN | {"age_groups": [0, 18]} | keys))


def matrix(dataset):
    return dataset["contacts"].squeeze("region").to_numpy()


def population_file(folder, people):
    path = folder / "population.csv"
    path.write_text(table("group,population", people.items()))
    return path
