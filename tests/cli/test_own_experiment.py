"""The commands of the guide run as they are printed, and give what it says."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd


def test_the_guide_leads_from_the_samples_to_an_exported_figure(repository, tmp_path):
    page = (repository / "docs/own-experiment.md").read_text().replace("runs/rig", str(tmp_path))
    commands, shown = (
        re.findall(rf"^```{kind}\n(.*?)^```", page, re.S | re.M) for kind in ("sh", "text")
    )
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["sh", "-ec", "\n".join(commands)],
        cwd=repository,
        env=os.environ | {"PATH": path},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr[-3000:]
    assert [text for text in shown if text.strip() not in done.stdout] == []
    assert "fitted on none of these measurements" in done.stdout
    assert len(pd.read_csv(tmp_path / "runs.csv")) == 3
    assert pd.read_csv(tmp_path / "errors/figures/cut_size/table-2.csv")["own_e_um"].gt(0).all()
    # The optimization starts from the rig as measured: its samples were made with 2.4 µm.
    shapes = pd.read_csv(tmp_path / "optimum/figures/optimization/own-optimum.csv", index_col=0)
    assert shapes.loc["start", "body_diameter_mm"] == 150
    assert 2.25 < shapes.loc["start", "d50_um"] < 2.55
    assert 1.98 < shapes.loc["optimum", "d50_um"] <= 2
    for name in ("figure-5.pdf", "figure-5.tex", "table-2.tex"):
        assert (tmp_path / "errors/export/cut_size" / name).stat().st_size
