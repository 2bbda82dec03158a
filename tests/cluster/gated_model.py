"""A real model that records where it solves, and lets a test catch a job midway."""

import json
import os
import resource
import time
from pathlib import Path

from vaxflow_waning_sirv import WaningSirv

SAVED_AT_R0, CAUGHT_AT_R0 = 1.5, 3.5


class Gated(WaningSirv):
    def solve(self, case):
        gate = Path("gate")
        job = os.environ.get("SLURM_JOB_ID") or os.environ.get("JOB_ID")
        seen = {
            "job": job,
            "r0": round(case.r0, 6),
            "queue": os.environ.get("QUEUE"),
            "libraries": os.environ.get("LD_LIBRARY_PATH"),
            "memory": resource.getrlimit(resource.RLIMIT_AS)[0] // 2**20,
            "stack": resource.getrlimit(resource.RLIMIT_STACK)[0] // 2**20,
        }
        with Path("attempts.jsonl").open("a") as attempts:
            attempts.write(json.dumps(seen) + "\n")
        if Path("broken").exists():
            raise ArithmeticError("no answer")
        if abs(case.r0 - SAVED_AT_R0) < 1e-9 and gate.exists():
            # Slow enough to be saved at once, however quickly the job is then killed.
            time.sleep(3)
        if abs(case.r0 - CAUGHT_AT_R0) < 1e-9 and gate.exists():
            gate.write_text(job)
            gate.rename("caught")
            time.sleep(3600)
        return super().solve(case)
