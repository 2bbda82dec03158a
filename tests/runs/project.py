"""A small project to edit, run and compare with a cold run."""

import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import contextmanager, suppress
from copy import deepcopy
from pathlib import Path

import yaml

from tests.support import run_workflow, snakemake_command

HERE = Path(__file__).parent
GROUPS = ("0-59", "60+")
REGIONS = ["North", "South", "Süd-Ost"]
POINTS = 2
STUDIES = "results/s"
"""A target that spares the time of the report."""


class Project:
    """The study `s`, of three regions at two points. Change it, and `save`."""

    def __init__(self, folder):
        self.folder = folder
        self.env = {"PYTHONPATH": os.pathsep.join(["site", os.environ.get("PYTHONPATH", "site")])}
        self.contacts = {region: [2 + i, 6, 2, 4] for i, region in enumerate(REGIONS)}
        self.r0 = dict.fromkeys(REGIONS, 2.5)
        self.study = {
            "model": "toy",
            "dataset": "mine",
            "r0": "r0.csv",
            "parameters": {"prices": "prices"},
            "sweep": {"efficacy": [0.8, 0.9]},
        }
        files = {"contacts": "contacts.csv", "population": "population.csv"}
        self.config = {
            "datasets": {"mine": {"source": "table", **files, "rows": "participant"}},
            "studies": {"s": self.study},
        }
        self.write("prices/dose.txt", "3")
        self.write("site/toy_model.py", (HERE / "toy_model.py").read_text(encoding="utf-8"))
        self.write("site/toy.dist-info/entry_points.txt", "[vaxflow.models]\ntoy = toy_model:Toy")
        self.write("site/toy.dist-info/METADATA", "Name: toy\nVersion: 1.0\n")
        self.save()

    @property
    def results(self):
        return self.folder / self.config.get("results", "results")

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if not path.exists() or path.read_text(encoding="utf-8") != text:
            path.write_text(text, encoding="utf-8")

    def replace(self, name, old, new):
        text = (self.folder / name).read_text(encoding="utf-8")
        assert old in text
        self.write(name, text.replace(old, new))

    def save(self):
        pairs = [f"{a},{b}" for a in GROUPS for b in GROUPS]
        tables = {
            "contacts.csv": ["region,group,contact_group,contacts"],
            "population.csv": ["region,group,population"],
            "r0.csv": ["region,r0"],
        }
        for region, cells in self.contacts.items():
            tables["contacts.csv"] += map(f"{region},{{}},{{}}".format, pairs, cells)
            tables["population.csv"] += [f"{region},0-59,100", f"{region},60+,300"]
            tables["r0.csv"].append(f"{region},{self.r0[region]}")
        for name, lines in tables.items():
            self.write(name, "\n".join(lines) + "\n")
        self.write("config.yaml", yaml.safe_dump(self.config, sort_keys=False))

    def copy_to(self, folder, ignore=None):
        shutil.copytree(self.folder, folder, ignore=ignore)
        copy = deepcopy(self)
        copy.folder = folder
        return copy

    def update(self, *flags, cores=1, **options):
        """Bring the study up to date."""
        return self.snakemake(
            self.config.get("results", "results") + "/s", *flags, cores=cores, **options
        )

    def snakemake(self, *flags, env=None, **options):
        output = run_workflow(self.folder, None, *flags, env=self.env | (env or {}), **options)
        assert "Traceback" not in output, output
        return output

    def command(self, *words, status=0):
        done = subprocess.run(
            [sys.executable, *map(str, words)],
            cwd=self.folder,
            env=os.environ | self.env,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        assert done.returncode == status, done.stdout
        return done.stdout

    def vaxflow(self, *words, status=0):
        return self.command(Path(sys.executable).with_name("vaxflow"), *words, status=status)

    @contextmanager
    def running(self, *flags, command=None):
        """Snakemake, as the leader of a process group that ends with the block."""
        with (self.folder / "running.txt").open("w") as output:
            process = subprocess.Popen(
                command or snakemake_command(self.folder, None, *flags),
                cwd=self.folder,
                env=os.environ | self.env,
                stdout=output,
                stderr=subprocess.STDOUT,
                start_new_session=True,
                # A shell that started the tests in the background has them ignore Ctrl-C.
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            )
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()

    @property
    def output(self):
        """What `running` has printed."""
        return (self.folder / "running.txt").read_text(errors="replace")

    def facts(self, study="s"):
        return json.loads((self.results / study / "run.json").read_text())

    def solved(self):
        """How often the model itself says that it solved each region, since the last call."""
        notes = self.folder / "solved.txt"
        regions = notes.read_text(encoding="utf-8").splitlines() if notes.exists() else []
        notes.unlink(missing_ok=True)
        return Counter(regions)

    def cold(self, run=lambda project: project.update()):
        """The files of a first run, on a copy of the inputs."""
        ignored = shutil.ignore_patterns(
            self.results.name, ".snakemake", "hold", "dawdle", "filler"
        )
        with tempfile.TemporaryDirectory() as temporary:
            run(copy := self.copy_to(Path(temporary, "cold"), ignored))
            return copy.files()

    def set_aside(self):
        """The bytes of each file that was set aside, by its former path."""
        paths = filter(Path.is_file, self.results.glob("_set_aside/*/**/*"))
        return {"/".join(p.relative_to(self.results).parts[2:]): p.read_bytes() for p in paths}

    def files(self):
        """The bytes of every result that must not depend on its history."""
        paths = [*self.results.glob("[!.]*/*"), *self.results.glob("*.html")]
        return {
            str(path.relative_to(self.results)): path.read_bytes()
            for path in paths
            if path.is_file() and path.name != "run.json"
        }

    def assert_as_cold(self):
        ours = {name: data for name, data in self.files().items() if name != "report.html"}
        assert_same(ours, self.cold())


def assert_same(ours, theirs):
    assert ours.keys() == theirs.keys()
    assert [name for name in ours if ours[name] != theirs[name]] == []


def stamps(folder):
    return {path: (path.stat().st_size, path.stat().st_ctime_ns) for path in folder.rglob("*")}


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)
