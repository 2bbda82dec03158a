import zlib

from vaxflow.report.vega_script import compressed_vega_script


def test_the_kept_library_is_the_bundled_one_and_a_damaged_copy_is_not_used(tmp_path, monkeypatch):
    monkeypatch.setenv("VAXFLOW_CACHE_DIR", str(tmp_path))
    bundled = compressed_vega_script()
    assert b"vegaEmbed" in zlib.decompress(bundled)
    assert compressed_vega_script() == bundled
    (kept,) = (tmp_path / "report").iterdir()
    kept.write_bytes(kept.read_bytes()[:-100])
    assert compressed_vega_script() == bundled
