"""One section of the page for each study and each dataset."""

import json
import logging
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from itertools import product
from math import isclose, isfinite
from typing import Any

import pandas as pd
import xarray as xr

from vaxflow.plugin import Headline, Model
from vaxflow.plugin.presentation import labels, specs
from vaxflow.plugin.presentation.figure import subset
from vaxflow.plugin.registry import load_model
from vaxflow.report.catalogue import figures, starting_point, words_for_labels
from vaxflow.report.defaults import default_headline
from vaxflow.report.packing import EmbeddedData
from vaxflow.report.selection import Offer, Positions, offered_points, offers, shortfall
from vaxflow.study.csv_tables import tables_of

_LOADED_BYTES = 128 * 2**20
_MOST_LINES = 40


@dataclass
class Section:
    """What the template writes, and in `live` what the page's script fills in."""

    name: str
    attrs: Mapping[str, Any]
    live: dict[str, Any]
    left_out: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    assumptions: tuple[str, ...] = ()
    citation: str = ""
    settings: list[tuple[str, str]] = field(default_factory=list)
    comments: list[tuple[str, str]] = field(default_factory=list)

    @property
    def title(self) -> str:
        """The name in words; `new_mexico` gets its capitals from the region of that name."""
        plain = labels.words(self.name)
        regions = self.live["menus"][0]["names"]
        return next((name for name in regions if name.lower() == plain.lower()), plain)

    def every_line(self, attribute: str) -> list[str]:
        """The lines of an attribute such as `warnings`."""
        return [line for line in str(self.attrs.get(attribute, "")).splitlines() if line.strip()]

    def lines(self, attribute: str) -> list[str]:
        """As many of them as a reader will look through."""
        found = self.every_line(attribute)
        rest = len(found) - _MOST_LINES
        more = [f"And {rest:,} more, in the attribute '{attribute}' of the results' file."]
        return found[:_MOST_LINES] + (more if rest > 0 else [])

    @contextmanager
    def noting_failure(self, what: str) -> Iterator[None]:
        """Show a plugin's exception on the page and in the log, and go on with the rest."""
        try:
            yield
        except Exception as error:
            message = f"{what} could not be made ({type(error).__name__}: {error})."
            if message not in self.failures and len(self.failures) < _MOST_LINES:
                logging.getLogger(__name__).warning("%s: %s", self.name, message, exc_info=True)
                self.failures.append(message)


def dataset_section(name: str, dataset: xr.Dataset, embedded: EmbeddedData, values: int) -> Section:
    section = Section(name, dataset.attrs, {"name": name, "answers": [], "tables": []})
    _add_figures(section, dataset, embedded, values)
    return section


def study_section(name: str, cube: xr.Dataset, embedded: EmbeddedData, values: int) -> Section:
    model = load_model(str(cube.attrs["model"]))
    section = Section(name, cube.attrs, {"name": name, "tables": []})
    section.assumptions, section.citation = model.assumptions, model.citation
    section.settings, section.comments = _settings(cube), _comments(cube)
    offered = _add_figures(section, cube, embedded, values)
    section.live["answers"] = list(_answers(section, model, offered))
    with section.noting_failure("The tables"):
        _add_tables(section, tables_of(model, offered), offered, embedded, values * 2 // 3)
    return section


def _add_figures(
    section: Section, cube: xr.Dataset, embedded: EmbeddedData, values: int
) -> xr.Dataset:
    """Pack the figures and the menus, and return the part of the cube that the menus offer."""
    cube = _with_small_variables_loaded(cube)
    start = starting_point(cube)
    points = offered_points(cube, start)
    section.live |= {"figures": [], "words": {}}
    with section.noting_failure("The figures"):
        drawn = list(figures(cube).values())
        section.live["words"] = {
            d: [pair for pair in words.items() if isinstance(pair[0], str)]
            for d, words in words_for_labels(drawn, cube).items()
        }
        for offer in offers(cube, drawn, points, values):
            section.live["figures"].append(_packed(offer, points, embedded))
    section.live["menus"] = [
        _menu(cube, d, at, labels.find(cube, d, start.get(d, "")) or 0) for d, at in points.items()
    ]
    if short := shortfall(cube, points):
        section.left_out.append(f"To stay small, this page offers only {short}.")
        return _with_small_variables_loaded(subset(cube, points))
    return cube


def _with_small_variables_loaded(cube: xr.Dataset) -> xr.Dataset:
    # Reading value by value is slow, and reading everything can exhaust the memory.
    cube, room = cube.copy(), _LOADED_BYTES
    for name in sorted(cube.variables, key=lambda name: cube.variables[name].size):
        variable = cube.variables[name]
        room -= variable.size * (variable.dtype.itemsize if variable.dtype.kind in "fiub" else 64)
        if room >= 0:
            variable.load()
    return cube


def _menu(data: xr.Dataset, dimension: str, kept: list[int], first: int) -> dict[str, Any]:
    values, names = labels.values(data, dimension), labels.names(data, dimension)
    return {
        "dim": dimension,
        "title": "Region" if dimension == "region" else labels.short_heading(data[dimension]),
        "labels": [values[i] for i in kept],
        "names": [names[i] for i in kept],
        "start": kept.index(first) if first in kept else 0,
    }


def _packed(offer: Offer, points: Positions, embedded: EmbeddedData) -> dict[str, Any]:
    figure, spec = offer.figure, specs.themed(offer.figure.spec)
    outlines = specs.asset("world/countries-110m.json") if specs.uses_outlines(spec) else None
    thinned = figure.thinning_note(offer.drawn)
    short = shortfall(figure.data, {d: at for d, at in offer.picked.items() if at != points.get(d)})
    partial = f"To stay small, the page holds this figure for {short}." if short else ""
    tables = figure.tables(offer.picked, offer.drawn)
    return {
        "name": figure.name,
        "title": figure.title,
        "caption": " ".join(filter(None, [figure.caption, thinned, partial])),
        "note": f"{figure.note} {thinned}".strip(),
        "wide": figure.wide,
        # Readers take a comparison of regions for a finding, so its caveats are shown with it.
        "caveat": figure.note if "region" in figure.across else "",
        "fits": specs.is_single_view(spec),
        "spec": spec,
        "outlines": embedded.add_bytes(outlines.encode()) if outlines else None,
        "menus": [
            _menu(figure.data, d, at, figure.first_position(d)) for d, at in offer.picked.items()
        ],
        "tables": {name: embedded.add_table(table) for name, table in tables.items()},
    }


def _answers(section: Section, model: Model[Any], cube: xr.Dataset) -> Iterator[dict[str, Any]]:
    """A headline for each region and point, with the last dimension running fastest."""
    outer = ["region", *labels.swept(cube)]
    names = section.live["menus"][0]["names"]
    draws = (json.loads(cube.attrs.get("study", "{}")).get("uncertainty") or {}).get("draws", 0)
    for point in product(*(range(cube.sizes[d]) for d in outer)):
        answer = cube.isel(dict(zip(outer, point, strict=True)))
        headline: Headline | None = None
        with section.noting_failure("The model's headline"):
            headline = model.headline(answer, names[point[0]])
        headline = headline or default_headline(answer, names[point[0]])
        yield asdict(headline) | {"basis": _basis(answer, draws)}


def _basis(answer: xr.Dataset, draws: int) -> str:
    """What an answer rests on most: its R0, unless a menu shows that, and its draws."""
    parts = []
    known = answer.variables
    r0 = float(known["basic_reproduction_number"]) if "basic_reproduction_number" in known else None
    chosen = known["r0"].values.tolist() if "r0" in answer.coords else None
    shown = r0 is not None and isinstance(chosen, int | float) and isclose(chosen, r0, rel_tol=1e-6)
    if r0 is not None and isfinite(r0) and not shown:
        parts.append(f"For R0 = {labels.text(r0)}.")
    if draws:
        parts.append(f"Intervals are from {draws:,} draws.")
    return " ".join(parts)


def _add_tables(
    section: Section,
    frames: Mapping[str, pd.DataFrame],
    cube: xr.Dataset,
    embedded: EmbeddedData,
    cells: int,
) -> None:
    for name, frame in frames.items():
        # The columns of dimensions repeat themselves, and take next to no room.
        width = max(1, sum(column not in cube.dims for column in frame))
        if len(frame) * width > cells:
            if section.live["tables"]:
                section.left_out.append(f"The table {name}.csv is too large to show.")
                continue
            frame = frame.head(cells // width)
            section.left_out.append(f"Only {len(frame):,} rows of {name}.csv are shown.")
        cells -= len(frame) * width
        units = frame.attrs.get("units", {})
        columns = [
            _column(str(key), values, units.get(key, "1"), cube, embedded)
            for key, values in frame.items()
        ]
        section.live["tables"].append(
            {"name": name, "title": labels.words(name), "length": len(frame), "columns": columns}
        )


def _column(
    name: str, values: "pd.Series[Any]", units: str, cube: xr.Dataset, embedded: EmbeddedData
) -> Any:
    numeric = values.dtype.kind in "fiu"
    stored = (
        embedded.add_numbers(values.to_numpy(dtype=float, na_value=float("nan")))
        if numeric and name not in cube.dims
        else embedded.add_labels(values)
    )
    source = name if name in cube.variables else re.sub("_(low|high)$", "", name)
    known = source in cube.variables
    end = "" if source == name else ": an end of the 95 % interval"
    return stored | {
        "name": name,
        "title": labels.words(name.replace(".", " ")),
        "units": labels.units(cube[source]) if known else labels.units_in_words(units),
        "meaning": labels.heading(cube[source]) + end if known else "",
        "numeric": numeric,
        "dimension": name in cube.dims,
    }


def _settings(cube: xr.Dataset) -> list[tuple[str, str]]:
    study = json.loads(cube.attrs.get("study", "{}"))
    keys = ("r0", "calibrate_on", "age_groups", "region_parameters", "sweep", "uncertainty")
    given = {key: study.get(key) for key in keys} | json.loads(cube.attrs.get("parameters", "{}"))
    found = []
    for key, value in given.items():
        if key not in labels.swept(cube) and value not in (None, {}, []):
            text = json.dumps(value, ensure_ascii=False).replace('"', "")
            found.append((key, text if len(text) <= 600 else f"{text[:600]}…"))
    return found


def _comments(cube: xr.Dataset) -> list[tuple[str, str]]:
    """What the model says of its variables, such as which are proven: each remark once."""
    names: dict[str, list[str]] = {}
    for name, variable in cube.data_vars.items():
        if comment := str(variable.attrs.get("comment", "")):
            names.setdefault(comment, []).append(str(name))
    return [(", ".join(those), comment) for comment, those in names.items()]
