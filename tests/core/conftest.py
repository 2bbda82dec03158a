import os
import subprocess
import sys
from pathlib import Path

import pytest

from vaxflow.plugin import registry

CONTACTS = {"North": [[2, 6], [2, 4]], "South": [[5, 1], [1, 5]]}
POPULATION = {"North": [100, 300], "South": [200, 200]}
GROUPS = ["0-59", "60+"]


@pytest.fixture(scope="session")
def herd_site(tmp_path_factory):
    """A folder in which pip has installed the separate distribution."""
    site = tmp_path_factory.mktemp("site")
    source = Path(__file__).with_name("herd_distribution")
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-index", "--no-build-isolation"]
    subprocess.run([*pip, "--target", site, source], check=True)
    return site


@pytest.fixture
def herd(herd_site, monkeypatch):
    """Makes that distribution's models known, in this process and in those that it starts."""
    monkeypatch.syspath_prepend(herd_site)
    monkeypatch.setenv("PYTHONPATH", str(herd_site), prepend=os.pathsep)
    registry.registered.cache_clear()
    yield
    registry.registered.cache_clear()


@pytest.fixture
def config(tmp_path, monkeypatch):
    """A function from a study's keys to a config on two small regions, in the working folder."""
    monkeypatch.chdir(tmp_path)
    contacts = [
        f"{region},{a},{b},{matrix[i][j]}"
        for region, matrix in CONTACTS.items()
        for i, a in enumerate(GROUPS)
        for j, b in enumerate(GROUPS)
    ]
    people = [
        f"{region},{group},{count}"
        for region, counts in POPULATION.items()
        for group, count in zip(GROUPS, counts, strict=True)
    ]
    Path("contacts.csv").write_text("\n".join(["region,group,contact_group,contacts", *contacts]))
    Path("population.csv").write_text("\n".join(["region,group,population", *people]))

    def make(**study):
        files = {"contacts": "contacts.csv", "population": "population.csv"}
        return {
            "datasets": {"mine": {"source": "table", **files, "rows": "participant"}},
            "studies": {"s": {"model": "herd", "dataset": "mine", "r0": 2.5, **study}},
        }

    return make
