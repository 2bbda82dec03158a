"""Small tables, saved as CSV or xlsx, and loaded as datasets."""

import csv
import io

import openpyxl

import vaxflow

GROUPS = ["0-4", "5-9", "10-14", "15+"]
PEOPLE = {"Côte d'Ivoire": [4131200, 3619086, 3198, 15429], "NA": [336078, 318448, 281, 1604]}
CONTACTS = {
    region: [[(3 + 7 * i + 2 * j + k) / 8 for j in range(4)] for i in range(4)]
    for k, region in enumerate(PEOPLE)
}


def long_contacts(groups=GROUPS):
    return [["region", "group", "contact_group", "contacts"]] + [
        [region, a, b, matrix[i][j]]
        for region, matrix in CONTACTS.items()
        for i, a in enumerate(groups)
        for j, b in enumerate(groups)
    ]


def long_population(groups=GROUPS):
    return [["region", "group", "population"]] + [
        [region, group, count]
        for region, counts in PEOPLE.items()
        for group, count in zip(groups, counts, strict=True)
    ]


def square(matrix, groups=GROUPS, corner=""):
    return [[corner, *groups], *([g, *row] for g, row in zip(groups, matrix, strict=True))]


def as_text(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **{"lineterminator": "\n", **dialect}).writerows(rows)
    return text.getvalue()


def save(path, content):
    """Save bytes, text, rows, or for a workbook rows by sheet."""
    path.parent.mkdir(exist_ok=True)
    if path.suffix == ".xlsx" and not isinstance(content, bytes):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in (content if isinstance(content, dict) else {"Sheet1": content}).items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(path)
    else:
        text = as_text(content) if isinstance(content, list) else content
        path.write_bytes(text.encode() if isinstance(text, str) else text)
    return path


def load(source, **keys):
    keys = {key: str(value) if hasattr(value, "suffix") else value for key, value in keys.items()}
    return vaxflow.load_dataset({"datasets": {"mine": {"source": source, **keys}}}, "mine")


def load_tables(folder, contacts=None, population=None, **keys):
    """A `table` dataset from paths or from content, by default the clean tables."""
    given = {"contacts": contacts or long_contacts(), "population": population or long_population()}
    paths = {
        name: content if hasattr(content, "suffix") else save(folder / f"{name}.csv", content)
        for name, content in given.items()
    }
    return load("table", **paths, **{"rows": "participant", **keys})
