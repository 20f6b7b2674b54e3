import inspect
import json

import pytest
import xarray as xr

from swirlbook.dryer.chamber import Chamber
from swirlbook.dryer.simulation import simulate_dryer
from swirltools.cli import main
from swirltools.cli.commands import dryer


def test_a_dryer_of_ones_own_is_solved_compared_and_saved(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "points.csv").write_text("depth (mm),radius (mm),temperature (degC)\n300,200,110\n")
    words = "--air-temperature 200degC --feed-rate 2kg/h --solids 20% --material sodium_chloride"
    words += " --wheel-speed 200Hz --resolution coarse --measurements points.csv"
    assert main(["dryer", *f"{words} --format json --plot a.png --netcdf a.nc".split()]) == 0
    printed = capsys.readouterr()
    found, stored = json.loads(printed.out), xr.load_dataset("a.nc", engine="h5netcdf")
    assert "pass 1" in printed.err and "assumed --air-flow 80kg/h" in printed.err
    assert stored.attrs["wheel_speed"] == pytest.approx(1256.637)
    gained = 80 / 1.01 * (found["outlet_humidity_g_kg"] - 10) / 1000
    assert gained == pytest.approx(found["evaporation_kg_h"], rel=0.005) and gained < 1.6
    assert found["yield_percent"] + found["wall_deposit_percent"] == pytest.approx(100, abs=1)
    # A dry particle of salt has 0.47 of its droplet's size, and the coarse ones stick to walls.
    assert 15 < found["product_d50_um"] < 0.48 * 50
    (point,) = found["measured"]
    assert point["measured_k"] == 383.15 and 370 < point["model_k"] < 473
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_the_defaults_are_the_librarys():
    defaults = {n: p.default for n, p in inspect.signature(simulate_dryer).parameters.items()}
    defaults |= vars(Chamber())
    for group in dryer._INPUTS.values():
        for name, (kind, _, text) in group.items():
            assert kind(text) == pytest.approx(defaults[name], rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--swirl-angle 20", "deg or rad"),
        ("--wheel-speed 15000", "rpm"),
        ("--humidity 40%", "not a percentage"),
        ("--material salt", "sodium_chloride"),
        ("--feed-rate 30kg/h", "saturate"),
        ("--measurements points.csv", "outside the chamber"),
        ("--netcdf points.csv", "exists"),
        ("--measurements points.csv --output points.csv --force", "replace an input"),
    ],
)
def test_bad_input_is_refused_before_the_solve(words, cause, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "points.csv").write_text("depth (m),radius (m),temperature (K)\n0.3,2,400\n")
    assert main(["dryer", *words.split()]) != 0
    printed = capsys.readouterr()
    assert cause in printed.err.splitlines()[-1] and "pass 1" not in printed.err
