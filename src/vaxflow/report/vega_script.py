"""Vega's script, which the page embeds."""

import os
import zlib
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

from platformdirs import user_cache_path

from vaxflow.study.atomic import write_atomically


def compressed_vega_script() -> bytes:
    """Bundling the script takes several times as long as a page, so it is kept between runs."""
    root = Path(os.environ.get("VAXFLOW_CACHE_DIR") or user_cache_path("vaxflow"))
    kept = root / "report" / f"vega-embed-{version('vl-convert-python')}.js.zlib"
    with suppress(OSError, zlib.error):
        zlib.decompress(script := kept.read_bytes())  # Its checksum shows a damaged copy.
        return script
    import vl_convert

    script = zlib.compress(vl_convert.javascript_bundle("window.vegaEmbed = vegaEmbed;").encode())
    with suppress(OSError):
        write_atomically(kept, script)
    return script
