"""`vaxflow new-plugin`: a distribution with a working model, to change into one's own."""

import re
from importlib.util import find_spec
from pathlib import Path
from string import Template

from vaxflow.bundle import PACKAGE
from vaxflow.errors import InputError
from vaxflow.plugin.registry import distribution, registered

_TEMPLATES = PACKAGE / "templates" / "plugin"
_LONGEST_NAME = 30


def new_plugin(name: str) -> int:
    model = name.replace("-", "_")
    if not re.fullmatch(r"[a-z][a-z0-9]*(_[a-z0-9]+)*", model) or len(model) > _LONGEST_NAME:
        raise InputError(
            f"'{name}' cannot name a model. Use up to {_LONGEST_NAME} lower-case letters, digits "
            "and single `_`, starting with a letter, as in `herd_threshold`."
        )
    package = f"vaxflow_{model}"
    folder = Path(package.replace("_", "-"))
    if entries := registered("model").get(model):
        raise InputError(
            f"{distribution(entries[0])} already provides the model '{model}'. Choose another name."
        )
    if find_spec(package) is not None:
        raise InputError(f"the package {package} is already installed. Choose another name.")
    if folder.exists() or folder.is_symlink():
        raise InputError(f"{folder} exists already, and is left as it is. Choose another name.")
    names = {
        "model": model,
        "package": package,
        "distribution": folder.name,
        "Class": model.title().replace("_", "") + "Model",
    }
    folder.mkdir()
    for template in sorted(_TEMPLATES.rglob("*.template")):
        within = template.relative_to(_TEMPLATES).with_suffix("")
        place = folder.joinpath(*(package if part == "package" else part for part in within.parts))
        place.parent.mkdir(parents=True, exist_ok=True)
        text = Template(template.read_text(encoding="utf-8")).substitute(names)
        place.write_text(text, encoding="utf-8")
    print(f"Wrote {folder}. The model is in src/{package}/model.py. Next:\n")
    print(f'    cd {folder}\n    pip install --editable ".[test]"\n    pytest')
    print("    vaxflow run config.yaml")
    return 0
