"""The report: one page that opens without a network."""

import json
import re
from collections import Counter
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import jinja2

from vaxflow.plugin.presentation import specs
from vaxflow.report.packing import EmbeddedData
from vaxflow.report.sections import Section, dataset_section, study_section
from vaxflow.report.vega_script import compressed_vega_script
from vaxflow.study.stores import open_file

_VALUES_IN_SECTION = 2_000_000
_VALUES_IN_PAGE = 18_000_000
"""Numbers behind the figures. One takes at most about five bytes of the page."""
_CODE = re.compile(r"`([\w.]+)`")
_SCRIPTS = ("unpack.js", "controls.js", "figures.js", "table.js", "page.js")


def write_report(path: Path, cubes: Mapping[str, Path], datasets: Mapping[str, Path]) -> None:
    """Write the page for the studies' cubes and the datasets' files, each by name."""
    embedded = EmbeddedData()
    values = min(_VALUES_IN_SECTION, _VALUES_IN_PAGE // max(1, len(cubes) + len(datasets)))

    def read(files: Mapping[str, Path], build: Callable[..., Section]) -> list[Section]:
        sections = []
        for name, file in files.items():
            with open_file(file) as opened:
                sections.append(build(name, opened, embedded, values))
        return sections

    studies, data = read(cubes, study_section), read(datasets, dataset_section)
    region = _first_region(studies or data)
    index = {"region": region, "sections": [section.live for section in (*studies, *data)]}
    text = json.dumps(index, separators=(",", ":"), allow_nan=False)
    numbers = {"index": embedded.add_bytes(text.encode())}
    numbers["library"] = embedded.add_compressed(compressed_vega_script())
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.optimized = False  # For a template that is used once, it costs more than it saves.
    environment.filters["around_code"] = _CODE.split
    page = environment.from_string(_asset("page.html")).render(
        studies=studies,
        datasets=data,
        first_answers=[_first_answer(study, region) for study in studies],
        style=_asset("page.css"),
        script="\n".join(_asset(name) for name in _SCRIPTS),
        licences=[_asset("VEGA_LICENSE"), specs.asset("world/LICENSE")],
        pieces=embedded,
        numbers=numbers,
    )
    path.write_text(page, encoding="utf-8", newline="\n")


def _asset(name: str) -> str:
    return (Path(__file__).parent / "assets" / name).read_text(encoding="utf-8")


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
