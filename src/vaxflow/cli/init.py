"""`vaxflow init`: a project to start from."""

import shlex
import shutil
from pathlib import Path

from vaxflow.bundle import BUNDLE, PACKAGE
from vaxflow.errors import InputError


def init(folder: Path) -> int:
    copies = {
        folder / source.relative_to(BUNDLE): source
        for part in ("config", "data")
        for source in sorted((BUNDLE / part).rglob("*"))
        if source.is_file()
    }
    # The full default run takes minutes, so a project starts with a smaller one.
    everything = folder / "config" / "examples" / "everything.yaml"
    copies[everything] = BUNDLE / "config" / "config.yaml"
    copies[folder / "config" / "config.yaml"] = PACKAGE / "templates" / "project.yaml"
    for place in copies:
        if place.exists():
            raise InputError(f"{place} exists already, and is left as it is. Name a new folder.")
    for place, source in copies.items():
        place.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, place)
    _make_example(everything)
    print(f"Wrote a project to {folder}. Its studies are in config/config.yaml. Next:\n")
    print(f"    cd {shlex.quote(str(folder))}\n    vaxflow run")
    return 0


def _make_example(file: Path) -> None:
    """Like the other examples, it must not overwrite the project's own results."""
    text = file.read_text(encoding="utf-8").replace("$schema=", "$schema=../")
    text = text.replace("\nresults: results\n", f"\nresults: results/examples/{file.stem}\n")
    file.write_text(text, encoding="utf-8")
