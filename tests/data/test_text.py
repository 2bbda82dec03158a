"""Bytes to text."""

import subprocess
import sys

import pytest

from vaxflow.tables.text import decoded


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
@pytest.mark.parametrize("text", ["é", "region: Côte d\N{RIGHT SINGLE QUOTATION MARK}Ivoire\n"])
def test_text_comes_back_as_it_was_saved(text, encoding):
    assert decoded(text.encode(encoding)) == text


def test_decoding_a_config_does_not_import_pandas():
    code = "import sys, vaxflow.tables.text; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
