"""What the manual tells a reader to type works, and what it names exists."""

import re
import shlex
import tomllib
from functools import cache
from importlib.util import find_spec

import pytest
import yaml

from tests.manual.pages import PAGES, commands, spans
from tests.support import ROOT
from vaxflow.cli import build_parser

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
_FOLDERS = "benchmarks|config|data|docs|plugins|profiles|src/vaxflow|tests|tools|workflow|\\.ci"


def check_vaxflow(words):
    if words[:1] == ["run"]:
        check_snakemake(words[1:])
    elif len(words) == 1:
        # A command that is named without its arguments.
        assert find_spec(f"vaxflow.cli.{words[0].replace('-', '_')}") or words[0][0] == "-"
    elif words:
        build_parser().parse_args(words)


@cache
def snakemake_flags():
    from snakemake.cli import get_argument_parser

    return set(re.findall(r"--[\w-]+", get_argument_parser().format_help()))


def check_snakemake(words):
    assert {word.partition("=")[0] for word in words if word.startswith("--")} <= snakemake_flags()


def check_make(words):
    targets = re.search(r"^\.PHONY:(.*)", (ROOT / "Makefile").read_text(), re.MULTILINE)[1]
    assert {word for word in words if "=" not in word} <= set(targets.split())


def check_python(words):
    if words[:1] == ["-m"] and not re.search("[A-Z<…]", words[1]):
        assert find_spec(words[1])


CHECKS = {
    "vaxflow": check_vaxflow,
    "snakemake": check_snakemake,
    "make": check_make,
    "python": check_python,
}


@each_page
def test_the_commands_exist(page):
    for command in commands(page):
        program = command.split()[0].removeprefix(".venv/bin/")
        if program in CHECKS:
            CHECKS[program](shlex.split(command, comments=True)[1:])


@pytest.mark.parametrize(
    "command",
    [
        "vaxflow chek",
        "vaxflow diff a b c",
        "vaxflow run --core-count 2",
        "make all",
        "python -m tool",
    ],
)
def test_a_wrong_command_is_noticed(command):
    program, *words = command.split()
    with pytest.raises((AssertionError, SystemExit)):
        CHECKS[program](words)


@each_page
def test_the_named_files_exist(page):
    text = "\n".join([*spans(page), *commands(page)])
    named = set(re.findall(rf"(?<![\w/.-])((?:{_FOLDERS})/[a-z0-9_./-]*)(?![\w<*{{])", text))
    if page == ROOT / "docs/plugins.md":
        named = {name for name in named if not name.startswith("tests/")}  # the plugin's own
    assert [name for name in named if not (ROOT / name).exists()] == []


@pytest.mark.parametrize("name", ["README.md", "CONTRIBUTING.md", "CHANGELOG.md"])
def test_links_outside_the_site_lead_somewhere(name):
    text = (ROOT / name).read_text(encoding="utf-8")
    for link in re.findall(r'(?:\]\(|src=")(?!http)(.*?)[)"]', text):
        file, _, anchor = link.partition("#")
        assert (ROOT / file).exists()
        if anchor:
            headings = re.findall("^#+ (.*)", (ROOT / file).read_text("utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_the_citation_has_the_packages_version():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert (citation["version"], citation["license"]) == (project["version"], project["license"])
