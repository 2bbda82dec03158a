"""The speed and memory of the `survey` source: `python -m benchmarks.survey [POLYMOD's folder]`.

Ingest is `SurveySource.load` with its defaults (all eight countries, 15 age groups, both weights,
reciprocity, settings, UN populations), after one run that pays for the imports. The baseline is
`pandas.read_csv` on the same six files. Times are this process's CPU, the best of several.

The large survey is POLYMOD ten times over, with new ids. Its memory is the peak resident size of a
fresh process that ingests it. The bootstrap's time is a whole ingest of one country with 1,000
draws (and the 100 for fitting), over the same ingest without them.

CoMix gives only ranges of ages, so that a diary has a part in several groups and a contact in
many. Its stand-in is POLYMOD with every age put in such a range.
"""

import subprocess
import sys
import tempfile
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

import pandas as pd

from benchmarks.harness import report, seconds
from vaxflow_survey import SurveySource

POLYMOD = Path(__file__).resolve().parents[2] / "shared" / "data" / "surveys" / "polymod"
PEAK = """
import resource, sys
from vaxflow_survey import SurveySource
SurveySource().load(SurveySource.Parameters(files=sys.argv[1]))
unit = 1 if sys.platform == "darwin" else 1024
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit)
"""


def ingest(folder: Path, **keys: Any) -> None:
    SurveySource().load(SurveySource.Parameters(files=folder, **keys))


def read_with_pandas(folder: Path) -> None:
    for path in folder.glob("*.csv"):
        pd.read_csv(path, low_memory=False)


def enlarge(source: Path, target: Path, times: int) -> None:
    for path in source.glob("*.csv"):
        frame = pd.read_csv(path, dtype=str, keep_default_na=False)
        ids = [name for name in ("part_id", "cont_id", "hh_id") if name in frame]
        copies = [
            frame.assign(**{name: frame[name] + str(i) for name in ids}) for i in range(times)
        ]
        pd.concat(copies).to_csv(target / path.name, index=False)


def put_in_ranges(source: Path, target: Path) -> None:
    limits = {"part_age": [0, 18, 30, 40, 50, 60, 70, 121], "cnt_age_exact": [0, 18, 65, 121]}
    for path in source.glob("*.csv"):
        frame = pd.read_csv(path, low_memory=False)
        for name in limits.keys() & set(frame):
            labels = [f"{low}-{end - 1}" for low, end in pairwise(limits[name])]
            frame[name] = pd.cut(frame[name], limits[name], right=False, labels=labels)
        frame.to_csv(target / path.name, index=False)


def main(folder: Path) -> None:
    if not folder.is_dir():
        print(f"Skipped: POLYMOD is not in {folder}. Name its folder as the argument.")
        return
    ingest(folder)
    # In turns, so that a change in the machine's load meets both.
    turns = [
        [seconds(partial(work, folder), repeats=2) for work in (ingest, read_with_pandas)]
        for _ in range(8)
    ]
    once, baseline = map(min, zip(*turns, strict=True))
    report("POLYMOD's eight countries / pandas reading its files", once / baseline, at_most=3)

    with tempfile.TemporaryDirectory() as large:
        enlarge(folder, Path(large), times=10)
        ratio = seconds(lambda: ingest(Path(large))) / once
        report("A survey ten times the size / POLYMOD (about 10)", ratio, at_most=12)
        peak = int(subprocess.check_output([sys.executable, "-c", PEAK, large]))
        report("Its peak memory, GiB", peak / 2**30, at_most=2)

    with tempfile.TemporaryDirectory() as ranges:
        put_in_ranges(folder, Path(ranges))
        report("With every age a range / POLYMOD", seconds(lambda: ingest(Path(ranges))) / once)

    one = seconds(lambda: ingest(folder, regions=["DEU"]), repeats=5)
    draws = seconds(lambda: ingest(folder, regions=["DEU"], bootstrap=1000))
    report("1,000 bootstrap matrices of Germany / ingesting it once", draws / one, at_most=10)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else POLYMOD)
