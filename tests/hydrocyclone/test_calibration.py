import pytest

from swirlbook.hydrocyclone import (
    Hydrocyclone,
    MeasuredRun,
    Slurry,
    calibrate_to,
    rate,
)
from swirlbook.particles import LogNormal

SAND = Slurry(liquid_density=1000, viscosity=1e-3, solid_density=2650)
UNIT = Hydrocyclone(0.075)
USUAL = rate(UNIT, SAND, pressure_drop=2e5)


def run(quantity, factor):
    measured = {quantity: factor * getattr(USUAL, quantity)}
    return MeasuredRun(UNIT, SAND, flow=USUAL.flow, **measured)


def test_the_factors_are_geometric_means_and_move_nothing_else():
    for quantity, other in (("cut_size", "pressure_drop"), ("pressure_drop", "cut_size")):
        own = calibrate_to([run(quantity, 1.0), run(quantity, 1.44)])
        found = rate(UNIT, SAND, flow=USUAL.flow, calibration=own)
        assert getattr(found, quantity) / getattr(USUAL, quantity) == pytest.approx(1.2)
        assert getattr(found, other) / getattr(USUAL, other) == pytest.approx(1)


def test_a_run_without_a_flow_gets_it_from_the_model():
    measured = MeasuredRun(UNIT, SAND, pressure_drop=2e5, cut_size=1.3 * USUAL.cut_size)
    assert calibrate_to([measured]).size_factor == pytest.approx(1.3)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(("quantity", "gross"), [("cut_size", 2.5), ("pressure_drop", 2.0)])
def test_a_run_is_flagged_and_left_out_from_the_stated_factors(quantity, gross, side):
    def flags(factor):
        return "".join(calibrate_to([run(quantity, factor**side)]).flags)

    assert flags(0.99 * gross) == ""
    assert flags(1.01 * gross).endswith("used")
    assert flags(9.9).endswith("used")
    assert flags(10.1).endswith("left out")


@pytest.mark.parametrize(("factor", "is_far"), [(1.99, False), (2.01, True)])
def test_a_rating_far_from_every_run_says_so(factor, is_far):
    own = calibrate_to([run("cut_size", 1.2)])
    flags = rate(UNIT, SAND, flow=factor * USUAL.flow, calibration=own).flags
    assert any("no calibration run" in flag for flag in flags) == is_far


@pytest.mark.parametrize(("solids", "leader"), [(0.1, "medronho_rietema"), (0.55, "plitt")])
def test_a_calibrated_model_repeats_all_four_measurements(solids, leader):
    pulp, feed = SAND.with_mass_fraction(solids), LogNormal(median=9e-5, gsd=3, basis="mass")
    measured = {"pressure_drop": 1e5, "cut_size": 4e-5, "water_split": 0.33, "sharpness": 1.2}
    own = calibrate_to([MeasuredRun(UNIT, pulp, flow=2e-3, **measured)], feed=feed)
    found = rate(UNIT, pulp, flow=2e-3, feed=feed, calibration=own)
    assert found.model == leader
    assert {name: getattr(found, name) for name in measured} == pytest.approx(
        measured, abs=0, rel=1e-9
    )
