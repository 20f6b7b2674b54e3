import csv
import io
import json
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from swirltools.cli import main
from swirltools.paths import data_path

SAMPLES = data_path("design/samples.csv")
STREAMS = shlex.split("--feed feed --coarse hopper12 --fine outlet12")


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *words: (main(list(map(str, words))), *capsys.readouterr())


@pytest.fixture
def survey(run, shared_checks):
    """Grades a plant survey, and gives its published sizes too."""

    def survey(name, *options):
        sizes = pd.read_csv(shared_checks / "surveys/sizes.csv").query("survey == @name")
        sizes.iloc[:, 1:5].to_csv("survey.csv", index=False)
        words = "--feed feed --coarse underflow --fine overflow"
        return run("grade", "survey.csv", *words.split(), *options)[1], sizes

    return survey


def test_vazantes_published_curve_is_found_again(survey, shared_checks):
    printed, sizes = survey("vazante1", "--format", "json")
    found, published = (
        json.loads(printed),
        pd.read_csv(shared_checks / "surveys/vazante_published.csv").iloc[0],
    )
    whiten = next(one for one in found["curves"] if one["curve"] == "whiten")
    for one, pattern, name in (
        (found, "corrected_d50{}_um", "d50c_um"),
        (found, "bypass{}_pct", "water_split_pct"),
        (whiten, "parameter{}", "whiten_alpha"),
    ):
        assert one[pattern.format("_low")] < published[name] < one[pattern.format("_high")]
        assert one[pattern.format("")] == pytest.approx(published[name], rel=0.1)
    # The streams' solids contents give the split too, and the sizes know nothing of them.
    feed, under, over = 100 / published.filter(like="solids_mass").to_numpy(float)
    assert found["split_pct"] == pytest.approx(100 * (over - feed) / (over - under), abs=0.5)
    points = {round(one["lower_um"]): one["partition_pct"] for one in found["points"]}
    theirs = sizes.set_index("sieve_um").iloc[:, -1].dropna()
    np.testing.assert_allclose([points[sieve] for sieve in theirs.index], theirs, atol=0.5)


def test_the_csv_calibrates_a_hydrocyclone(survey, run):
    rig = "diameter=660mm", "flow=234m3/h"
    survey("kennecott7", "--output", "run.csv", "--rig", *rig)
    measured = pd.read_csv("run.csv").iloc[0]
    duty = "--diameter 660mm --flow 234m3/h --liquid-density 1000kg/m3 --viscosity 1cP "
    duty += "--solid-density 2707kg/m3 --solids-by-mass 50% --model plitt --format csv"
    status, printed, _ = run("hydrocyclone", *duty.split(), "--calibrate", "run.csv")
    rated = next(csv.DictReader(io.StringIO(printed)))
    assert status == 0
    for theirs, ours in (("cut_size_um", "corrected_d50_um"), ("sharpness", "sharpness")):
        assert float(rated[theirs]) == pytest.approx(measured[ours], rel=0.15)


@pytest.mark.parametrize("in_the_file", [True, False])
def test_the_csv_calibrates_a_gas_cyclone(run, in_the_file):
    rig = "family=lapple diameter=150mm velocity=12m/s particle-density=2700kg/m3".split()  # noqa: SIM905
    run("grade", SAMPLES, *STREAMS, "--output", "run.csv", *["--rig", *rig] * in_the_file)
    options = [f"--{one}" for one in rig]
    status, printed, told = run("rate", *options, "--calibrate", "run.csv", "--format", "json")
    rated = json.loads(printed)["ratings"][-1]
    assert status == 0 and "not used" not in told
    # The samples were made with these two.
    assert rated["d50_um"] == pytest.approx(2.4, rel=0.06)
    assert rated["grade_slope"] == pytest.approx(3, rel=0.05)


def test_files_of_one_sample_answer_to_their_names(run):
    table = pd.read_csv(SAMPLES)
    for name, column in (("in", 1), ("out", 5)):
        header = ["Size (um)", "Mass passing (%)"]
        table.iloc[:, [0, column]].to_csv(f"{name}.csv", index=False, header=header)
    words = shlex.split("grade in.csv out.csv --efficiency 76% --fine out.csv --feed")
    status, _, told = run(*words, "Mass passing (%)")
    assert status == 1 and "2 samples" in told
    advised = told.split("one of '")[1].partition("'")[0]
    for name in ("in", advised):
        found = json.loads(run(*words, name, "--format", "json")[1])
        assert found["d50_low_um"] < 2.4 < found["d50_high_um"]
    assert "two streams" in run(*words, "out")[2]


def test_an_impactors_sizes_are_converted_as_the_error_advises(run):
    table = pd.read_csv(SAMPLES).iloc[:, [0, 5]]
    table.iloc[:, 0] *= 2.0  # nearly the aerodynamic sizes of 4,000 kg/m³
    table.to_csv("out.csv", index=False, header=["Aerodynamic diameter (um)", "Mass passing (%)"])
    words = "grade", SAMPLES, "out.csv", *STREAMS[:4], "--fine", "out", "--format", "json"
    status, _, told = run(*words)
    assert status == 1 and "fine aerodynamic); give --particle-density" in told
    found = json.loads(run(*words, "--particle-density", "4g/cm3")[1])
    assert found["d50_um"] == pytest.approx(2.4, rel=0.08)


def test_the_answer_leads_and_the_plot_carries_the_warnings(run):
    status, printed, told = run("grade", SAMPLES, *STREAMS, "--points", "points.csv")
    assert status == 0 and printed.startswith("The cut size is 2.3") and told.count("\n") == 1
    assert pd.read_csv("points.csv")["balanced_fine_pct"].sum() == pytest.approx(100)
    printed = run("grade", SAMPLES, *STREAMS, "--efficiency", "50%", "--plot", "curve.svg")[1]
    for text in (printed, Path("curve.svg").read_text()):
        assert "contradict the stated efficiency" in text
