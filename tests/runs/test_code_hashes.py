"""A plugin's module is left out of the hash of its cases only where solving cannot use it."""

import pytest

from vaxflow.study.code_hashes import _PRESENTING, _used_only_by

FORWARDING = "class M:\n    def tables(self, cube):\n        return tables(cube)\n"


@pytest.mark.parametrize(
    ("model", "left_out"),
    [
        ("from .tables import tables\n" + FORWARDING, True),
        ("class M:\n    def tables(self, c):\n        from p.tables import t\n        t(c)", True),
        ("from . import tables as t\nclass M:\n    tables = staticmethod(t.make)", True),
        ("class M:\n    headline, tables = map(defined_in, ('headline', 'tables'))", True),
        ("from .tables import LIFE\ndef solve(case):\n    return LIFE", False),
        ("from . import tables as t\ndef solve(case):\n    return t.LIFE", False),
        ("import p.tables\ndef solve(case):\n    return p.tables.LIFE", False),
        ("from .tables import *", False),
        ("from . import LIFE as YEARS\ndef solve(case):\n    return YEARS", False),
        ("class M:\n    solve = defined_in('tables')", False),
        ("def solve(case):\n    return import_module('p.tables').LIFE", False),
        ("class M:\n    def solve(self, case):\n        return self.tables(case)", False),
    ],
)
def test_a_module_named_tables(tmp_path, model, left_out):
    sources = {"model": model, "tables": "LIFE = 1", "__init__": "from .tables import LIFE"}
    for name, source in sources.items():
        (tmp_path / f"{name}.py").write_text(source)
    found = _used_only_by(_PRESENTING, sorted(tmp_path.iterdir()))
    assert found == ({tmp_path / "tables.py"} if left_out else set())


def test_a_module_that_a_used_one_imports_is_used(tmp_path):
    sources = {
        "model": "from .tables import LIFE\nYEARS = LIFE",
        "tables": "from .figures import BASE\nLIFE = BASE",
        "figures": "BASE = 1",
        "headline": "",
    }
    for name, source in sources.items():
        (tmp_path / f"{name}.py").write_text(source)
    assert _used_only_by(_PRESENTING, sorted(tmp_path.iterdir())) == {tmp_path / "headline.py"}
