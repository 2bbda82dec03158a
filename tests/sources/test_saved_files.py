"""Small datasets that are laid out as real public files are."""

import json

import numpy as np
import pytest

import vaxflow
from tests.support import reference
from vaxflow.errors import InputError
from vaxflow.plugin import Groups

CASES = [
    path.parent
    for path in sorted(reference("saved_files").glob("*/expected.json"))
    if not (path.parent / "survey").exists()
]


@pytest.mark.parametrize("folder", CASES, ids=lambda folder: folder.name)
def test_saved_file(folder, monkeypatch):
    monkeypatch.chdir(folder)
    expected = json.loads((folder / "expected.json").read_text("utf-8"))
    if "error_mentions" in expected:
        with pytest.raises(InputError) as refusal:
            vaxflow.load_dataset("config.yaml", "d")
        assert [word for word in expected["error_mentions"] if word not in str(refusal.value)] == []
        return
    dataset = vaxflow.load_dataset("config.yaml", "d")
    for name in {"population", "contacts"} & set(expected):
        assert len(expected[name]) == 1 or dataset.region.data.tolist() == list(expected[name])
        values = np.array(list(expected[name].values()), float)
        np.testing.assert_allclose(dataset[name], values, rtol=1e-4, strict=True)
    if "lower_ages" in expected:
        assert [low for low, _ in Groups(tuple(dataset.group.data)).ages] == expected["lower_ages"]
