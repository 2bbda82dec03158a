"""A checkout without other people's data still passes."""

import pytest

from tests import support


@pytest.mark.parametrize(
    ("ci", "folder", "outcome"),
    [("true", "absent", pytest.skip), ("", ".", pytest.skip), ("true", ".", pytest.fail)],
)
def test_only_ci_with_the_folder_requires_its_files(tmp_path, monkeypatch, ci, folder, outcome):
    monkeypatch.setenv("CI", ci)
    monkeypatch.setattr(support, "REFERENCE_DATA", tmp_path / folder)
    with pytest.raises((pytest.skip.Exception, pytest.fail.Exception)) as caught:
        support.reference("surveys")
    assert caught.type is outcome.Exception
