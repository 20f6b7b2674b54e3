import inspect
import json
import re

import pytest
import xarray as xr

from swirlbook.dryer.scaling import scaled_inputs
from swirlbook.dryer.simulation import simulate_dryer
from swirltools.cli import main
from swirltools.cli.options.dryer import INPUTS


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
    defaults |= scaled_inputs() | {"median_diameter": 50e-6}
    for group in INPUTS.values():
        for name, (kind, _, text) in group.items():
            if text:
                assert kind(text) == pytest.approx(defaults[name], rel=1e-12, abs=0)
            else:
                assert defaults[name] is None


def test_a_plant_is_run_to_its_outlet_temperature_and_its_powder_collected(tmp_path, capsys):
    (tmp_path / "cyclone.csv").write_text("family,body_diameter_mm,parallel\nstairmand_he,450,2\n")
    words = "dryer --air-flow 1500kg/h --diameter 2.5m --air-temperature 180degC --solids 40%"
    words += " --outlet-temperature 95degC --material maltodextrin --atomizer nozzle"
    assert main([*words.split(), "--resolution=coarse", f"--cyclone={tmp_path}/cyclone.csv"]) == 0
    printed = capsys.readouterr()
    air, _, bag, _, *table = printed.out.splitlines()
    assert re.match(r"The air leaves at 9[4-6] °C .* droplets of 67 µm\.$", air)
    assert bag.startswith("A set of 2 cyclones of 450 mm recovers")
    assert printed.err.rindex("leaves the air at") < printed.err.index("note: assumed")
    assert "--slot-outer-diameter 379mm" in printed.err and "is large" not in printed.err
    # 1,550 kg/h at 0.93 kg/m³ through two inlets of 225 by 90 mm.
    assert [line.split()[-2] for line in table if "inlet velocity" in line] == ["11"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--swirl-angle 20", "deg or rad"),
        ("--wheel-speed 15000", "rpm"),
        ("--humidity 40%", "not a percentage"),
        ("--material salt", "sodium_chloride"),
        ("--feed-rate 30kg/h", "saturate"),
        ("--air-flow 5000kg/h", "give a diameter, such as 3.2 m"),
        ("--diameter 4m", "give an air_flow, such as 10000 kg/h"),
        ("--diameter 4m --air-flow 5000kg/h --slot-outer-diameter 0.36m", "the slot at 3"),
        ("--outlet-temperature 40degC", "no outlet_temperature below"),
        ("--outlet-temperature 220degC", "below that of the air"),
        ("--outlet-temperature 90degC --feed-rate 3kg/h", "--feed-rate has no effect"),
        ("--nozzle-pressure 80bar", "without --atomizer nozzle"),
        ("--material maltodextrin --sticky-moisture 0.1", "glass transition decides"),
        ("--cyclone design --solids 0", "no powder"),
        ("--cyclone points.csv", "points.csv, line 1"),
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
