"""The cheap part of `make inputs`, and that its checks can fail."""

import runpy
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

from swirltools.paths import ROOT, notebooks_in

SCRIPT = Path(__file__).with_name("other_inputs.py")
#: The notebooks with closed-form models, whose every parameter is probed.
PROBED = [
    "cut_size",
    *(f"optimization/0{number}" for number in (*range(1, 8), 9)),
    *(f"hydrocyclone/0{number}" for number in range(1, 6)),
    *(f"design/0{number}" for number in (2, 4, 6, 8)),
]
#: These take longer, so they run only once, on their whole second set.
RUN = ["design/01", "design/03"]


@pytest.fixture(scope="module")
def script():
    # Its functions look names up in this dictionary, and not in the copy that runpy returns.
    return runpy.run_path(str(SCRIPT))["faults"].__globals__


def test_every_notebook_has_a_second_value_for_each_parameter(script):
    gaps = {path.stem: script["gaps"](path) for path in notebooks_in(ROOT / "notebooks")}
    assert {name: found for name, found in gaps.items() if found} == {}


@pytest.mark.parametrize("arguments", [PROBED, ["--no-probes", *RUN]], ids=["probed", "run"])
def test_the_cheap_notebooks_stay_true_on_distant_inputs(arguments):
    result = subprocess.run([sys.executable, SCRIPT, *arguments], capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr


def test_an_idle_parameter_a_nan_and_a_verdict_are_each_noticed(script, tmp_path, monkeypatch):
    source = """
import pandas as pd
from swirltools.report import Report
report = Report("cut_size", settings=["used", "idle"])
report.table("table-1", pd.DataFrame({"x": [used]}), note=f"With {idle}.")
report.finding(f"It is {float('nan')} µm.")
report.close()
"""
    cells = [nbformat.v4.new_code_cell(text) for text in ("used = 1\nidle = 1", source)]
    cells[0].metadata["tags"] = ["parameters"]
    path = tmp_path / "cut_size" / "01_faulty.ipynb"
    path.parent.mkdir()
    nbformat.write(nbformat.v4.new_notebook(cells=cells), path)
    monkeypatch.setitem(script, "second_set", lambda _: ({"used": 2, "idle": 2}, {}, [], []))
    assert script["faults"](path) == [
        "says 'It is nan µm.'",
        "passes a verdict on the paper",
        "idle changes no figure or table",
    ]
