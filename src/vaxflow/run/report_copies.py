"""The report as `snakemake --report` takes it: in files that are a rule's own outputs."""

import re
from collections.abc import Callable
from pathlib import Path

from vaxflow.run.folder import Folder

_NEEDS_SCRIPTS = re.compile(rb'(?<=id="no-scripts">)[^<]*')
_NOSCRIPT_TAG = re.compile(rb"</?noscript>")
_NOTE = (
    b"This is a summary, of one region and one point of each sweep. The rest, with the figures and "
    b"tables, is in <code>report.html</code> in the results folder, and in the report that "
    b"<code>snakemake --report NAME.zip</code> writes."
)


def write_copies(folder: Folder, page: bytes, beside: Callable[[Path], Path]) -> None:
    """The whole page, and its text alone: Chromium leaves a large page blank inside another."""
    beside(folder.report_copy).write_bytes(page)
    # The data and the scripts follow the footer. Users' text is escaped, so it holds no tag.
    text = _NEEDS_SCRIPTS.sub(_NOTE, _NOSCRIPT_TAG.sub(b"", page.partition(b"<footer>")[0]))
    beside(folder.report_summary).write_bytes(text + b"</main>\n</body>\n</html>\n")
