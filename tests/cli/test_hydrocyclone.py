import csv
import json
import re

import pytest

from swirlbook.hydrocyclone import MODELS
from swirltools.cli import main
from swirltools.cli.commands.hydrocyclone import MODEL_NAMES

OIL = "--liquid-density 700kg/m^3 --viscosity 0.7mPa*s --solid-density 1800kg/m^3"
DUTY = "--cut-size 4um --pressure-drop 4atm --flow 1000t/day"
WATER = "--liquid-density 1000kg/m3 --viscosity 1cP --solid-density 2650kg/m3"
GRINDING = (
    f"{WATER} --pressure-drop 80kPa --flow 500m3/h --solid-density 2800kg/m3 "
    "--solids-by-mass 55% --feed-median 250um --feed-gsd 4"
)
THICK = (
    f"{WATER} --diameter 250mm --pressure-drop 1bar --solids-by-mass 30% --feed-median 100um "
    "--feed-gsd 2.5"
)


@pytest.fixture
def run(capsys):
    return lambda text: (main(["hydrocyclone", *f"{OIL} {text}".split()]), *capsys.readouterr())


@pytest.fixture
def result(run):
    return lambda text: json.loads(run(f"{text} --format json")[1])


def test_the_answer_comes_first_and_then_every_model_by_name(run):
    status, printed, error = run(DUTY)
    assert (status, error) == (0, "")
    answer, why, gap, *_ = printed.splitlines()
    assert answer.startswith("Build 29 hydrocyclones of 27.6 mm")
    assert (why.startswith("Model: Rietema. It leads because"), gap) == (True, "")
    assert list(MODEL_NAMES) == list(MODELS)
    assert all(model.label in printed for model in MODELS.values())
    assert "_" not in printed
    assert "taken as dilute" in printed


def test_the_design_meets_rietemas_number_in_any_units(result):
    found = result(DUTY)
    each, drop = found["flow_m3_h"] / 3600 / found["count"], 1e3 * found["pressure_drop_kpa"]
    cy50 = 4e-6**2 * 1100 * 5e-3 * found["diameter_mm"] * drop / (0.7e-3 * 700 * each)
    assert cy50 == pytest.approx(3.5)
    assert (found["model"], found["count"], found["format_version"]) == ("rietema", 29, 1)
    other = result("--cut-size 0.004mm --pressure-drop 58.7838psi --flow 992.06L/min")
    assert (other["count"], other["diameter_mm"]) == (29, pytest.approx(found["diameter_mm"], 1e-5))


@pytest.mark.parametrize("model", MODEL_NAMES)
def test_rating_the_design_returns_the_duty(result, model):
    options = f"--model {model} --underflow-diameter 3mm --solids-by-mass 0.1%"
    found = result(f"{DUTY} {options} --cut-size 9um --fit-flow")
    battery = f"--diameter {found['diameter_mm']}mm --count {found['count']}"
    rated = result(f"{battery} --flow 1000t/day {options}")
    assert rated["cut_size_um"] == pytest.approx(9)
    assert rated["underflow_diameter_mm"] == pytest.approx(3)
    assert 200 < rated["pressure_drop_kpa"] <= 405.3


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
    assert "Medronho, Bradley family has no result" in notes
    assert len(list(csv.DictReader(printed.splitlines()))) == 5


def test_the_failure_of_the_chosen_model_does_not_hide_the_others(run):
    status, printed, error = run(
        "--diameter 30mm --flow 2m^3/h --underflow-diameter 0.3 --model medronho_bradley"
    )
    assert (status, "Plitt" in printed, "narrower" in error) == (1, True, True)


def test_units_that_use_the_whole_pressure_drop_say_that_they_need_more_flow(result):
    assert "recycle" in result(DUTY.replace("1000t", "10t") + " --no-fit-flow")["warnings"][0]


@pytest.mark.parametrize("size", [150, 100])
def test_a_grinding_duty_gets_an_ordinary_cluster(result, size):
    found = result(f"{GRINDING} --cut-size {size}um")
    assert (found["model"], found["cut_size_um"]) == ("plitt", pytest.approx(size))
    assert 200 < found["diameter_mm"] < 700
    assert 2 <= found["count"] <= 16
    assert 70 < found["underflow_solids_mass_pct"] < 80
    for amount in ("solids_t_h", "liquid_t_h", "flow_m3_h"):
        assert found[f"underflow_{amount}"] + found[f"overflow_{amount}"] == pytest.approx(
            found[f"feed_{amount}"]
        )
    assert found["feed_solids_t_h"] / found["feed_liquid_t_h"] == pytest.approx(55 / 45)
    load = found["underflow_solids_t_h"] / found["overflow_solids_t_h"]
    assert found["circulating_load_pct"] == pytest.approx(100 * load)


@pytest.mark.parametrize("solids", [55, 68], ids=["a host of units", "out of reach"])
def test_a_feed_too_thick_for_its_product_gets_a_dilution_that_works(run, result, solids):
    duty = f"{GRINDING} --overflow-p80 90um --flow 2000m3/h --solids-by-mass {solids}%"
    printed = run(duty)[1]
    advice = r"Dilute the feed, and build (\d+) × .*: run again with (.*m3/h)"
    count, options = re.match(advice, printed).groups()
    thinner = result(f"{duty} {options}")
    assert thinner["count"] == int(count) <= 40
    assert thinner["overflow_d80_um"] == pytest.approx(90)


def test_desliming_for_a_fine_overflow(result):
    duty = "--overflow-p80 15um --pressure-drop 250kPa --flow 300m3/h --solids-by-mass 15%"
    found = result(f"{WATER} {duty} --feed-median 40um --feed-gsd 3")
    assert (found["overflow_d80_um"], found["out_of_range"]) == (pytest.approx(15), "")
    assert 40 < found["diameter_mm"] < 150


def test_an_impossible_underflow_is_not_printed_and_the_advice_works(run, result, tmp_path):
    assert 40 < result(THICK)["underflow_solids_volume_pct"] < 55
    narrow = f"{THICK} --underflow-diameter 0.15 --model rietema"
    found = result(f"{narrow} --plot {tmp_path}/plot.svg")
    assert (found["water_split_pct"], found["underflow_solids_mass_pct"]) == (None, None)
    assert min(found["cut_size_um"], found["pressure_drop_kpa"]) > 0
    assert "choke" in (tmp_path / "plot.svg").read_text()
    apex = re.search(r"wider apex of (\S+) mm", run(narrow)[1].splitlines()[1])[1]
    assert result(f"{narrow} --underflow-diameter {apex}mm")["underflow_solids_volume_pct"] < 55
    known = result(f"{narrow} --underflow-solids 72%")
    assert known["underflow_solids_mass_pct"] == pytest.approx(72)


def test_a_small_easy_duty_gets_a_unit_that_fits_its_flow(result):
    duty = f"{WATER} --cut-size 40um --pressure-drop 1bar --flow 20m3/h"
    found = result(duty)
    assert (found["flow_m3_h"], found["pressure_drop_kpa"]) == pytest.approx((20, 20))
    assert found["cut_size_um"] < 40
    assert "finer than asked" in found["warnings"][0]
    assert result(f"{duty} --min-pressure-drop 0kPa")["cut_size_um"] == pytest.approx(40)


def test_a_cut_out_of_reach_is_refused_with_a_size_that_is_not(run, result):
    duty = f"{WATER} --pressure-drop 0.5bar --flow 10m3/h --viscosity 5cP --fit-flow "
    duty += "--solid-density 1500kg/m3 --model medronho_bradley"
    status, _, error = run(f"{duty} --cut-size 5um")
    assert status == 1
    size = re.search(r"no less than (\S+) µm", error)[1]
    assert result(f"{duty} --cut-size {size}um")["pressure_drop_kpa"] <= 50.001


@pytest.mark.parametrize(
    ("duty", "point"),
    [
        (THICK, r"\d\d m³/h and 100 kPa"),
        (f"{GRINDING} --cut-size 150um --flow 512m3/h", r"512 m³/h and \d\d kPa"),
    ],
)
def test_the_answer_repeats_what_was_given_and_rounds_what_is_predicted(run, duty, point):
    assert re.search(f"with {point}", run(duty)[1].splitlines()[0])


def test_a_share_does_not_print_as_everything(run):
    printed = run(f"{THICK} --feed-median 2mm --feed-gsd 1.5")[1]
    assert "takes over 99.9 % of the solids" in printed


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
        (f"{DUTY} --feed-median 5um --feed-gsd 1e300", "--feed-gsd"),
        ("--diameter 30mm --flow 1kg/s --units 99999999999999999999", "million"),
        ("--diameter 10mm --flow 100m3/h", "more --units"),
        ("--diameter 30mm --flow 1kg/s --max-diameter 1m", "for a design"),
        ("--overflow-p80 40um --flow 1kg/s --pressure-drop 1bar", "--psd"),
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
    duty = f"--model {model} --cut-size {size}um --pressure-drop {drop}kPa --flow 12m3/h"
    designed = result(f"{duty} --calibrate {runs}")
    assert (designed["diameter_mm"], designed["count"]) == (pytest.approx(50), 3)
    far = result(f"--model {model} --diameter 200mm --flow 60m3/h --calibrate {runs}")
    assert "no calibration run is within" in "".join(far["warnings"])


@pytest.mark.parametrize(
    ("text", "status", "told"),
    [
        ("flow_m3_h,d50_um\n4,900", 0, "left out"),
        ("pressure_drop_bar,d50_um\n2,25", 0, "contradicts the model grossly"),
        ("d50_um\n20", 0, "solids concentration, flow"),
        ("flow_m3_h\n4", 1, "line 2: a run needs two or more"),
        ("flow_m3_h,water_split_pct\n4,120", 1, "below 1"),
        ("flow_m3_h,d50_um,cone_angle_deg\n4,9,20", 1, "cone_angle_deg"),
    ],
)
def test_odd_runs_are_flagged_or_refused(run, tmp_path, text, status, told):
    (tmp_path / "runs.csv").write_text(text)
    found = run(f"--diameter 50mm --flow 4m3/h --calibrate {tmp_path / 'runs.csv'}")
    assert found[0] == status
    assert told in found[2]


def test_a_measured_split_and_sharpness_are_calibrated(result, tmp_path):
    (tmp_path / "runs.csv").write_text("d50c_um,water_split_pct,sharpness\n70,27,1.3")
    found = result(f"{THICK} --underflow-diameter 50mm --calibrate {tmp_path}/runs.csv")
    names = "cut_size_um", "water_split_pct", "sharpness"
    assert [found[name] for name in names] == pytest.approx([70, 27, 1.3])
