"""From the datasets and cubes to the report."""

from pathlib import Path

from vaxflow.report.page import write_report
from vaxflow.study.atomic import replacing


def report(cubes: list[Path], datasets: list[Path], made: Path) -> None:
    with replacing() as partial_for:
        write_report(
            partial_for(made / "files" / "report.html"),
            {cube.parent.name: cube for cube in cubes},
            {dataset.stem: dataset for dataset in datasets},
        )
