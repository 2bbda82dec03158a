from vaxflow.report.library import charting_library


def test_the_kept_library_is_the_bundled_one_and_a_damaged_copy_is_not_used(tmp_path, monkeypatch):
    monkeypatch.setenv("VAXFLOW_CACHE_DIR", str(tmp_path))
    bundled = charting_library()
    assert b"vegaEmbed" in bundled
    assert charting_library() == bundled
    (kept,) = (tmp_path / "report").iterdir()
    kept.write_bytes(kept.read_bytes()[:-100])
    assert charting_library() == bundled
