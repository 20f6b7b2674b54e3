"""The rules and plots that the notebooks on the two gas-cyclone papers share."""

import json

import matplotlib.pyplot as plt
import pandas as pd
import pytest

from swirlbook.cyclone import registry
from swirltools.plots import cut_size_errors
from swirltools.report import Report
from swirltools.studies.gas_cyclones.checks import above_zero


@pytest.mark.parametrize(
    ("interval", "outcome"),
    [((1, 2), {"holds": True}), ((-2, -1), {"holds": False}), ((-1, 2), {"missing": "runs"})],
)
def test_an_interval_decides_only_if_it_leaves_out_zero(interval, outcome):
    assert above_zero(*interval, missing="runs") == outcome


def test_models_with_equal_numbers_share_a_panel_and_keep_their_columns():
    measured = pd.Series([1.2, 1.9])
    ratios = pd.DataFrame({"One": [1.1, 1.4], "Two": [1.3, 2.0], "Three": [1.1, 1.4]})
    figure, data = cut_size_errors.ratio_parity(measured, ratios, pd.Series(["rig"] * 2))
    assert [axes.get_title() for axes in figure.axes if axes.lines] == ["One, Three", "Two"]
    assert {"One ratio", "Two ratio", "Three ratio"} < set(data)
    plt.close(figure)


@pytest.mark.parametrize("study", ["cut_size", "mine"])
def test_an_added_model_joins_the_error_notebook_without_a_verdict(study, repository, monkeypatch):
    registry.list_models("cut_size")
    monkeypatch.setitem(registry._MODELS, "cut_size", dict(registry._MODELS["cut_size"]))

    @registry.register("cut_size", "Added", study=study, equation="3 µm", source="none", limits=())
    def added(cyclone, conditions):
        return 3e-6

    shown = {}

    def keep(self, name, *parts, **_):
        shown[name] = parts[-1].to_csv()
        plt.close("all")

    monkeypatch.setattr(Report, "figure", keep)
    monkeypatch.setattr(Report, "table", keep)
    monkeypatch.setattr(Report, "close", lambda self: None)
    notebook = json.loads((repository / "notebooks/cut_size/03_errors.ipynb").read_text("utf-8"))
    names = {}
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)

    assert [name for name, text in shown.items() if "Added" not in text] == ["readings"]
    assert pd.isna(names["table"].loc["Added", "published_e_um"])
    assert "Added" not in str(names["report"]._claims)
