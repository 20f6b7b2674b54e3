import csv
import io
import json
import re
import shlex
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from swirlbook import cyclone
from swirlbook.cyclone import Conditions, Cyclone
from swirltools.cli import main
from swirltools.paths import data_path

HEADER = "case,family,body_diameter_mm,inlet_velocity_m_s,particle_density_kg_m3"
GOOD = "good,stairmand_he,200,15,2000"
OPTIONS = shlex.split(
    "--family stairmand_he --diameter 200mm --velocity 15m/s --particle-density 2g/cm3"
)
DESIGN_FILES = {"plot": "svg", "drawing": "svg", "choices": "csv"}
DUST = data_path("design/dust.csv")


@pytest.fixture
def run(capsys):
    return lambda *words: (main(list(map(str, words))), *capsys.readouterr())


@pytest.fixture
def rate(tmp_path, run):
    def rate(text, *options):
        (tmp_path / "in.csv").write_text(text, encoding="utf-8")
        status, printed, told = run("rate", tmp_path / "in.csv", "--format", "csv", *options)
        return status, list(csv.DictReader(io.StringIO(printed))), told

    return rate


def numbers(rows, name="d50_um"):
    return [float(row[name] or "nan") for row in rows]


def test_lapple_by_hand(rate):
    status, rows, told = rate(f"{HEADER}\n{GOOD}\n")
    by_model = {row["model"]: row for row in rows}
    assert (status, told, len(rows)) == (0, "", 11)
    assert float(by_model["lapple"]["d50_um"]) == pytest.approx(2.510, abs=1e-3)
    assert float(by_model["lapple"]["pressure_drop_pa"]) == pytest.approx(867, abs=0.1)
    best = by_model["recommended"]
    assert float(best["d50_low_um"]) < float(best["d50_um"]) < float(best["d50_high_um"])
    assert (best["in_range"], by_model["moore_mcfarland"]["in_range"]) == ("true", "false")


@pytest.mark.parametrize(
    "text",
    [
        "Family;Diameter (in);Flow (m3/h);Particle density (g/cm3)\nStairmand HE;7,874016;216;2",
        "family,diameter_m,Flow (kg/h),particle_density_kg_m3\nstairmand_he,0.2,260.085,2000",
        "family,diameter_m,Flow per cyclone (m3/h),Units,particle_density_kg_m3\n"
        "stairmand_he,0.2,216,4,2000",
        "family,diameter_m,Mass flow per tube (kg/h),Units,particle_density_kg_m3\n"
        "stairmand_he,0.2,260.085,4,2000",
        "family,diameter_m,flow_l_s,parallel,particle_density_kg_m3,gas,temperature_degf\n"
        "stairmand_he,0.2,180,3,2000,Air,68",
        "diameter_cm,inlet_height_cm,inlet_width_cm,outlet_diameter_cm,outlet_length_cm,"
        "cylinder_height_cm,total_height_cm,dust_outlet_diameter_cm,velocity_m_s,"
        "particle_density_kg_m3,gas,gas_density_kg_m3,gas_viscosity (cP)\n"
        "20,10,4,10,10,30,80,7.5,15,2000,flue gas,1.204097,0.01813406",
    ],
)
def test_other_ways_to_write_one_cyclone(rate, text):
    expected = numbers(rate(f"{HEADER}\n{GOOD}")[1])
    assert numbers(rate(text)[1]) == pytest.approx(expected, abs=2e-5)


def test_options_give_a_cyclone_or_fill_empty_cells(rate, run):
    _, rows, _ = rate(f"{HEADER}\n{GOOD}")
    records = json.loads(run("rate", *OPTIONS, "--format", "json")[1])["ratings"]
    assert numbers(records) == pytest.approx(numbers(rows), abs=1e-5)
    status, filled, told = rate("diameter_mm,flow_m3_h\n200,216\n200,", *OPTIONS)
    assert (status, numbers(filled)) == (0, 2 * numbers(rows))
    assert "not the body_diameter that you gave" in told
    assert run("rate", *OPTIONS)[1].startswith("The cyclone cuts at 1.8 µm (90 % interval 0.97 to")


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("stairmand_he,-200,15,2000", "body_diameter_mm must be positive"),
        ("stairmand_he,abc,15,2000", "'abc' is not a number"),
        ("stairmand_he,1e200,15,2000", "plausible"),
        ("stairmand_he,,15,2000", "body_diameter_mm: no value"),
        ("stairmand_he,200,,2000", "inlet_velocity or flow"),
        ("stairmand_he,200,15,0.9", "exceed the gas density"),
        ("square,200,15,2000", "unknown family 'square'"),
        (",200,15,2000", "inlet_height: no value"),
        ("stairmand_he,200,15,2000,250", "outlet_diameter is not below"),
        ("stairmand_he,200,15,2000,,500", "the flow means 34.72 m/s"),
        ("stairmand_he,200,15,2000,,,smoke", "unknown gas 'smoke'"),
        ("stairmand_he,200,15,2000,,,steam", "steam condenses at 20 °C"),
        ("stairmand_he,200,,2000,,3600", "at 250 m/s and 101.3 kPa the gas cannot pass"),
        ("stairmand_he,200,15,2000,,,,-300", "temperature_degc must be positive"),
        ("stairmand_he,200,15,2000,,,,,1.5", "whole number"),
    ],
)
def test_a_bad_row_is_named_and_kept(rate, row, cause):
    header = HEADER + ",outlet_diameter_mm,flow_m3_h,gas,temperature_degc,series"
    status, rows, told = rate(f"{header}\n{GOOD}\n\nbad,{row}\n{GOOD}\n", "--psd", DUST)
    assert status == 1
    assert [row["case"] for row in rows[::11]] == ["good", "bad", "good"]
    assert "in.csv, line 4: " in told
    assert cause in told
    assert cause in rows[11]["error"]
    assert (rows[11]["d50_um"], rows[11]["in_range"], rows[11]["line"]) == ("", "false", "4")
    assert numbers(rows[:11]) == numbers(rows[22:])


@pytest.mark.parametrize("count", [1, 5])
@pytest.mark.parametrize("form", ["table", "csv", "json"])
def test_a_file_of_bad_rows_alone(rate, run, tmp_path, form, count):
    rate(f"{HEADER}\n" + count * "lost,lapple,0,15,2000\n")
    options = "--format", form, "--psd", DUST, "--connect", "series"
    status, printed, told = run("rate", tmp_path / "in.csv", *options)
    assert (status, told.count("error:")) == (1, count + 1)
    assert "lost" in printed
    assert "plant" in printed


def test_a_missing_column_is_one_error_and_a_stray_one_is_noted(rate):
    status, rows, told = rate("diameter_mm,velocity_m_s,family\n200,15,lapple")
    assert (status, rows) == (1, [])
    assert "no column for particle_density" in told
    assert "not used: temprature_k" in rate(f"{HEADER},temprature_k\n{GOOD},500")[2]


def test_text_stays_text_and_both_formats_hold_the_librarys_table(rate, run, tmp_path):
    names = ["=1+1", 'say "x", y', "100 %s", "ğ"]
    lines = ['"' + name.replace('"', '""') + '",stairmand_he,200,15,2000' for name in names]
    rows = rate("\n".join([HEADER, *lines]))[1]
    assert [row["case"] for row in rows[::11]] == ["'=1+1", *names[1:]]
    records = json.loads(run("rate", tmp_path / "in.csv", "--format", "json")[1])["ratings"]
    assert [record["case"] for record in records[::11]] == names
    conditions = Conditions(inlet_velocity=15.0, particle_density=2000.0)
    table = cyclone.rate(Cyclone.from_family("stairmand_he", 0.2), conditions).table()
    assert list(records[0]) == ["case", *table, "line", "error"] == list(rows[0])[:-1]
    for name, values in table.select_dtypes(float).items():
        for written in (rows, records):
            np.testing.assert_allclose(numbers(written[:11], name), values, rtol=1e-5)


def test_one_cyclone_and_a_hydrocyclone_load_no_heavy_library():
    dust = shlex.split("--dust-load 5g/m3 --series 2 --format json")
    hydro = shlex.split(
        "hydrocyclone --cut-size 9um --pressure-drop 2bar --flow 90m3/h --viscosity 1cP "
        "--liquid-density 1000kg/m3 --solid-density 2650kg/m3"
    )
    code = (
        f"import sys; from swirltools.cli import main; "
        f"assert not any(map(main, {[['rate', *OPTIONS], ['rate', *OPTIONS, *dust], hydro]})); "
        f"sys.exit(', '.join({{'pandas', 'scipy', 'xarray', 'pint'}} & set(sys.modules)) or 0)"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr == ""


@pytest.fixture
def calibrated(rate, tmp_path):
    def calibrated(columns, values, *options):
        (tmp_path / "runs.csv").write_text(f"{HEADER},{columns}\n{GOOD},{values}\n")
        return rate(f"{HEADER}\n{GOOD}", "--calibrate", tmp_path / "runs.csv", *options)

    return calibrated


@pytest.mark.parametrize(
    ("columns", "values", "name", "expected"),
    [
        ("measured_d50_um", "2.6", "d50_um", 2.6),
        ("Cut size (um)", "2.6", "d50_um", 2.6),
        ("Pressure drop (mbar)", "9", "pressure_drop_pa", 900),
        ("measured_efficiency_pct", "80", "efficiency", 0.8),
        ("efficiency,psd", f"0.8,{DUST}", "efficiency", 0.8),
    ],
)
def test_a_calibrated_rating_follows_its_run(calibrated, columns, values, name, expected):
    status, rows, told = calibrated(columns, values, "--psd", DUST)
    assert status == 0
    assert float(rows[-1][name]) == pytest.approx(expected, rel=0.02)
    assert "the calibration moves" in told
    assert (
        float(rows[-1]["d50_calibration_factor"])
        * float(rows[-1]["pressure_drop_calibration_factor"])
        > 1.1
    )


@pytest.mark.parametrize(
    ("columns", "values", "cause"),
    [
        ("remark", "none", "no run has a measured_d50"),
        ("measured_efficiency_pct", "80", "line 2: a measured efficiency needs its dust"),
        ("measured_efficiency_pct,dust_median_um", "80,5", "go together"),
        ("measured_d50_um", "-2", "line 2: measured_d50_um must be positive"),
        ("measured_d50_um,series", "2,2", "one stage"),
        ("measured_d50_um,emission_mg_m3", "2,50", "emission_mg_m3"),
    ],
)
def test_runs_that_cannot_be_used_whole_are_refused(calibrated, columns, values, cause):
    status, rows, told = calibrated(columns, values)
    assert (status, rows) == (1, [])
    assert cause in told


def test_a_files_own_dust_is_used_or_refused(rate):
    header = f"{HEADER},dust_median_um,dust_gsd"
    expected = rate(f"{HEADER}\n{GOOD}", "--dust-median", "5um", "--dust-gsd", 2)[1]
    assert rate(f"{header}\n{GOOD},5,2")[1] == expected
    assert "differ in dust_median" in rate(f"{header}\n{GOOD},5,2\n{GOOD},6,2")[2]


def test_a_plant_equals_equal_stages_and_its_emission_reads_back(rate, run, tmp_path):
    options = "--psd", DUST, "--emitted", tmp_path / "emitted.csv"
    _, rows, _ = rate(f"{HEADER}\n{GOOD}\n{GOOD}", "--connect", "series", *options)
    _, twice, _ = rate(f"{HEADER}\n{GOOD}", "--series", 2, "--psd", DUST)
    assert rows[-1]["case"] == "plant"
    for name in ("d50_um", "efficiency", "pressure_drop_pa", "emitted_d50_um"):
        expected = pytest.approx(numbers(twice, name), abs=2e-5, nan_ok=True)
        assert numbers(rows[22:], name) == expected
    emitted = json.loads(run("psd", tmp_path / "emitted.csv", "--format", "json")[1])
    assert [sample["basis"] for sample in emitted] == ["mass"] * 3
    assert emitted[2]["d50_um"] == pytest.approx(float(rows[-1]["emitted_d50_um"]), abs=0.1)


def test_measurements_give_errors_and_figures_and_nothing_is_overwritten(rate, tmp_path):
    rows = f"{GOOD},2,867\ngood,stairmand_he,200,30,2000,2,\n$x^$,lapple,100,9,2000,,"
    text = f"{HEADER},measured_d50_um,measured_pressure_drop_pa\n{rows}"
    options = "--errors", tmp_path / "errors.csv", "--plot", tmp_path / "plot.png"
    (tmp_path / "plot-ratios.png").write_text("mine")
    status, _, told = rate(text, *options)
    assert (status, (tmp_path / "plot-ratios.png").read_text()) == (1, "mine")
    assert "--force" in told
    assert not (tmp_path / "errors.csv").exists()
    assert rate(text, *options, "--force")[0] == 0
    assert len(list(tmp_path.glob("plot*.png"))) == 4
    errors = pd.read_csv(tmp_path / "errors.csv", index_col="model")
    # Lapple gives 2.510 and 1.775 µm.
    assert errors.loc["lapple", "mean_absolute_error"] == pytest.approx(0.3676, abs=1e-3)
    assert errors.loc["shepherd_lapple", "mean_absolute_error"] < 0.1


def test_a_design_can_be_rated_again(run, rate, tmp_path):
    duty = shlex.split("--flow 1800m3/h --particle-density 2700kg/m3 --gas N2 --temperature 80degC")
    duty += ["--psd", DUST, "--efficiency", "90%", "--max-pressure-drop"]
    status, printed, _ = run("design", *duty, "1kPa", "--format", "csv")
    rerated = rate(printed, "--psd", DUST)[1][-1]
    assert status == 0
    assert float(rerated["efficiency"]) == pytest.approx(0.9, abs=1e-4)
    assert float(rerated["pressure_drop_pa"]) <= 1000
    files = {name: tmp_path / f"{name}.{kind}" for name, kind in DESIGN_FILES.items()}
    more = [word for name, path in files.items() for word in (f"--{name}", path)]
    assert run("design", *duty, "1kPa", "--family", "lapple", *more)[1].startswith("Build ")
    assert "dimensions in mm" in files["drawing"].read_text()
    assert files["plot"].stat().st_size and rate(files["choices"].read_text())[0] == 0
    status, printed, told = run("design", *duty, "1Pa")
    assert (status, printed) == (1, "")
    assert "the pressure limit of 1 Pa binds" in told


def test_a_flow_may_be_given_by_mass(run):
    hot = shlex.split("--particle-density 2g/cm3 --temperature 586.3K --format json")
    duty = shlex.split("--cut-size 3um --max-pressure-drop 2kPa --family lapple --units 1")
    flow = json.loads(run("design", *hot, *duty, "--flow", "260.085kg/h")[1])["flow_m3_s"]
    assert flow == pytest.approx(2 * 216 / 3600, rel=1e-5)  # twice the room's temperature
    ratings = (
        json.loads(run("rate", *OPTIONS[:4], *hot, *speed)[1])["ratings"]
        for speed in (["--flow", "260.085kg/h"], ["--velocity", "30m/s"])
    )
    assert numbers(next(ratings)) == pytest.approx(numbers(next(ratings)), rel=1e-5)


@pytest.mark.parametrize(
    ("header", "value", "quantity"),
    [
        ("d50 (µm)", 2, "d50_um"),
        ("Cut diameter [um]", 2, "d50_um"),
        ("d50 exp. (µm)", 2, "d50_um"),
        ("Measured x50 (µm)", 2, "d50_um"),
        ("ΔP (mbar)", 9, "pressure_drop_pa"),
        ("Observed pressure loss (mmH2O)", 90, "pressure_drop_pa"),
        ("η (%)", 80, "efficiency_pct"),
    ],
)
def test_measured_values_are_found_under_their_usual_headers(
    rate, tmp_path, header, value, quantity
):
    errors = tmp_path / "errors.csv"
    assert rate(f"{HEADER},{header}\n{GOOD},{value}", "--psd", DUST, "--errors", errors)[0] == 0
    assert set(pd.read_csv(errors)["quantity"]) == {quantity}


def test_an_error_table_names_the_runs_that_the_model_was_fitted_on(run, tmp_path):
    ours = data_path("cut_size/cut_sizes.csv")
    assert "fitted on all 63 of these runs" in run("rate", ours)[1]
    mixed = pd.read_csv(ours).dropna(subset="measured_d50_um").head(3).assign(case=list("abc"))
    mixed.loc[mixed["case"] == "b", "measured_d50_um"] *= 1.5
    mixed.to_csv(tmp_path / "mixed.csv", index=False)
    assert "fitted on 2 of these 3 runs (cases a, c)" in run("rate", tmp_path / "mixed.csv")[1]


def test_the_errors_are_summed_up_beside_the_answer_and_own_up_to_a_calibration(run, tmp_path):
    runs = tmp_path / "runs.csv"
    runs.write_text(f"{HEADER},measured_d50_um\n{GOOD},2.5")  # Lapple gives 2.510 µm
    verdict = run("rate", runs)[1].split("\n\n")[1]
    assert verdict.startswith("On the 1 measured cut size,") and "is Lapple, with 0.4" in verdict
    printed = run("rate", runs, "--calibrate", runs)[1]
    assert "do not test it" in printed and "fitted on none" not in printed


def test_a_model_answers_to_the_name_that_the_tables_give_it(run):
    duty = "--flow 1m3/s --particle-density 2g/cm3 --cut-size 5um --max-pressure-drop 2kPa"
    words = *duty.split(), "--family", "lapple", "--format", "csv", "--model"
    assert run("design", *words, "Leith-Licht") == run("design", *words, "leith_licht")


@pytest.mark.parametrize(
    ("words", "cause"),
    [("--flow 1m3/s", "cannot pass this fast"), ("--velocity 15m/s --gas steam", "above 100 °C")],
)
def test_a_gas_that_cannot_flow_as_given_gets_no_numbers(run, words, cause):
    status, printed, told = run("rate", *OPTIONS[:4], *OPTIONS[6:], *words.split())
    assert (status, printed) == (1, "") and cause in told


def test_a_fast_gas_is_flagged_by_every_model_in_text_and_plot(rate, run, tmp_path):
    rows = rate(f"{HEADER}\nfast,stairmand_he,200,110,2000")[1]
    assert {(row["in_range"], row["pressure_drop_in_range"]) for row in rows} == {
        ("false", "false")
    }
    printed = run("rate", tmp_path / "in.csv", "--plot", tmp_path / "plot.svg")[1]
    drawn = " ".join(re.findall("<!-- (.*) -->", (tmp_path / "plot.svg").read_text()))
    for text in (printed.partition("\n\n")[0], drawn):
        assert "10 % of the absolute pressure" in text and "0.3 of that" in text
    assert "Shepherd–Lapple" in printed and "shepherd_lapple" not in printed


def test_the_answer_has_no_more_digits_than_are_known(run):
    printed = run("rate", *OPTIONS, "--dust-median", "40um", "--dust-gsd", 1.5)[1]
    assert "It collects over 99.99 %" in printed
    assert not re.search(r"\d\.\d{3}|\de[+-]\d", printed)


@pytest.mark.parametrize("words", ["--units 99999999999999999999", "--dust-gsd 1e300"])
def test_an_absurd_number_is_refused_in_one_line(run, words):
    duty = "--flow 1m3/s --particle-density 2g/cm3 --cut-size 5um --max-pressure-drop 1kPa"
    status, printed, told = run("design", *duty.split(), *words.split())
    assert status and not printed and told.count("\n") == 1
