import numpy as np
import pytest

from swirlbook.cyclone import Conditions, Cyclone, MeasuredRun, calibrate_to, design, rate
from swirlbook.errors import InputError, RangeWarning
from swirlbook.particles.size_distribution import LogNormal

DUST = LogNormal(median=8e-6, gsd=2.5, basis="mass")


def case(diameter=0.2, velocity=15.0, **more):
    conditions = Conditions(inlet_velocity=velocity, particle_density=2000.0, **more)
    return Cyclone.from_family("stairmand_he", diameter), conditions


def size(*one, runs=()):
    return rate(*one, calibration=calibrate_to(runs) if runs else None).d50["recommended"][0]


def width(interval):
    return (interval["high"] / interval["low"]).to_numpy()


def test_one_run_updates_the_model_as_two_normal_estimates_combine():
    before = rate(*case())
    own = calibrate_to([MeasuredRun(*case(), cut_size=1.5 * size(*case()))])
    after = rate(*case(), calibration=own)
    noise, total = 0.06**2, (np.log(width(before.d50_interval)[0]) / 3.6) ** 2
    assert after.moved["d50"][0] == pytest.approx(1.5 ** (1 - noise / total), rel=1e-3)
    left = noise + 1 / (1 / noise + 1 / (total - noise))
    assert np.log(width(after.d50_interval)[0]) == pytest.approx(3.6 * left**0.5, rel=0.02)
    assert after.pressure_drop.equals(before.pressure_drop)
    assert after.d50.drop(columns="recommended").equals(before.d50.drop(columns="recommended"))


def test_the_intervals_narrow_near_the_runs_and_widen_away_from_them():
    own = calibrate_to([MeasuredRun(*case(), cut_size=2.5e-6, pressure_drop=900.0)])
    away = case(np.array([0.2, 0.3, 0.6, 2.5]))
    before, after = rate(*away), rate(*away, calibration=own)
    for interval in (after.d50_interval, after.pressure_drop_interval):
        assert (np.diff(width(interval)) > 0).all()
    assert (width(after.d50_interval) < width(before.d50_interval)).all()
    assert after.pressure_drop["recommended"][0] == pytest.approx(900, rel=0.01)
    assert 1 < after.moved["d50"][3] < after.moved["d50"][0]


@pytest.mark.parametrize(("load", "measured"), [(0, 0.88), (0, 0.99), (0.05, 0.96)])
def test_a_measured_efficiency_is_followed(load, measured):
    one = case(dust_load=load)
    own = calibrate_to([MeasuredRun(*one, efficiency=measured, feed=DUST)])
    before, after = (rate(*one, feed=DUST, calibration=x) for x in (None, own))
    assert 1 - after.efficiency["recommended"][0] == pytest.approx(1 - measured, rel=0.1)
    low, high = after.efficiency_interval.loc[0]
    assert low < measured < high
    assert (1 - low) / (1 - high) < 0.3 * width(1 - before.efficiency_interval)[0] ** -1


def test_a_cut_size_with_an_efficiency_finds_the_slope():
    cut = size(*case())
    measured = DUST.split(lambda d: 1 / (1 + (cut / d) ** 2)).efficiency
    runs = [MeasuredRun(*case(), cut_size=cut, efficiency=measured, feed=DUST)] * 4
    assert rate(*case(), calibration=calibrate_to(runs)).operation["grade_slope"][
        0
    ] == pytest.approx(2, abs=0.2)


def test_a_gross_run_is_flagged_and_outvoted_and_an_absurd_one_left_out():
    usual = size(*case())
    good = [MeasuredRun(*case(), cut_size=usual * x) for x in (1.2, 1.22, 1.18)]
    with pytest.warns(RangeWarning, match="run 4: .* grossly: it is 5 times .* used"):
        found = size(*case(), runs=[*good, MeasuredRun(*case(), cut_size=5 * usual)])
    assert found == pytest.approx(1.2 * usual, rel=0.03, abs=0)
    with pytest.warns(RangeWarning, match="left out"):
        assert size(*case(), runs=[MeasuredRun(*case(), cut_size=1e3 * usual)]) == usual
    with pytest.warns(RangeWarning, match="efficiency contradicts"):
        own = calibrate_to([MeasuredRun(*case(), efficiency=0.3, feed=DUST)])
    assert "contradicts" in rate(*case(), calibration=own).table()["warnings"].iloc[-1]


@pytest.mark.parametrize(
    ("measured", "message"),
    [
        ({}, "needs a measured"),
        ({"efficiency": 0.9}, "sizes of its dust"),
        ({"efficiency": 1.0, "feed": DUST}, "below 100"),
        ({"cut_size": np.ones(2)}, "not arrays"),
    ],
)
def test_bad_runs_name_their_cause(measured, message):
    with pytest.raises(InputError, match=message):
        MeasuredRun(*case(), **measured)


def test_a_design_meets_its_duty_by_the_calibrated_model():
    own = calibrate_to([MeasuredRun(*case(), efficiency=0.88, feed=DUST, pressure_drop=900.0)])
    duty = {"flow": 0.5, "particle_density": 2000.0, "max_pressure_drop": 1200.0, "feed": DUST}
    duty |= {"efficiency": 0.9, "family": "stairmand_he", "dust_load": 0.005}
    plain, calibrated = design(**duty), design(**duty, calibration=own)
    assert calibrated.units > plain.units
    assert calibrated.record()["efficiency"] == pytest.approx(0.9, abs=1e-5)
    assert calibrated.record()["pressure_drop_pa"] <= 1200
