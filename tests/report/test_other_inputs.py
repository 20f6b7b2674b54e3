"""Captions, sentences, axes and failed cases when a notebook runs on a user's inputs."""

import json

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from swirlbook.errors import ConvergenceError, SwirlbookError
from swirltools.ledger import manifest
from swirltools.plots.in_view import bring_into_view
from swirltools.report import Report, notebook

DATA = pd.DataFrame({"x": [1.0]})


@pytest.fixture
def said(monkeypatch):
    sentences = []
    monkeypatch.setattr(notebook, "_say", lambda label, text: sentences.append(f"{label}: {text}"))
    return sentences


@pytest.fixture
def start(tmp_path, monkeypatch, said):
    monkeypatch.setenv(manifest.OUTPUT_VARIABLE, str(tmp_path))

    def report(**given):
        parameters = {"defaults": {"size": 1.0, "seed": 1}, "given": given}
        monkeypatch.setenv(manifest.PARAMETERS_VARIABLE, json.dumps(parameters))
        started = Report("cut_size", settings=["seed"])
        said.clear()
        return started

    return report


def caption(report, folder, **notes):
    report.table("table-1", DATA, **notes)
    report.close()
    return manifest.read_json(folder / manifest.HANDOVER_FILE)["outputs"]["table-1"]["note"]


@pytest.mark.parametrize(
    ("given", "shown"), [({}, "A. B."), ({"seed": 2}, "A. B."), ({"size": 2}, "A.")]
)
def test_a_note_on_the_paper_needs_the_papers_inputs(start, tmp_path, given, shown):
    assert caption(start(**given), tmp_path, note="A.", paper_note="B.") == shown


def test_a_sentence_whose_test_fails_is_replaced_or_left_out(start, said):
    report = start(seed=2)
    report.result("It rises.", holds=np.True_)
    report.result("It is small.", holds=np.False_)
    report.finding("They agree.", holds=False, otherwise="They differ.")
    assert said == ["Result: It rises.", "Finding: They differ."]


@pytest.mark.parametrize("method", ["result", "finding"])
def test_a_false_sentence_stops_the_default_run(start, method):
    with pytest.raises(SwirlbookError, match="not true of the default inputs: It rises"):
        getattr(start(), method)("It rises.", holds=False)


def solve_all(report):
    solved = []
    for name in ("low", "middle", "high"):
        with report.case(name):
            if name == "middle":
                raise ConvergenceError("it did not settle")
            solved.append(name)
    return solved


def test_a_failed_case_is_named_and_the_others_are_kept(start, said, tmp_path):
    report = start(size=2.0)
    assert solve_all(report) == ["low", "high"]
    assert said == ["Failed: The case middle is left out: it did not settle"]
    assert caption(report, tmp_path) == "Failed, and left out: middle."


def test_no_verdict_rests_on_a_part_of_the_cases(start):
    with pytest.raises(SwirlbookError, match="the case middle failed: it did not settle"):
        solve_all(start(seed=2))


def test_a_bug_is_not_taken_for_a_failed_case(start):
    with pytest.raises(KeyError), start(size=2.0).case("low"):
        {}["absent"]


def test_limits_give_way_to_points_and_to_hidden_curves_but_not_to_a_pole():
    figure = Figure()
    points, hidden, pole = figure.subplots(3)
    x = np.linspace(0.01, 1, 100)
    points.scatter([0.5, 40], [1e-3, 5])
    points.set(xlim=(1, 0), yscale="log", ylim=(1, 10))
    hidden.plot(x, 20 + x)
    pole.plot(x, 1 / x)
    for axes in (hidden, pole):
        axes.set_ylim(0, 10)
    bring_into_view(figure)
    assert points.get_xlim()[0] > 40 and points.get_xlim()[1] == 0
    assert 0 < points.get_ylim()[0] < 1e-3
    assert hidden.get_ylim()[0] == 0 and hidden.get_ylim()[1] > 21
    assert pole.get_ylim() == (0, 10)
