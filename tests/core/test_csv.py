"""A CSV file says what its numbers are."""

from types import SimpleNamespace

import pandas as pd
import pytest
import xarray as xr

from vaxflow.study import csv_tables

RATE = "per 100,000 people"
CUBE = xr.Dataset(
    {
        "deaths": ("region", [0.1, 1e-5], {"units": RATE}),
        "coverage": ("region", [0.5, 1], {"units": "1"}),
    },
    {"region": ["North", "South"]},
    {"sweep_dimensions": "[]", "description": "=An illustrative\nR0."},
)


def written(folder, table, cube=CUBE):
    model = SimpleNamespace(tables=lambda part: {"t": table(part.to_dataframe().reset_index())})
    csv_tables.write_tables(model, cube, lambda name: folder / f"{name}.csv")
    return pd.read_csv(folder / "t.csv")


@pytest.mark.parametrize("cases_in_a_slice", [1, 2])
def test_units_and_description_follow_the_models_columns(tmp_path, monkeypatch, cases_in_a_slice):
    monkeypatch.setattr(csv_tables, "_SLICE_CASES", cases_in_a_slice)
    found = written(tmp_path, lambda table: table.assign(deaths_low=0.0))
    assert list(found.to_dict("list").items()) == [
        ("region", ["North", "South"]),
        ("deaths", [0.1, 1e-5]),
        ("coverage", [0.5, 1]),
        ("deaths_low", [0, 0]),
        ("deaths_unit", [RATE] * 2),
        ("description", ["'=An illustrative R0."] * 2),
    ]


def test_a_tables_own_units_come_before_the_cubes(tmp_path):
    def in_people(table):
        table.attrs["units"] = {"deaths": "people"}
        return table

    assert set(written(tmp_path, in_people).deaths_unit) == {"people"}


def test_a_models_own_column_is_never_replaced(tmp_path):
    found = written(tmp_path, lambda table: table.assign(description="mine"))
    assert set(found.description) == {"mine"}
