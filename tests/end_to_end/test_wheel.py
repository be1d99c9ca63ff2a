"""The wheel carries the dbt project, and runs outside the checkout without writing to itself."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

from mssp import read_table
from support.books import MILLION, agreement, totals
from support.commands import write_input

ROOT = Path(__file__).resolve().parents[2]


def test_a_built_wheel_runs_outside_the_checkout(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
        cwd=ROOT,
        check=True,
        capture_output=True,
    )
    site = tmp_path / "site"
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    installed = set(site.rglob("*"))
    input = write_input(
        tmp_path / "input",
        agreements=[agreement("2016-01-01")],
        performance_years=[totals(2016, "2", 90 * MILLION)],
    )
    env = os.environ | {"PYTHONPATH": str(site), "PYTHONDONTWRITEBYTECODE": "1"}
    script = f"import mssp.cli, mssp.schemas.shipped as p; assert p.MODELS.is_relative_to({str(site)!r})"
    script += "; mssp.cli.main()"
    subprocess.run(
        [sys.executable, "-c", script, "run", input], cwd=tmp_path, env=env, check=True, capture_output=True
    )
    # By hand: $10 million x 60% x 0.98.
    assert read_table("determinations", tmp_path / "mssp-output")["amount"].item() == 5_880_000
    assert set(site.rglob("*")) == installed
