"""Where the Snakefile, rules, profiles, configs and data are: in a wheel or in a checkout."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
_INSTALLED = PACKAGE / "_bundle"
BUNDLE = _INSTALLED if _INSTALLED.is_dir() else PACKAGE.parents[1]
