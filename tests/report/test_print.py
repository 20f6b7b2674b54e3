"""Figures at a journal's widths, and their export with LaTeX."""

import json
import re
import shutil
import subprocess

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

from swirlbook.errors import InputError
from swirltools.ledger import manifest
from swirltools.plots.labels import label_curves, mark_printed
from swirltools.plots.style import add_note, apply_style, figure_bytes, figure_size, print_faults
from swirltools.report import Report
from swirltools.report.bibliography import bibliography_page
from swirltools.runner.export import export


@pytest.fixture(autouse=True)
def style():
    with plt.rc_context():
        apply_style()
        yield
    plt.close("all")


@pytest.mark.parametrize(("size", "mm"), [(figure_size(1), 90), ((5.5, 3), 180), ((10, 4), 180)])
def test_a_pdf_has_a_journals_width_and_no_type_3_font(size, mm):
    figure, axes = plt.subplots(figsize=size)
    axes.set_xlabel("$d_{50}$ (µm)")
    add_note(figure, "A source.")
    pdf = figure_bytes(figure, ".pdf")
    points = float(re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", pdf)[1])
    assert points / 72 * 25.4 == pytest.approx(mm, abs=0.01)
    assert b"/Type3" not in pdf and b"/CIDFontType2" in pdf
    assert print_faults(figure) == []


def test_what_a_journal_would_refuse_is_named():
    figure, axes = plt.subplots(figsize=figure_size(1))
    axes.set_title("wide " * 12, fontsize=12)
    add_note(figure, "long " * 20)
    figure_bytes(figure, ".svg")
    assert [fault.split()[1] for fault in print_faults(figure)] == ["needs", "must", "source"]


def test_the_last_bits_of_a_layout_do_not_reach_the_svg():
    def svg(noise):
        figure = plt.figure(layout="none")
        figure.add_axes((0.1 + noise, 0.1, 0.8, 0.8)).plot([0, 1])
        return figure_bytes(figure, ".svg")

    assert svg(0) == svg(1e-15)


def test_labels_lie_nearest_their_own_curves_and_leave_the_legend():
    axes = plt.subplots(figsize=figure_size(1))[1]
    x = np.linspace(0, 1, 20)
    for slope in (1, 2, 3):
        axes.plot(x, slope * x, label=f"slope {slope}")
    mark_printed(axes, [0.5], [0.5])
    label_curves(axes)
    axes.figure.draw_without_rendering()
    for slope, text in enumerate(axes.texts, 1):
        box = text.get_window_extent().transformed(axes.transData.inverted())
        centre = box.get_points().mean(axis=0)
        assert (text.get_text(), round(centre[1] / centre[0])) == (f"slope {slope}", slope)
    assert len(axes.texts) == 3
    assert axes.get_legend_handles_labels()[1] == ["Printed in the paper"]


@pytest.fixture
def run(tmp_path, monkeypatch):
    """The folders of a run whose words and cells would trip LaTeX."""
    folder = tmp_path / "figures/mine"
    folder.mkdir(parents=True)
    monkeypatch.setenv(manifest.OUTPUT_VARIABLE, str(folder))
    report = Report("mine")
    words = "Avcı's η is < 5 % at 10⁻³ m & #1, √2 ≈ $1.4 {a_b}. The rest."
    table = pd.DataFrame({"name": ["[a]", "b ^ ~ \\"], "d50_um": [-1.5, 2e-7]})
    report.figure("figure-1", plt.subplots(figsize=figure_size(1))[0], table, caption=words)
    report.table("table-1", table, caption=words)
    report.table("long", pd.concat([table] * 40))
    report.close()
    content = json.loads((folder / manifest.HANDOVER_FILE).read_bytes())
    manifest.write_json(
        folder / manifest.HANDOVER_FILE, content | {"notebook": "notebooks/mine/01.ipynb"}
    )
    (tmp_path / "notebooks/mine/01.pdfs").mkdir(parents=True)
    shutil.move(folder / "figure-1.pdf", tmp_path / "notebooks/mine/01.pdfs")
    return [tmp_path / name for name in ("figures", "notebooks", "export")]


def test_an_export_holds_each_caption_and_number(run):
    export(*run)
    texts = {path.stem: path.read_text(encoding="ascii") for path in run[2].glob("mine/*.tex")}
    assert r"\begin{figure}" in texts["figure-1"] and r"5 \% at" in texts["figure-1"]
    assert r"$2{\cdot}10^{-7}$" in texts["table-1"]
    assert texts["long"].count("1.5") == 40 and "longtable" in texts["long"]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_pdflatex_takes_an_export(run):
    (document,) = export(*run)
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", document.name]
    done = subprocess.run(command, cwd=run[2], capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout


def test_an_export_names_what_it_lacks(run):
    with pytest.raises(InputError, match="holds no results"):
        export(run[1], *run[1:])
    with pytest.raises(InputError, match="mine"):
        export(*run, ["cut_size"])
    shutil.rmtree(run[1])
    with pytest.raises(InputError, match="run the notebook 01 again"):
        export(*run)


def test_the_bibliography_page_is_that_of_the_bibtex_file(repository):
    page = (repository / "docs/bibliography.md").read_text(encoding="utf-8")
    current = bibliography_page(repository / "data/references.bib")
    assert page == current, "run python -m swirltools.runner bibliography"
