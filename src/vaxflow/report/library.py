"""The charting library that the page embeds."""

import os
import zlib
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

import vl_convert
from platformdirs import user_cache_path

from vaxflow.atomic import write_atomically
from vaxflow.hashing import hash_values

_ENTRY = "window.vegaEmbed = vegaEmbed;"


def charting_library() -> bytes:
    """Vega's script. Bundling it takes longer than most pages, so it is kept between runs."""
    root = Path(os.environ.get("VAXFLOW_CACHE_DIR") or user_cache_path("vaxflow"))
    kept = root / "report" / f"{hash_values(version('vl-convert-python'), _ENTRY)[:24]}.js.zlib"
    with suppress(OSError, zlib.error):
        return zlib.decompress(kept.read_bytes())
    script = vl_convert.javascript_bundle(_ENTRY).encode()
    with suppress(OSError):
        write_atomically(kept, zlib.compress(script))
    return script
