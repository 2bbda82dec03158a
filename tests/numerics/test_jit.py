"""The cache of compiled code, in real processes."""

import os
import subprocess
import sys

import pytest

HEADER = "from vaxflow.numerics.jit import compiled\n"
INNER = HEADER + "@compiled\ndef factor():\n    return {}\n"
OUTER = HEADER + "from own.inner import factor\n@compiled\ndef run(x):\n    return factor() * x\n"
CALL = "from own.outer import run; print(run(5), len(run.stats.cache_hits))"


@pytest.mark.slow
def test_jobs_that_start_together_compile_once_and_see_an_edit_to_another_file(tmp_path):
    def together(count, factor):
        (tmp_path / "own" / "inner.py").write_text(INNER.format(factor))
        jobs = [
            subprocess.Popen(
                [sys.executable, "-B", "-c", CALL],
                cwd=tmp_path,
                env={**os.environ, "VAXFLOW_CACHE_DIR": str(tmp_path / "cache")},
                stdout=subprocess.PIPE,
                text=True,
            )
            for _ in range(count)
        ]
        return sorted(job.communicate()[0].strip() for job in jobs)

    (tmp_path / "own").mkdir()
    (tmp_path / "own" / "outer.py").write_text(OUTER)
    assert together(3, factor=2) == ["10 0", "10 1", "10 1"]
    assert together(1, factor=3) == ["15 0"]


def test_a_disk_without_locks_costs_only_the_cache(tmp_path):
    (tmp_path / "inner.py").write_text(INNER.format(2))
    call = (
        "import errno, fcntl\n"
        "def refuse(*_): raise OSError(errno.ENOLCK, 'No locks available')\n"
        "fcntl.flock = refuse\n"
        "from inner import factor; print(factor())"
    )
    env = {**os.environ, "VAXFLOW_CACHE_DIR": str(tmp_path / "cache")}
    assert subprocess.check_output([sys.executable, "-c", call], cwd=tmp_path, env=env) == b"2\n"
    assert not list(tmp_path.rglob("*.nbc"))
