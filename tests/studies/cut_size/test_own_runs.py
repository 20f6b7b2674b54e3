"""A user's runs in the comparison of the cut-size models."""

import json

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

from swirlbook.cyclone import Conditions, Cyclone, accuracy, get_model
from swirlbook.errors import InputError
from swirlbook.gas import air
from swirltools.plots.cut_size_errors import size_parity
from swirltools.report import Report
from swirltools.studies.cut_size.runs import in_series, pooled_runs, predictions

HEADER = "case,family,body_diameter_mm,inlet_velocity_m_s,particle_density_kg_m3,temperature_k"
ROOM = {"temperature": 293.15, "pressure": 101325.0}
LAPPLE = get_model("cut_size", "lapple")


@pytest.fixture
def made(tmp_path):
    """A file of runs, all named alike, whose cut sizes exceed Lapple's by 0.5 µm."""

    def write(*runs):
        lines = [f"{HEADER},measured_d50_um"]
        for speed, kelvin in runs:
            case = Conditions(inlet_velocity=speed, particle_density=2700, gas=air(kelvin))
            size = 1e6 * LAPPLE.predict(Cyclone.from_family("lapple", 0.2), case).value
            lines.append(f"1,lapple,200,{speed},2700,{kelvin},{size + 0.5}")
        (tmp_path / "runs.csv").write_text("\n".join(lines))
        return str(tmp_path / "runs.csv")

    return write


def test_own_runs_keep_their_gas_and_are_marked_with_their_own_error(made):
    runs, _ = pooled_runs(made((10, 293), (15, 296), (20, 600)), **ROOM)
    assert (len(runs), runs["own"].sum(), runs.index.is_unique) == (71, 3, True)
    sizes = predictions(runs, [LAPPLE])
    figure, data = size_parity(runs["measured_d50"], sizes, runs["study"], own=runs["own"])
    assert "Error on own runs: 0.50 µm" in figure.axes[0].texts[0].get_text()
    (stars,) = [line for line in figure.axes[0].lines if line.get_label() == "Own runs"]
    assert list(stars.get_xdata()) == list(data["measured_d50_um"].tail(3))
    plt.close(figure)
    # The hot run belongs to no series, and three kelvin do not split one.
    ratios = accuracy.velocity_ratios(in_series(runs[runs["own"]]), sizes.tail(3))
    assert list(ratios["velocity_ratio"]) == [1.5]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{HEADER}\na,lapple,200,10,2700,293", "add a column measured_d50_um"),
        (f"{HEADER},measured_d50_um\na,lapple,200,-10,2700,293,3", "line 2"),
        (f"{HEADER},measured_d50_um,series\na,lapple,200,10,2700,293,3,2", "one stage"),
    ],
)
def test_a_file_that_cannot_test_the_models_is_refused(tmp_path, text, message):
    (tmp_path / "runs.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        pooled_runs(str(tmp_path / "runs.csv"), **ROOM)


@pytest.mark.parametrize("count", [1, 3])
def test_the_error_notebook_takes_own_runs_alone(made, repository, monkeypatch, count):
    given = {"runs_file": made(*[(10, 293), (15, 293), (20, 600)][:count]), "pool": False}
    monkeypatch.setenv("SWIRLBOOK_PARAMETERS", json.dumps({"defaults": {}, "given": given}))
    shown = {}
    monkeypatch.setattr(Report, "figure", lambda *_, **__: plt.close("all"))
    monkeypatch.setattr(Report, "table", lambda _, name, data, **__: shown.update({name: data}))
    notebook = json.loads((repository / "notebooks/cut_size/03_errors.ipynb").read_bytes())
    names = {}
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
            names |= given
    row = shown["table-2"].loc["Lapple", ["e_um", "e_low_um", "e_high_um", "e2_um2"]]
    np.testing.assert_allclose(row, [0.5, 0.5, 0.5, 0.25], rtol=1e-6)
    by_study = shown["absolute-errors-by-study"]
    pd.testing.assert_series_equal(
        by_study["Own runs"], shown["table-2"]["e_um"], check_names=False
    )
