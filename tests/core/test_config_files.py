"""A config reads the same however it was saved."""

import json

import pytest

from vaxflow import InputError
from vaxflow.config.files import read_config
from vaxflow.config.resolve import load_configs

TEXT = """\
# Côte d'Ivoire
regions: [NO, Côte, 004]
rate: 1e-4
by_age: {5: 1, 60+: .5, 1.10: 2}
limits: [0,18,60]
flag: true
empty:
"""
MEANING = {
    "regions": ["NO", "Côte", "004"],
    "rate": 0.0001,
    "by_age": {"5": 1, "60+": 0.5, "1.10": 2},
    "limits": [0, 18, 60],
    "flag": True,
    "empty": None,
}


@pytest.mark.parametrize(
    "content",
    [
        *(TEXT.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "cp1252")),
        TEXT.replace("\n", "\t \r\n").encode(),
        TEXT.replace(" ", "\N{NO-BREAK SPACE}").encode(),
        json.dumps(MEANING, indent="\t").encode(),
    ],
)
def test_as_saved(tmp_path, content):
    (tmp_path / "c.yaml").write_bytes(content)
    assert read_config(tmp_path / "c.yaml") == MEANING


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a:\n  r0: 2\n  r0: 3\n", "line 3: the key 'r0' is given twice"),
        ("a:\n\tb: 1\n", "line 2: a tab stands where YAML needs spaces"),
        ("r0: [2,5, 3,5]\n", "line 1: '2,5' may be one number or two"),
        ("a: [1\nb: 2\n", "line 2"),
        ("", "has no keys"),
        ("\0\1\2", "not a YAML text file"),
        ("a: &a [*a]", "expands to more than"),
        ("a: !!python/object/apply:os.getcwd []", "line 1"),
        ("a: " + "[" * 5000, "not a YAML text file"),
        ("#" * 2**20 + "\na: 1", "limit of 1 MiB"),
    ],
    ids=range(10),
)
def test_refused(tmp_path, content, message):
    (tmp_path / "c.yaml").write_text(content)
    with pytest.raises(InputError, match=message):
        read_config(tmp_path / "c.yaml")


def test_a_later_file_replaces_a_dataset_whole_and_adds_others(tmp_path):
    (tmp_path / "a").write_text("datasets: {x: {source: prem, year: 1990}, y: {source: prem}}")
    (tmp_path / "b").write_text("datasets: {x: {source: prem}}\nstudies:")
    config = load_configs([tmp_path / "a", tmp_path / "b"], {"shards": 3})
    assert config.datasets["x"].parameters == config.datasets["y"].parameters
    assert (config.shards, config.studies) == (3, {})
