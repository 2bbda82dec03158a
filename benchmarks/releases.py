"""The workflow beside the first release, which is taken from git and run with the same libraries.

Each runs its own default config on two cores: first with nothing compiled, and then seven times
with nothing to do, of which the best counts. The fixed cost of a study is the CPU time that each of
eight more one-case studies adds to a run, at the better of two rounds.
"""

import compileall
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import yaml

from benchmarks.harness import cost_of, report
from tests.support import ROOT

FIRST_RELEASE = "caea846"
PARTS = ("Snakefile", "environment.yml", "workflow", "profiles", "config", "data", "src", "plugins")
MORE_STUDIES = 8


def checkouts(root):
    ours, theirs = root / "ours", root / "first"
    ours.mkdir(), theirs.mkdir()
    for part in PARTS:
        (shutil.copytree if (ROOT / part).is_dir() else shutil.copy)(ROOT / part, ours / part)
    archive = subprocess.check_output(["git", "archive", FIRST_RELEASE, *PARTS], cwd=ROOT)
    subprocess.run(["tar", "-x"], input=archive, cwd=theirs, check=True)
    compileall.compile_dir(root, quiet=2)
    return ours, theirs


def run(checkout, *flags):
    return cost_of(
        [sys.executable, "-m", "snakemake", "--cores", "2", *flags],
        checkout,
        PYTHONPATH=f"{checkout / 'src'}:{checkout / 'plugins'}",
        VAXFLOW_CACHE_DIR=str(checkout / "compiled"),
    )


def cpu_for_studies(checkout, count):
    study = {"model": "waning_sirv", "dataset": "d", "parameters": {"trajectories": False}}
    config = {
        "results": tempfile.mkdtemp(dir=checkout),
        "datasets": {"d": {"source": "prem", "regions": ["KEN"], "age_groups": [0, 18, 60]}},
        "studies": {f"s{number}": study | {"r0": 2 + number / 10} for number in range(count)},
    }
    (checkout / "small.yaml").write_text(yaml.safe_dump(config))
    return run(checkout, "--configfile", "small.yaml").cpu_seconds


def fixed_cost(checkout):
    few, many = (
        min(cpu_for_studies(checkout, count) for _ in range(2)) for count in (1, 1 + MORE_STUDIES)
    )
    return (many - few) / MORE_STUDIES


def compare(what, ours, theirs, at_most):
    report(f"{what}: seconds", ours)
    report(f"{what}: seconds of the first release", theirs)
    report(f"{what}: ratio", ours / theirs, at_most=at_most)


def main():
    with tempfile.TemporaryDirectory() as name:
        both = checkouts(Path(name))
        compare("cold default run", *(run(checkout).seconds for checkout in both), at_most=1)
        idle = [[run(checkout).seconds for checkout in both] for _ in range(7)]
        compare("nothing to do", *map(min, zip(*idle, strict=True)), at_most=1)
        compare("fixed cost of a study, in CPU", *map(fixed_cost, both), at_most=0.5)


if __name__ == "__main__":
    main()
