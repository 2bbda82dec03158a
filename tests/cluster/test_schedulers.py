"""The generic profile's scripts, on stand-ins that answer as each scheduler's manual says."""

import json
import os
import subprocess

import pytest

from tests.support import ROOT

PROFILE = ROOT / "profiles" / "cluster-generic"
SGE_HEADER = "job-ID  prior   name   user   state submit/start at\n" + "-" * 50

SCHEDULERS = {
    "pbs": {
        "submit": ("qsub", "417.server.example"),
        "asks": ["select=1:ncpus=1:mem=3000mb", "walltime=02:05:00"],
        "list": "qselect",
        "queued": "41.server.example 417.server.example",
        "gone": ("4170.server.example", 0),
        "cancel": "qdel",
    },
    "sge": {
        "submit": ("qsub", "417"),
        "asks": ["h_vmem=3000M,h_stack=16M,h_rt=7500"],
        "list": "qstat",
        "queued": f"{SGE_HEADER}\n    417 0.5 snakejob ann qw 01/02/2026 10:00:00",
        "gone": (f"{SGE_HEADER}\n    4170 0.5 snakejob ann r 01/02/2026 10:00:00", 0),
        "cancel": "qdel",
    },
    "lsf": {
        "submit": ("bsub", "Job <417> is submitted to default queue <normal>."),
        "asks": ["3000MB", "rusage[mem=3000MB]", "125"],
        "list": "bjobs",
        "queued": "41\n417",
        "gone": ("No unfinished job found", 255),
        "cancel": "bkill",
    },
}


class LoginNode:
    def __init__(self, folder, scheduler):
        self.folder, self.scheduler = folder / "Ann's project", scheduler
        self.commands = folder / "bin"
        self.commands.mkdir()
        self.folder.mkdir()

    def answers(self, command, text, status=0):
        program = self.commands / command
        program.write_text(
            f'#!/bin/sh\nprintf "%s\\n" "$@" >"$0.arguments"\necho "{text}"\nexit {status}\n'
        )
        program.chmod(0o755)

    def arguments_of(self, command):
        return (self.commands / f"{command}.arguments").read_text().splitlines()

    @property
    def environment(self):
        return {
            "PATH": f"{self.commands}{os.pathsep}{os.defpath}",
            "VAXFLOW_SCHEDULER": self.scheduler,
            "VAXFLOW_SUBMIT_FLAGS": "-q 'long queue'",
        }

    def call(self, script, *arguments):
        command = [PROFILE / f"{script}.sh", *arguments]
        return subprocess.run(
            command, cwd=self.folder, env=self.environment, capture_output=True, text=True
        )

    def submit(self, work="true"):
        resources = {"mem_mb": 3000, "mem_mib": 2862, "disk_mb": 1000, "runtime": 125}
        script = self.folder / "snakejob.solve.3.sh"
        script.write_text(
            f"#!/bin/sh\n# properties = {json.dumps({'resources': resources})}\n{work}"
        )
        return self.call("submit", script)

    def run_job(self):
        record = self.folder / ".snakemake" / "cluster_jobs" / "417.id"
        subprocess.run(["sh", self.folder / record.read_text().strip()], cwd="/")

    def status(self):
        return self.call("status", "417").stdout.strip()


@pytest.fixture(params=SCHEDULERS)
def node(request, tmp_path):
    node = LoginNode(tmp_path, request.param)
    node.answers(*SCHEDULERS[request.param]["submit"])
    return node


def test_a_job_gets_its_resources_and_the_sites_flags(node):
    facts = SCHEDULERS[node.scheduler]
    assert node.submit().stdout == "417\n"
    assert {*facts["asks"], "-q", "long queue"} <= set(node.arguments_of(facts["submit"][0]))
    node.answers(facts["cancel"], "")
    cancel = ["sh", "-c", '. "$0" && cancel_jobs 417 418', PROFILE / "common.sh"]
    subprocess.run(cancel, env=node.environment, check=True)
    assert node.arguments_of(facts["cancel"]) == ["417", "418"]


@pytest.mark.parametrize(
    ("work", "ending"), [("true", ["success"]), ("exit 1", ["running", "failed"])]
)
def test_a_job_runs_until_the_scheduler_drops_it(node, work, ending):
    facts = SCHEDULERS[node.scheduler]
    node.submit(work)
    node.answers(facts["list"], facts["queued"])
    assert [node.status(), node.status()] == ["running"] * 2
    node.run_job()
    node.answers(facts["list"], *facts["gone"])
    assert [node.status() for _ in ending] == ending


def test_a_scheduler_that_does_not_answer_fails_no_job(node):
    node.submit()
    node.answers(SCHEDULERS[node.scheduler]["list"], "cannot connect to server", 1)
    assert [node.status() for _ in range(3)] == ["running"] * 3


@pytest.mark.parametrize("status", [0, 1])
def test_a_refused_job_gets_no_id(node, status):
    node.answers(SCHEDULERS[node.scheduler]["submit"][0], "Request aborted by the site", status)
    refused = node.submit()
    assert refused.returncode != 0
    assert refused.stdout == ""


def test_an_unknown_scheduler_is_named(tmp_path):
    assert "VAXFLOW_SCHEDULER is 'torque'" in LoginNode(tmp_path, "torque").submit().stderr


def test_slurm_is_not_taken_for_pbs(tmp_path):
    node = LoginNode(tmp_path, "")
    node.answers("sbatch", "417")
    node.answers("qsub", "417")
    assert "use the profile slurm" in node.submit().stderr


def test_a_site_can_bring_its_own_scheduler(tmp_path):
    (own := tmp_path / "own.sh").write_text('submit_job() { echo "$mem_mb-$minutes"; }')
    assert LoginNode(tmp_path, str(own)).submit().stdout == "3000-125\n"
