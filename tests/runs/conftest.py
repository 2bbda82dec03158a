import shutil

import pytest

from tests.runs.project import Project, Runner
from tests.support import ROOT


@pytest.fixture(scope="session")
def runner(tmp_path_factory):
    code = tmp_path_factory.mktemp("code")
    for package in ("src/vaxflow", "plugins/vaxflow_table", "plugins/vaxflow_waning_sirv"):
        source = ROOT / package
        shutil.copytree(source, code / source.name, ignore=shutil.ignore_patterns("__pycache__"))
    runner = Runner(code)
    yield runner
    runner.close()


@pytest.fixture
def project(tmp_path, runner):
    return Project(tmp_path / "project", runner)


@pytest.fixture
def finished(project):
    """The project after its first run."""
    project.update()
    project.solved()
    return project
