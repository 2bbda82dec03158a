"""Installed into an empty environment, away from the checkout, vaxflow makes a cube."""

import os
import subprocess
import sys

import pytest
import xarray as xr

from tests.support import ROOT

pytestmark = pytest.mark.install


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def wheel(folder):
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder / "dist", ROOT)
    return next((folder / "dist").glob("*.whl"))


def git_url(_folder):
    return f"git+{ROOT.as_uri()}"


@pytest.mark.parametrize("origin", [wheel, git_url])
def test_init_and_run(origin, tmp_path):
    programs = tmp_path / "environment" / "bin"
    run(sys.executable, "-m", "venv", programs.parent)
    run(programs / "pip", "install", "--constraint", ROOT / "requirements.lock", origin(tmp_path))
    environment = {"PATH": f"{programs}:{os.defpath}", "HOME": str(tmp_path)}
    printed = run(
        "sh", "-c", "vaxflow init demo && cd demo && vaxflow run", cwd=tmp_path, env=environment
    )
    cube = xr.load_dataset(tmp_path / "demo/results/waning/cube.nc")
    # Table 1 of Saldaña and Scoglio.
    assert 100 * cube.critical_rate.sel(region="Italy") == pytest.approx(3.2765, abs=0.001)
    assert "Report: results/report.html" in printed
    assert (tmp_path / "demo/results/report.html").stat().st_size > 100_000
