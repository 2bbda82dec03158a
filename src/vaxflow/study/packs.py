"""Solved cases by the hash of their inputs, packed many to a file.

A pack is a count, an index of that many entries, and the records. Each entry carries a checksum of
its key and record, so a damaged pack loses only the records that the damage touches.
"""

import hashlib
import os
import time
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from vaxflow.errors import VaxflowError
from vaxflow.study.atomic import place_link, write_atomically

KEY = np.dtype("S16")
Keys = NDArray[np.bytes_]

_ENTRY = np.dtype([("key", KEY), ("offset", "<u8"), ("length", "<u4"), ("checksum", "<u4")])
_COUNT_BYTES = 8
_PACK_BYTES = 32 * 2**20
_PACK_RECORDS = 100_000
_SAVE_SECONDS = (2.0, 300.0)
"""Between these bounds, work is saved after a tenth of the time that the job has run."""
_KEYS_AT_ONCE = 10_000
_MOST_OPEN = 128


class MemoryCache:
    def __init__(self) -> None:
        self._records: dict[bytes, bytes] = {}

    def holds(self, keys: Keys) -> NDArray[np.bool_]:
        return np.array([key in self._records for key in keys.tolist()], dtype=bool)

    def read(self, keys: Keys) -> list[bytes]:
        return [self._records[key] for key in keys.tolist()]

    def put(self, key: bytes, record: bytes) -> None:
        self._records[key] = record

    def flush(self) -> None:
        pass


class PackCache:
    """Reads the packs that the folders held when it was opened, and adds new ones to the first."""

    def __init__(self, *folders: Path, before_saving: Callable[[], None] = lambda: None) -> None:
        self._folder, self._before_saving = folders[0], before_saving
        # A pack is named by its content, so namesakes are copies.
        by_name = {pack.name: pack for folder in folders for pack in sorted(folder.glob("*.pack"))}
        self._packs = list(by_name.values())
        indexes = [_read_index(pack) for pack in self._packs]
        entries = np.concatenate([np.empty(0, _ENTRY), *indexes])
        order = np.argsort(entries["key"], kind="stable")
        self._entries = entries[order]
        self._keys = np.ascontiguousarray(self._entries["key"])
        self._pack_of = np.repeat(np.arange(len(indexes)), [len(i) for i in indexes])[order]
        self._unsaved: dict[bytes, bytes] = {}
        self._unsaved_bytes = 0
        self._opened = self._saved = time.monotonic()

    def holds(self, keys: Keys) -> NDArray[np.bool_]:
        return np.fromiter((found is not None for found in self._find(keys)), bool, len(keys))

    def read(self, keys: Keys) -> list[bytes]:
        records = [record for record in self._find(keys) if record is not None]
        if len(records) < len(keys):
            raise VaxflowError(
                "A solved case was lost or damaged during the run. Run again to solve it."
            )
        return records

    def put(self, key: bytes, record: bytes) -> None:
        self._unsaved[key] = record
        self._unsaved_bytes += len(record)
        now = time.monotonic()
        interval = min(max((now - self._opened) / 10, _SAVE_SECONDS[0]), _SAVE_SECONDS[1])
        full = self._unsaved_bytes > _PACK_BYTES or len(self._unsaved) >= _PACK_RECORDS
        if full or now - self._saved > interval:
            self.flush()

    def flush(self) -> None:
        if self._unsaved:
            content = _packed(self._unsaved)
            name = hashlib.blake2b(content, digest_size=16).hexdigest()
            self._before_saving()
            write_atomically(self._folder / f"{name}.pack", content)
        self._unsaved, self._unsaved_bytes, self._saved = {}, 0, time.monotonic()

    def link_into(self, folder: Path, keys: Keys) -> None:
        """Give `folder` the packs that hold any of `keys`."""
        folder.mkdir(parents=True, exist_ok=True)
        for number in np.unique(self._pack_of[np.isin(self._keys, keys)]).tolist():
            pack = self._packs[number]
            if pack.parent != folder:
                place_link(pack, folder / pack.name)

    def keep_only(self, wanted: Keys) -> int:
        """Drop every other record, and return how many went."""
        unwanted = ~np.isin(self._keys, wanted)
        spoilt = np.isin(self._pack_of, self._pack_of[unwanted])
        intact = set(self._pack_of[~spoilt].tolist())
        moved = np.unique(self._keys[spoilt & ~unwanted])
        # Packs with nothing to keep go first, which makes room on a full disk.
        for number in set(range(len(self._packs))) - set(self._pack_of[~unwanted].tolist()):
            self._packs[number].unlink(missing_ok=True)
        for key, record in zip(moved.tolist(), self._find(moved), strict=True):
            if record is not None:
                self.put(key, record)
        self.flush()
        for number, pack in enumerate(self._packs):
            if number not in intact:
                pack.unlink(missing_ok=True)
        return int(unwanted.sum())

    def _find(self, keys: Keys) -> Iterator[bytes | None]:
        """Each key's record, or None where there is no undamaged one."""
        opened: dict[int, tuple[int, int]] = {}
        try:
            for start in range(0, len(keys), _KEYS_AT_ONCE):
                some = keys[start : start + _KEYS_AT_ONCE]
                firsts = np.searchsorted(self._keys, some, "left").tolist()
                ends = np.searchsorted(self._keys, some, "right").tolist()
                for first, end in zip(firsts, ends, strict=True):
                    yield self._first_whole(range(first, end), opened)
        finally:
            for descriptor, _ in opened.values():
                os.close(descriptor)

    def _first_whole(self, candidates: range, opened: dict[int, tuple[int, int]]) -> bytes | None:
        """`opened` keeps the descriptors and sizes of the most recent packs."""
        for position in candidates:
            key, offset, length, checksum = self._entries[position].item()
            if (pack := int(self._pack_of[position])) not in opened:
                if len(opened) >= _MOST_OPEN:
                    os.close(opened.pop(next(iter(opened)))[0])
                try:
                    descriptor = os.open(self._packs[pack], os.O_RDONLY)
                except FileNotFoundError:
                    continue
                opened[pack] = descriptor, os.fstat(descriptor).st_size
            descriptor, size = opened[pack]
            if offset + length <= size:
                record = os.pread(descriptor, length, offset)
                if _checksum(key, record) == checksum:
                    return record
        return None


Cache = MemoryCache | PackCache


def _checksum(key: bytes, record: bytes) -> int:
    return zlib.crc32(record, zlib.crc32(key))


def _packed(records: dict[bytes, bytes]) -> bytes:
    entries, offset = [], _COUNT_BYTES + len(records) * _ENTRY.itemsize
    for key, record in records.items():
        entries.append((key, offset, len(record), _checksum(key, record)))
        offset += len(record)
    count = len(records).to_bytes(_COUNT_BYTES, "little")
    return b"".join([count, np.array(entries, _ENTRY).tobytes(), *records.values()])


def _read_index(pack: Path) -> NDArray[np.void]:
    with pack.open("rb") as file:
        count = min(int.from_bytes(file.read(_COUNT_BYTES), "little"), _PACK_RECORDS)
        index = file.read(count * _ENTRY.itemsize)
    return np.frombuffer(index, _ENTRY, len(index) // _ENTRY.itemsize)
