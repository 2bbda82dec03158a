"""The report as `snakemake --report` takes it: in files that are a rule's own outputs."""

import re
from collections.abc import Callable
from pathlib import Path

from vaxflow.run.folder import Folder

_NO_SCRIPTS = re.compile(rb"<noscript>.*?</noscript>")
_NOTE = (
    b'<p class="warning">This is a summary. The figures, the tables and the other regions are in '
    b"<code>report.html</code> in the results folder, and in the report that "
    b"<code>snakemake --report NAME.zip</code> writes.</p>"
)


def write_copies(folder: Folder, page: bytes, beside: Callable[[Path], Path]) -> None:
    """The whole page, and its text alone: browsers show nothing of a large page inside another."""
    beside(folder.report_copy).write_bytes(page)
    # The data and the scripts come last, and users' text cannot hold a tag.
    text = _NO_SCRIPTS.sub(_NOTE, page.partition(b"<script")[0])
    beside(folder.report_summary).write_bytes(text + b"</body>\n</html>\n")
