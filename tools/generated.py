"""Every generated file, from the plugins that come with vaxflow."""

import json
import tomllib
from pathlib import Path
from typing import Any

from tools import reference
from tools.schema import config_schema
from vaxflow.plugin.registry import load_model, load_source

ROOT = Path(__file__).resolve().parents[1]


def built_in(kind: str) -> dict[str, Any]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    load = load_source if kind == "source" else load_model
    return {name: load(name) for name in project["entry-points"][f"vaxflow.{kind}s"]}


def generated_files() -> dict[str, str]:
    """Their text, by path."""
    sources, models = built_in("source"), built_in("model")
    schema = json.dumps(config_schema(sources, models), indent=1, ensure_ascii=False)
    return {
        "config/schema.json": schema + "\n",
        "docs/reference/configuration.md": reference.configuration_page(models),
        "docs/reference/sources.md": reference.sources_page(sources),
        **{f"docs/reference/{n}.md": reference.model_page(n, model) for n, model in models.items()},
    }
