"""The report: one page that opens without a network."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import jinja2

from vaxflow.cube.stores import open_file
from vaxflow.report import specs
from vaxflow.report.library import charting_library
from vaxflow.report.packing import Pieces
from vaxflow.report.sections import Section, dataset_section, study_section

_VALUES_IN_SECTION = 2_000_000
_VALUES_IN_PAGE = 18_000_000
"""Numbers behind the figures. One takes at most about four bytes of the page, and most far less."""
_CODE = re.compile(r"`([\w.]+)`")
_SCRIPTS = ("unpack.js", "controls.js", "figures.js", "table.js", "page.js")


def write_report(path: Path, cubes: Mapping[str, Path], datasets: Mapping[str, Path]) -> None:
    """Write the page for the studies' cubes and the datasets' files, each by name."""
    pieces = Pieces()
    values = min(_VALUES_IN_SECTION, _VALUES_IN_PAGE // max(1, len(cubes) + len(datasets)))

    def read(files: Mapping[str, Path], build: Callable[..., Section]) -> list[Section]:
        sections = []
        for name, file in files.items():
            with open_file(file) as opened:
                sections.append(build(name, opened, pieces, values))
        return sections

    studies, data = read(cubes, study_section), read(datasets, dataset_section)
    region = _first_region(studies or data)
    index = {"region": region, "sections": [section.live for section in (*studies, *data)]}
    numbers = {"index": pieces.add_json(index), "library": pieces.add_bytes(charting_library())}
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["around_code"] = _CODE.split
    page = environment.from_string(specs.asset("page.html")).render(
        studies=studies,
        datasets=data,
        first_answers=[_first_answer(study, region) for study in studies],
        style=specs.asset("page.css"),
        script="\n".join(specs.asset(name) for name in _SCRIPTS),
        licences=[specs.asset("VEGA_LICENSE"), specs.asset("world/LICENSE")],
        pieces=pieces,
        numbers=numbers,
    )
    path.write_text(page, encoding="utf-8", newline="\n")


def _first_region(sections: list[Section]) -> str:
    """The name of the region that the most sections cover."""
    counts = Counter(name for section in sections for name in section.live["menus"][0]["names"])
    return max(counts, key=counts.__getitem__, default="")


def _first_answer(study: Section, region: str) -> Any:
    """The headline that the page opens with, which also shows where scripts do not run."""
    position, point = 0, []
    for menu in study.live["menus"]:
        covered = menu["dim"] == "region" and region in menu["names"]
        own = menu["names"].index(region) if covered else menu["start"]
        position = position * len(menu["names"]) + own
        if menu["dim"] != "region":
            point.append(f"{menu['title']}: {menu['names'][own]}")
    return study.live["answers"][position] | {"point": "; ".join(point)}
