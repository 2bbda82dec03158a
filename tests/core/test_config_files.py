"""A config reads the same however it was saved."""

import json
import subprocess
import sys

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
        ("a: &a [*a]", "contains itself"),
        ("r0: [-2,5, 3]\n", "'-2,5' may be one number or two"),
        ("a: {<<: {b: 1}, c: 1, c: 2}", "the key 'c' is given twice"),
        ("a: {<<: 1}", "takes a mapping"),
        ("a: {[1, 2]: 3}", "where a key should"),
        ("a: !!int x", "must be in quotes"),
        ("a: 1\n---\nb: 2", "line 2"),
        ('a: "\\UFFFFFFFF"', "not a YAML text file"),
        ("%YAML 1.9\n---\na: 1", "not a YAML text file"),
        ("a: !!python/object/apply:os.getcwd []", "line 1"),
        ("a: " + "[" * 5000, "not a YAML text file"),
        ("#" * 2**20 + "\na: 1", "limit of 1 MiB"),
    ],
    ids=range(18),
)
def test_refused(tmp_path, content, message):
    (tmp_path / "c.yaml").write_text(content)
    with pytest.raises(InputError, match=message):
        read_config(tmp_path / "c.yaml")


def test_labels_stay_as_typed_and_merges_give_way_to_own_keys(tmp_path):
    (tmp_path / "c.yaml").write_text(
        "labels: [1.10, 01.5, 1.1, 004, 2020-01-01, 1:30, 0x1F, on, !!str 5]\n"
        "a: &a {x: 1, y: 1}\nb: {y: 3, <<: [*a, {x: 2, z: 2}]}"
    )
    config = read_config(tmp_path / "c.yaml")
    assert " ".join(map(str, config["labels"])) == "1.10 01.5 1.1 004 2020-01-01 1:30 0x1F on 5"
    assert config["labels"][:3] == [1.1, 1.5, 1.1]
    assert config["b"] == {"x": 1, "y": 3, "z": 2}


STUDY = "datasets: {d: {source: prem}}\nstudies:\n s: {dataset: d, model: waning_sirv, r0: 2, %s}\n"
LONG = "{from: 1, to: 2, count: 5000000}"
FOUR = ("r0", "protection", "vaccine_immunity_days", "infectious_days")


def doubled(first, form):
    return f"a0: &a0 {first}\n" + "".join(
        f"a{n + 1}: &a{n + 1} {form.replace('@', f'*a{n}, *a{n}')}\n" for n in range(24)
    )


PAST_A_LIMIT = [
    (STUDY % f"sweep: {{{', '.join(f'{key}: {LONG}' for key in FOUR)}}}", "5,000,000 cases"),
    (STUDY % f"regions: [ITA, PER], sweep: {{r0: {LONG}}}", "10,000,000 cases"),
    (STUDY % "sweep: {r0: {from: 2, to: 2, count: 5000000}}", "equal to 12 digits"),
    (STUDY % f"sweep: {{{', '.join(f'k{n}: {{a: }}' for n in range(500))}}}", "limit is 20"),
    ("a:" + " " * 200_000 + "b" + " " * 200_000 + "c", "a: unknown key"),
    (f"a: &a {'x' * 500_000}\nb: [{'*a, ' * 5000}]", "limit of 8 MiB"),
    (f"a: &a {'x' * 500_000}\nb: [{'{*a : 1}, ' * 100}]", "limit of 8 MiB"),
    ("shards: " + "9" * 5000, "limit of 100 digits"),
    (STUDY % f"sweep: {{r0: [{'9' * 400}]}}", "limit of 100 digits"),
    (STUDY.replace("r0: 2", "r0: 1e300") % "", "less than or equal to 1000"),
    (STUDY.replace(" s:", f" {'疫' * 80}:") % "", "200 bytes"),
    (doubled("[]", "[@]"), "limit of 500,000 values"),
    (doubled("{}", "{<<: [@]}"), "limit of 500,000 values"),
    ("a: " + "[" * 200 + "]" * 200, "limit of 50 levels"),
]
CAPPED = """\
import resource, sys
from pathlib import Path
from vaxflow import InputError
from vaxflow.config.resolve import load_configs
load_configs([Path(sys.argv[1])], {})
size = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (size + 100 * 2**20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
for file in sys.argv[2:]:
    try:
        load_configs([Path(file)], {})
    except InputError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="caps memory as Linux does")
def test_input_past_a_limit_is_refused_in_100_mb(tmp_path):
    texts, causes = zip(*PAST_A_LIMIT, strict=True)
    files = [tmp_path / str(number) for number in range(1 + len(texts))]
    for file, text in zip(files, [STUDY % "regions: [ITA]", *texts], strict=True):
        file.write_text(text, encoding="utf-8")
    messages = subprocess.check_output([sys.executable, "-c", CAPPED, *files], text=True)
    for message, cause in zip(messages.splitlines(), causes, strict=True):
        assert cause in message
        assert len(message) < 500


def test_a_later_file_replaces_a_dataset_whole_and_adds_others(tmp_path):
    (tmp_path / "a").write_text("datasets: {x: {source: prem, year: 1990}, y: {source: prem}}")
    (tmp_path / "b").write_text("datasets: {x: {source: prem}}\nstudies:")
    config = load_configs([tmp_path / "a", tmp_path / "b"], {"shards": 3})
    assert config.datasets["x"].parameters == config.datasets["y"].parameters
    assert (config.shards, config.studies) == (3, {})
