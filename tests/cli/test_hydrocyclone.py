import csv
import json

import pytest

from swirlbook.hydrocyclone import MODELS
from swirltools.cli import main
from swirltools.cli.commands.hydrocyclone import MODEL_NAMES

OIL = "--liquid-density 700kg/m^3 --viscosity 0.7mPa*s --solid-density 1800kg/m^3"
DUTY = "--cut-size 4um --pressure-drop 4atm --flow 1000t/day"


@pytest.fixture
def run(capsys):
    return lambda text: (main(["hydrocyclone", *f"{OIL} {text}".split()]), *capsys.readouterr())


@pytest.fixture
def result(run):
    return lambda text: json.loads(run(f"{text} --format json")[1])


def test_the_table_shows_every_model_and_states_its_defaults(run):
    status, printed, error = run(DUTY)
    assert (status, error) == (0, "")
    assert printed.splitlines()[0].split() == list(MODEL_NAMES) == list(MODELS)
    assert "Underflow diameter: 0.15" in printed
    assert "Solids concentration: 0 %" in printed


def test_the_design_meets_rietemas_number_in_any_units(result):
    found = result(DUTY)
    each = found["flow_m3_h"] / 3600 / found["count"]
    cy50 = 4e-6**2 * 1100 * 5e-3 * found["diameter_mm"] * 405300 / (0.7e-3 * 700 * each)
    assert cy50 == pytest.approx(3.5)
    assert (found["model"], found["count"], found["format_version"]) == ("rietema", 29, 1)
    other = result("--cut-size 0.004mm --pressure-drop 58.7838psi --flow 992.06L/min")
    assert (other["count"], other["diameter_mm"]) == (29, pytest.approx(found["diameter_mm"], 1e-5))


@pytest.mark.parametrize("model", MODEL_NAMES)
def test_rating_the_design_returns_the_duty(result, model):
    options = f"--model {model} --underflow-diameter 3mm --solids-by-mass 0.1%"
    found = result(f"{DUTY} {options} --fit-flow")
    battery = f"--diameter {found['diameter_mm']}mm --count {found['count']}"
    rated = result(f"{battery} --flow 1000t/day {options}")
    assert rated["cut_size_um"] == pytest.approx(4)
    assert rated["underflow_diameter_mm"] == pytest.approx(3)
    assert 380 < rated["pressure_drop_kpa"] <= 405.3


def test_products_from_a_file_and_a_plot(result, tmp_path):
    (tmp_path / "feed.csv").write_text("size_um,passing_pct\n1,0\n4,20\n10,60\n50,100\n")
    found = result(f"{DUTY} --psd {tmp_path}/feed.csv --plot {tmp_path}/plot.svg")
    assert found["overflow_d50_um"] < 4 < 8 < found["underflow_d50_um"]
    assert found["overflow"]["size_um"][10] == pytest.approx(found["overflow_d50_um"])
    assert "<svg" in (tmp_path / "plot.svg").read_text()


def test_a_model_without_a_result_does_not_stop_the_others(run):
    status, printed, notes = run(
        "--diameter 30mm --flow 2m^3/h --underflow-diameter 0.3 --format csv"
    )
    assert status == 0
    assert "medronho_bradley has no result" in notes
    assert len(list(csv.DictReader(printed.splitlines()))) == 5


def test_an_oversized_single_unit_is_flagged(result):
    assert "--fit-flow" in result(DUTY.replace("1000t", "10t"))["warnings"][0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"{DUTY} --cut-size 4", "needs a unit"),
        (f"{DUTY} --cut-size -4um", "cut_size must be positive"),
        (f"{DUTY} --cut-size 0um", "cut_size must be positive"),
        (f"{DUTY} --flow 5kg", "m^3/s or kg/s"),
        (f"{DUTY} --solid-density 700kg/m^3", "denser than the liquid"),
        (f"{DUTY} --solids-by-volume 5", "below 1"),
        (f"{DUTY} --length 100mm", "as a ratio"),
        (f"{DUTY} --feed-median 5um", "go together"),
        ("--cut-size 4um --flow 1kg/s", "--pressure-drop"),
        ("--diameter 30mm --flow 1kg/s --pressure-drop 1bar", "one of"),
        ("--diameter 0mm --flow 1kg/s --length 1m", "diameter must be positive"),
    ],
)
def test_bad_input_gives_one_line(run, text, cause):
    status, printed, error = run(text)
    assert status != 0
    assert (printed, error.count("\n")) == ("", 1)
    assert cause in error


@pytest.mark.parametrize("model", ["plitt", "medronho_bradley"])
def test_a_calibrated_model_repeats_its_run_and_designs_it_again(result, tmp_path, model):
    point = f"--model {model} --diameter 50mm --flow 4m3/h"
    plain, runs = result(point), tmp_path / "runs.csv"
    size, drop = 1.4 * plain["cut_size_um"], 0.8 * plain["pressure_drop_kpa"]
    runs.write_text(f"diameter_mm,flow_m3_h,units,d50_um,pressure_drop_kpa\n50,8,2,{size},{drop}")
    found = result(f"{point} --calibrate {runs}")
    assert (found["cut_size_um"], found["pressure_drop_kpa"]) == pytest.approx((size, drop))
    assert found["cut_size_calibration_factor"] == pytest.approx(1.4)
    duty = f"--model {model} --cut-size {size}um --pressure-drop {drop}kPa --flow 11m3/h"
    designed = result(f"{duty} --calibrate {runs}")
    assert (designed["diameter_mm"], designed["count"]) == (pytest.approx(50), 3)
    far = result(f"--model {model} --diameter 200mm --flow 60m3/h --calibrate {runs}")
    assert "no calibration run is within" in "".join(far["warnings"])


@pytest.mark.parametrize(
    ("text", "status", "told"),
    [
        ("flow_m3_h,d50_um\n4,900", 0, "left out"),
        ("pressure_drop_bar,d50_um\n2,25", 0, "contradicts the model grossly"),
        ("d50_um\n9", 1, "line 2: a run needs two or more"),
        ("flow_m3_h,d50_um,water_split_pct\n4,9,20", 1, "water_split_pct"),
    ],
)
def test_odd_runs_are_flagged_or_refused(run, tmp_path, text, status, told):
    (tmp_path / "runs.csv").write_text(text)
    found = run(f"--diameter 50mm --flow 4m3/h --calibrate {tmp_path / 'runs.csv'}")
    assert found[0] == status
    assert told in found[2]
