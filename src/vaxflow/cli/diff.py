"""`vaxflow diff`: which regions' answers moved between two cubes, and by how much."""

from pathlib import Path

import pandas as pd

from vaxflow.errors import InputError
from vaxflow.stages.folder import Folder
from vaxflow.study.compare import Move, comparable, moves, structural_changes
from vaxflow.study.stores import open_file


def diff(old: Path, new: Path | None) -> int:
    if new is None:
        study = _cube_file(old).absolute().parent
        old, new = Folder(study.parent).previous_cube(study.name), old
        if not old.exists():
            raise InputError(f"no run has replaced the cube of {new} yet. Name two cubes.")
    with open_file(_cube_file(old)) as before, open_file(_cube_file(new)) as after:
        models = [cube.attrs.get("model", "no model") for cube in (before, after)]
        if models[0] != models[1]:
            raise InputError(
                f"{old} is of {models[0]} and {new} of {models[1]}: they share no answer."
            )
        changes = structural_changes(before, after)
        if not comparable(before, after):
            raise InputError("\n".join([f"{old} and {new} share no case to compare.", *changes]))
        moved = list(moves(before, after))
        shared = len(before.indexes["region"].intersection(after.indexes["region"]))
    for change in changes:
        print(change)
    if moved:
        print("The largest change of each variable:")
        print(pd.DataFrame(map(_row, moved)).to_string(index=False))
    print(f"{len({move.region for move in moved})} of {shared} shared regions moved.")
    return 0


def _cube_file(path: Path) -> Path:
    return path / "cube.nc" if path.is_dir() else path


def _row(move: Move) -> dict[str, str]:
    old, new, change = move.old, move.new, ""
    if isinstance(old, float) and isinstance(new, float):
        if abs(new - old) < float("inf"):
            change = f"{new - old:+.3g}" + (
                f" ({100 * (new - old) / abs(old):+.3g} %)" if old else ""
            )
        old, new = f"{old:.6g}", f"{new:.6g}"
    return {
        "region": move.region,
        "variable": move.variable,
        "old": str(old),
        "new": str(new),
        "change": change,
        "at": ", ".join(f"{name}={label}" for name, label in move.labels.items()),
    }
