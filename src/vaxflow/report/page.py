"""The report: one page that opens without a network."""

from collections.abc import Mapping
from html import escape
from pathlib import Path


def write_report(path: Path, cubes: Mapping[str, Path], datasets: Mapping[str, Path]) -> None:
    """Write the page for the studies' cubes and the datasets' files, each by name."""
    items = "".join(f"<li>{escape(name)}</li>" for name in (*cubes, *datasets))
    path.write_text(f"<!doctype html><title>vaxflow</title><ul>{items}</ul>", encoding="utf-8")
