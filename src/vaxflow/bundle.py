"""Where the Snakefile, rules, profiles, configs and data are: in a wheel or in a checkout."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
_INSTALLED = PACKAGE / "_bundle"
BUNDLE = _INSTALLED if _INSTALLED.is_dir() else PACKAGE.parents[1]

DEFAULT_CONFIG = Path("config", "config.yaml")
CONFIG_VARIABLE = "VAXFLOW_CONFIG"
"""How `vaxflow run` names the config, so that only our reader, and not Snakemake's, parses it."""
