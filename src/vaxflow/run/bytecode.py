"""Makes sure that jobs run the code that was hashed.

Python trusts a `.pyc` while its source has the same size and the same time in whole seconds, so
after a quick edit or a `cp -p` it goes on running the old code.
"""

from collections.abc import Iterable
from contextlib import suppress
from importlib.machinery import SourceFileLoader
from importlib.util import cache_from_source
from pathlib import Path


def drop_stale_bytecode(roots: Iterable[Path]) -> None:
    for root in roots:
        for source in root.rglob("*.py") if root.is_dir() else [root]:
            compiled = Path(cache_from_source(str(source)))
            if _is_stale(source, compiled):
                compiled.unlink(missing_ok=True)


def _is_stale(source: Path, compiled: Path) -> bool:
    with suppress(FileNotFoundError, SyntaxError):
        if source.stat().st_ctime_ns >= compiled.stat().st_mtime_ns:
            loader = SourceFileLoader(source.stem, str(source))
            fresh = compile(source.read_bytes(), source, "exec", dont_inherit=True)
            return loader.get_code(source.stem) != fresh
    return False
