"""A solved case as bytes: its numbers in a fixed layout, then its texts and warnings as JSON."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vaxflow.errors import PluginError, listing
from vaxflow.plugin import Outputs, Values


class RecordFormat:
    def __init__(self, outputs: Outputs) -> None:
        self._shapes = {name: variable.shape for name, variable in outputs.items()}
        self._texts = [name for name, variable in outputs.items() if variable.dtype == "str"]
        self._numbers = {
            name: np.dtype(variable.dtype)
            for name, variable in outputs.items()
            if variable.dtype != "str"
        }
        self._layout = np.dtype([(n, kind, self._shapes[n]) for n, kind in self._numbers.items()])
        marked = outputs["feasible"].dims if "feasible" in outputs else None
        # The variables that lie along `feasible`, each with its further axes.
        self._answers = {
            name: tuple(range(len(marked), len(variable.dims)))
            for name, variable in outputs.items()
            if marked is not None
            and variable.dtype.startswith("float")
            and variable.dims[: len(marked)] == marked
            and not variable.may_be_empty
        }

    def encode(self, values: Values, warnings: Sequence[str]) -> bytes:
        if values.keys() != self._shapes.keys():
            differing = listing(sorted(values.keys() ^ self._shapes.keys()))
            raise PluginError(f"the variables returned and those declared differ in: {differing}")
        self._refuse_unmarked_gaps(values)
        numbers = [
            self._array(values, name, kind).tobytes() for name, kind in self._numbers.items()
        ]
        texts = [self._array(values, name, np.dtype(str)).tolist() for name in self._texts]
        tail = json.dumps([texts, warnings]).encode() if texts or warnings else b""
        return b"".join([*numbers, tail])

    def _refuse_unmarked_gaps(self, values: Values) -> None:
        """An answer that `feasible` vouches for has no NaN."""
        for name, axes in self._answers.items():
            missing = np.isnan(self._array(values, name, self._numbers[name]))
            if missing.any() and (missing.all(axis=axes) & np.asarray(values["feasible"])).any():
                raise PluginError(f"{name} is NaN where `feasible` is true")

    def _array(self, values: Values, name: str, kind: np.dtype[Any]) -> NDArray[Any]:
        if isinstance(values[name], np.ma.MaskedArray):
            raise PluginError(f"{name} is a masked array, whose mask would be lost. Use NaN")
        array = np.asarray(values[name])
        if array.shape != self._shapes[name]:
            raise PluginError(f"{name} has the shape {array.shape}, not {self._shapes[name]}")
        if array.dtype == kind:
            return array
        if kind.kind != "U" and not np.can_cast(array.dtype, kind, "same_kind"):
            raise PluginError(f"{name} holds {array.dtype}, not {kind}")
        return array.astype(kind, copy=False)

    def decode(self, records: Sequence[bytes]) -> tuple[dict[str, NDArray[Any]], list[list[str]]]:
        """Each variable with the records along a new first axis, and each record's warnings."""
        size = self._layout.itemsize
        arrays: dict[str, NDArray[Any]] = {}
        if size:
            table = np.frombuffer(b"".join(memoryview(r)[:size] for r in records), self._layout)
            arrays = {name: table[name] for name in self._numbers}
        tails: list[Any] = [json.loads(r[size:]) if len(r) > size else ([], []) for r in records]
        for position, name in enumerate(self._texts):
            arrays[name] = np.array([texts[position] for texts, _ in tails], dtype=object)
        return arrays, [warnings for _, warnings in tails]

    def decode_one(self, record: bytes) -> Values:
        arrays, _ = self.decode([record])
        return {name: np.array(array[0])[()] for name, array in arrays.items()}
