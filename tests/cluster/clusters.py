"""Real schedulers of one node, in namespaces that keep them from the machine's own."""

import os
import shutil
import signal
import subprocess
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

PATIENCE_SECONDS = 400
_PROGRAMS = ("ip", "unshare", "nsenter")


def wait_until(condition, what):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := condition()):
        assert time.monotonic() < deadline, f"gave up waiting until {what}"
        time.sleep(0.2)
    return found


class Cluster:
    def __init__(self, holder):
        self._namespaces = Path("/proc", str(holder.pid), "ns")

    def inside(self, command, folder="/"):
        """The command, as run on the cluster's login node."""
        kinds = {"net": "net", "mount": "mnt", "uts": "uts", "pid": "pid_for_children"}
        entering = [f"--{kind}={self._namespaces / name}" for kind, name in kinds.items()]
        # Tests that were started in the background would hand down an ignored Ctrl-C.
        settings = [f"--chdir={folder}", "--default-signal=INT"]
        return ["nsenter", *entering, "env", *settings, *map(str, command)]

    def ask(self, *command):
        return subprocess.check_output(self.inside(command), text=True).strip()


class GridEngine(Cluster):
    script = "start_grid_engine.sh"
    programs = ("sge_qmaster", "sge_execd", "qsub")

    def is_ready(self):
        return "usual@node" in self.ask("qstat", "-f") and "-NA-" not in self.ask("qstat", "-f")

    def unfinished(self):
        return [line.split()[0] for line in self.ask("qstat").splitlines()[2:]]

    def cancel(self, *jobs):
        self.ask("qdel", *jobs)

    @contextmanager
    def closed(self):
        self.ask("qmod", "-d", "*")
        try:
            yield
        finally:
            self.ask("qmod", "-e", "*")


class Slurm(Cluster):
    script = "start_slurm.sh"
    programs = ("slurmctld", "slurmd", "sbatch", "munged", "mungekey")

    def is_ready(self):
        states = subprocess.run(self.inside(["sinfo", "-h", "-o", "%t"]), capture_output=True)
        return states.stdout.split() == [b"idle"]

    def cancel(self, *jobs):
        self.ask("scancel", *jobs)

    def jobs(self, folder):
        """The jobs submitted from `folder`, oldest first."""
        fields = {"id": "%i", "state": "%T", "memory": "%m", "time": "%l", "partition": "%P"}
        lines = self.ask(
            *("squeue", "--states=all", "--noheader", "--sort=i"),
            f"--format={'|'.join(fields.values())}|%Z",
        )
        rows = [line.split("|") for line in lines.splitlines()]
        return [dict(zip(fields, row, strict=False)) for row in rows if row[-1] == str(folder)]

    def unfinished(self):
        return self.ask("squeue", "--noheader", "--format=%i").split()

    @contextmanager
    def closed(self):
        """Jobs are accepted, and wait in the queue."""
        self.ask("scontrol", "update", "PartitionName=usual", "State=DOWN")
        try:
            yield
        finally:
            self.ask("scontrol", "update", "PartitionName=usual", "State=UP")


class Run:
    """A command on the login node, in the background."""

    def __init__(self, cluster, command, folder, environment):
        self._log = folder / f"terminal.{time.monotonic_ns()}.log"
        with self._log.open("w") as log:
            self._process = subprocess.Popen(
                cluster.inside(command, folder),
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=subprocess.STDOUT,
                start_new_session=True,
            )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self._process.poll() is None:
            self.send(signal.SIGKILL)
            self._process.wait()
        print(self.output)

    @property
    def output(self):
        return self._log.read_text()

    def until(self, condition, what):
        def met():
            assert self._process.poll() is None, f"the run ended before {what}"
            return condition()

        return wait_until(met, what)

    def send(self, number):
        """Signal the command alone. nsenter, its parent, then ends as it does."""
        parent = self._process.pid
        for child in Path(f"/proc/{parent}/task/{parent}/children").read_text().split():
            with suppress(ProcessLookupError):
                os.kill(int(child), number)

    def wait(self):
        return self._process.wait(PATIENCE_SECONDS)


@contextmanager
def started(kind, folder):
    _require_root_and([*_PROGRAMS, *kind.programs])
    script = Path(__file__).with_name(kind.script)
    unshare = ["unshare", "--net", "--mount", "--uts", "--pid", "--mount-proc", "--kill-child"]
    log = folder / "daemons.log"
    with (
        log.open("w") as output,
        subprocess.Popen(
            [*unshare, "bash", script, folder], stdin=subprocess.PIPE, stdout=output, stderr=output
        ) as holder,
    ):
        cluster = kind(holder)

        def is_ready():
            assert holder.poll() is None, log.read_text()
            return (folder / "started").exists() and cluster.is_ready()

        wait_until(is_ready, f"the scheduler has started (see {log})")
        namespace = cluster.ask("readlink", "/proc/self/ns/pid")
        assert _processes_in(namespace)
        yield cluster
    assert not _processes_in(namespace)


def _processes_in(namespace):
    links = subprocess.run("readlink /proc/[0-9]*/ns/pid", shell=True, capture_output=True)
    return links.stdout.decode().split().count(namespace)


def _require_root_and(programs):
    path = os.pathsep.join([os.environ["PATH"], "/usr/sbin", "/sbin"])
    missing = [name for name in programs if not shutil.which(name, path=path)]
    if os.geteuid() != 0:
        missing.append("root")
    elif not missing and subprocess.run(["unshare", "-nmpf", "--mount-proc", "true"]).returncode:
        missing.append("the right to make namespaces")
    if missing:
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop(f"a real scheduler needs {', '.join(missing)}: see .ci/debian-packages.txt")
