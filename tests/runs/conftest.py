import pytest

from tests.runs.project import Project


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path / "project")


@pytest.fixture(scope="session")
def first_run(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("first") / "project")
    project.update()
    project.solved()
    return project


@pytest.fixture
def finished(first_run, tmp_path):
    """The project after its first run, and moved since."""
    return first_run.copy_to(tmp_path / "project")
