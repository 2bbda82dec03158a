"""Where everything lies in a results folder."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

Section = Literal["datasets", "studies", "report"]


@dataclass(frozen=True)
class Folder:
    root: Path
    scratch: Path | None = None
    """Where a dry run keeps the files that Snakemake tracks, so that it writes none in `root`."""

    def dataset(self, name: str) -> Path:
        return self.root / "datasets" / f"{name}.nc"

    def study_file(self, study: str, file: str) -> Path:
        return self.root / study / file

    @property
    def report(self) -> Path:
        return self.root / "report.html"

    def log(self, stage: str, name: str, shard: str | None = None) -> Path:
        return self.root / "logs" / stage / (f"{name}.{shard}.log" if shard else f"{name}.log")

    @property
    def private(self) -> Path:
        """vaxflow's own files. Deleting them costs only time."""
        return self.root / ".vaxflow"

    @property
    def lock(self) -> Path:
        return self.private / "lock"

    @property
    def plan(self) -> Path:
        return self.private / "plan.json"

    @property
    def run_name(self) -> Path:
        """Names the one run whose jobs may write."""
        return self.private / "run"

    @property
    def failures(self) -> Path:
        return self.private / "failures"

    @property
    def caches(self) -> Path:
        return self.private / "cache"

    def cache(self, model: str) -> Path:
        return self.caches / model

    def record(self, section: Section, name: str) -> Path:
        """What the task's files were last made from."""
        return self.private / "records" / section / f"{name}.json"

    def keys(self, study: str) -> Path:
        """The cache keys of the study's cube."""
        return self.private / "keys" / f"{study}.npy"

    @property
    def _tracked(self) -> Path:
        return self.scratch / self.private.name if self.scratch else self.private

    def work(self, section: Section, name: str) -> Path:
        """The files that pass between a task's jobs, and that Snakemake tracks."""
        return self._tracked / "work" / section / name

    def done(self, section: Section, name: str) -> Path:
        return self.work(section, name) / "done"

    def prepared(self, study: str) -> Path:
        return self.work("studies", study) / "prepared.pickle"

    def shard(self, stage: str, study: str, shard: str) -> Path:
        return self.work("studies", study) / f"{stage}.{shard}.json"

    @property
    def checked(self) -> Path:
        """Exists once every dataset and study of this run has passed its checks."""
        return self._tracked / "checked"

    @property
    def report_copy(self) -> Path:
        """The report for `snakemake --report`, which takes only a rule's own files."""
        return self.work("report", "report") / "report.html"

    @property
    def report_summary(self) -> Path:
        return self.work("report", "report") / "summary.html"
