"""The cache of compiled code, in real processes."""

import os
import subprocess
import sys

import pytest

HEADER = "from vaxflow.numerics.jit import compiled\n"
FILES = {
    "__init__.py": "from own import figures\n",
    "figures.py": "TITLE = 'Deaths'\n",
    "values.py": (
        "from collections import namedtuple\nimport numpy as np\n"
        "SCALE = 1\nTABLE = np.arange(2000)\nPair = namedtuple('Pair', 'first second')\n"
    ),
    "inner.py": HEADER + "@compiled\ndef factor(by=1):\n    return 2 * by\n",
    "plain.py": (
        "from numba.extending import register_jitable\n"
        "@register_jitable\ndef helper():\n    return 7\n"
    ),
    "outer.py": HEADER
    + """\
import own.inner
from own.inner import factor
from own.plain import helper
from own.values import SCALE, TABLE
@compiled
def run(x): return factor() * x
@compiled
def by_module(): return own.inner.factor(1)
@compiled
def constant(): return [SCALE for _ in range(1)][0]
@compiled
def array(): return TABLE[1000]
@compiled
def field(pair): return pair.first
@compiled
def jitable(): return helper()
""",
}
CALL = "from own.outer import run; print(run(5), len(run.stats.cache_hits))"


@pytest.fixture
def start(tmp_path):
    (tmp_path / "own").mkdir()
    for name, text in FILES.items():
        (tmp_path / "own" / name).write_text(text)
    env = {**os.environ, "VAXFLOW_CACHE_DIR": str(tmp_path / "cache")}
    return lambda code=CALL: subprocess.Popen(
        [sys.executable, "-B", "-c", code], cwd=tmp_path, env=env, stdout=subprocess.PIPE, text=True
    )


def printed(job):
    return job.communicate()[0].strip()


def edit(file, old, new):
    assert old in file.read_text()
    file.write_text(file.read_text().replace(old, new))


def test_an_edit_compiles_again_exactly_where_it_matters(start, tmp_path):
    call = """\
from own.outer import *
from own.values import Pair
print(run(5), by_module(), constant(), array(), field(Pair(3, 4)), jitable())
print(sum(len(f.stats.cache_hits) for f in (run, by_module, constant, array, field)))
"""
    own = tmp_path / "own"
    assert printed(start(call)) == "10 2 1 1000 3 7\n0"
    edit(own / "figures.py", "Deaths", "Cases")
    edit(own / "inner.py", "@compiled", "# A comment.\n@compiled")
    assert printed(start(call)) == "10 2 1 1000 3 7\n5"
    edit(own / "inner.py", "2 * by", "3 * by")
    edit(own / "values.py", "SCALE = 1", "SCALE = 6")
    edit(own / "values.py", "(2000)", "(2000); TABLE[1000] = 0")
    edit(own / "values.py", "first second", "second first")
    edit(own / "plain.py", "7", "8")
    assert printed(start(call)) == "15 3 6 0 4 8\n0"


def test_jobs_that_compile_together_each_get_their_own_types(start):
    call = "from own.outer import run; print(*map(run, {}), len(run.stats.cache_hits))"
    jobs = [start(call.format([5, 0.25])), start(call.format([0.25, 5]))]
    assert [printed(job).split()[:2] for job in jobs] == [["10", "0.5"], ["0.5", "10"]]
    assert printed(start(call.format([5, 0.25]))) == "10 0.5 2"


def test_damaged_files_are_replaced(start, tmp_path):
    assert printed(start()) == "10 0"
    one, other = (tmp_path / "cache" / "compiled").iterdir()
    one.write_bytes(one.read_bytes()[:100])
    other.write_bytes(other.read_bytes().replace(b"\x7fELF", b"\0\0\0\0") + b"\0")
    call = CALL + "; from own.inner import factor; print(len(factor.stats.cache_hits))"
    assert printed(start(call)) == "10 0\n0"
    assert printed(start()) == "10 1"


def test_a_full_disk_costs_only_the_cache(start, tmp_path):
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)); "
    assert printed(start(full + CALL)) == "10 0"
    assert not list((tmp_path / "cache" / "compiled").iterdir())


def test_a_folder_that_cannot_be_made_costs_only_the_cache(start, tmp_path):
    (tmp_path / "cache").touch()
    assert printed(start()) == "10 0"


def test_the_cache_needs_no_locks_and_is_read_where_it_cannot_be_written(start):
    no_locks = "import fcntl; del fcntl.flock, fcntl.lockf, fcntl.fcntl; "
    assert printed(start(no_locks + CALL)) == "10 0"
    # Permissions would not stop root.
    read_only = """\
import errno, sys
def refuse(event, details):
    if event == "os.mkdir" or event == "open" and "w" in str(details[1]):
        raise OSError(errno.EROFS, "Read-only file system")
sys.addaudithook(refuse)
"""
    assert printed(start(read_only + CALL + "; print(run(0.25))")) == "10 1\n0.5"
