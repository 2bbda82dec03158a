"""A real model, with a point at which a test can catch a job midway."""

import os
import time
from pathlib import Path

from vaxflow_waning_sirv import WaningSirv

SAVED_AT_R0, CAUGHT_AT_R0 = 1.5, 3.5


class Gated(WaningSirv):
    def solve(self, case):
        gate = Path("gate")
        if Path("broken").exists():
            raise ArithmeticError("no answer")
        if abs(case.r0 - SAVED_AT_R0) < 1e-9 and gate.exists():
            # Slow enough to be saved at once, however quickly the job is then killed.
            time.sleep(3)
        if abs(case.r0 - CAUGHT_AT_R0) < 1e-9 and gate.exists():
            gate.write_text(os.environ["SLURM_JOB_ID"])
            gate.rename("caught")
            time.sleep(3600)
        return super().solve(case)
