"""The dryer in time: its driver, its statistics, and the stored means."""

import math
from dataclasses import asdict

import numpy as np
import pytest
import xarray as xr

from swirlbook.dryer import Chamber, simulate_dryer
from swirlbook.dryer.results import POINTS
from swirlbook.errors import ConvergenceError, InputError
from swirltools.ledger.ranges import plausible_ranges
from swirltools.openfoam import steady
from swirltools.openfoam.programs import SERIAL, openfoam_available
from swirltools.studies.spray_dryer import time_mean
from swirltools.studies.spray_dryer.openfoam import in_time
from swirltools.studies.spray_dryer.patterns import air_patterns
from swirltools.studies.spray_dryer.sensitivity import UNKNOWNS
from swirltools.studies.spray_dryer.stored_flows import SECOND_DUTY, load_time_means


@pytest.fixture(scope="module")
def paper():
    return simulate_dryer(resolution="coarse")


@pytest.mark.skipif(not openfoam_available(), reason="OpenFOAM is not installed")
def test_a_run_that_is_killed_resumes_and_carries_its_water(tmp_path, monkeypatch):
    paper = simulate_dryer(resolution="coarse", exchange=None)  # OpenFOAM has no stirring
    monkeypatch.setattr(in_time, "_BATCH", 1)
    monkeypatch.setattr(in_time, "_PARCELS_PER_SECTOR", 10)
    monkeypatch.setattr(in_time, "simulate_dryer", lambda **_: paper)
    plan = in_time.Plan(refinement=0.4, sectors=16, steps=10, discarded=0, averaged=4)

    def solve(plan=plan, most=1000):
        return list(in_time.solve_in_time(plan, tmp_path, parallel=SERIAL, max_iterations=most))

    with pytest.raises(ConvergenceError, match="10 of its 40 time steps"):
        solve(most=10)
    turned = in_time.Plan(refinement=0.4, sectors=20, steps=10, start=plan)
    with pytest.raises(ConvergenceError, match="starts from is unfinished"):
        solve(turned)

    def killed(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(steady, "save_record", killed)  # the gas is written, but the record is not
        solve()
    (mean,) = solve()
    np.testing.assert_allclose(mean.time, [0.4, 0.8, 1.2, 1.6])
    assert mean.sizes["batch"] == 4 and abs(mean.water_imbalance) < 0.05
    # So soon after the start, OpenFOAM must still hold the axisymmetric model's state.
    assert time_mean.gaps(mean, paper)["rms_temperature_k"] < 3

    # A run on another mesh begins with this one's gas, on the same side of the chamber.
    old, new = in_time._run(plan, tmp_path), in_time._run(turned, tmp_path)
    with old.opened(), new.opened(old):
        was, now = (run.gas()["axial_velocity"] @ np.exp(1j * run.mesh.theta) for run in (old, new))
    assert abs(np.angle(np.vdot(was, now))) < 0.1
    assert np.linalg.norm(now / 20) == pytest.approx(np.linalg.norm(was / 16), rel=0.25)


def test_the_band_holds_the_true_mean_nineteen_times_in_twenty():
    batches = xr.DataArray(np.random.default_rng(0).normal(size=(5, 4000)), dims=("batch", "case"))
    mean = xr.Dataset({"batch_temperature": batches, "profile_temperature": batches.mean("batch")})
    band = time_mean.uncertainty({"coarse": mean, "fine": mean}, "temperature")
    assert float((abs(mean.profile_temperature) < band).mean()) == pytest.approx(0.95, abs=0.01)
    assert (time_mean.uncertainty({"coarse": mean + 9, "fine": mean}, "temperature") > 9).all()


@pytest.mark.parametrize("second", [False, True])
def test_the_stored_means_are_long_enough_and_balance(second):
    ours = simulate_dryer(resolution="coarse", **(SECOND_DUTY if second else {}))
    for mean in load_time_means(ours, second=second).values():
        assert mean.averaged_time >= 4 * float(ours.air_residence_time)
        assert abs(mean.water_imbalance) < 0.02
        outlet = mean.sel(time=slice(mean.discarded_time, None)).mean("time")
        assert abs(outlet.outlet_temperature - ours.outlet_temperature) < 3
        assert abs(outlet.outlet_humidity - ours.outlet_humidity) < 5e-4
        assert list(mean.point) == list(POINTS)


def test_means_of_other_inputs_or_missing_ones_are_refused(paper, tmp_path):
    with pytest.raises(InputError, match=r"in-time-coarse\.nc is missing"):
        load_time_means(paper, folder=tmp_path)
    with pytest.raises(InputError, match="another feed_rate"):
        load_time_means(paper.assign_attrs(feed_rate=1.0))


def test_each_pattern_fails_on_a_flow_that_lacks_it(paper):
    found = air_patterns(paper)
    assert found["reverse"] < 0 and found["mirror"] < 0 and found["fading"] < 1 < found["spans"]
    upturned = air_patterns(paper.isel(level=[2, 1, 0]))
    assert upturned["reverse"] > 0 and upturned["spans"] < 1 < upturned["fading"]
    sloping = paper.assign(
        profile_humidity=(1 - paper.profile_r), profile_temperature=paper.profile_r
    )
    found = air_patterns(sloping)
    assert found["mirror"] > 0 and found["coldest"] > 0
    assert found["even"] == pytest.approx(100 * 0.15 / 0.75, rel=0.02)  # from 0.1 to 0.4 m


def test_the_trials_are_the_ends_of_the_committed_ranges():
    base = asdict(Chamber()) | {"swirl_angle": 0, "release_speed_ratio": 1, "sticky_moisture": 0.2}
    cases = [base, *(base | one for trials in UNKNOWNS.values() for one in trials.values())]
    ranges = plausible_ranges("spray_dryer")
    for name, (key, factor, offset) in {
        "wall_heat_transfer": ("wall_heat_transfer", 1, 0),
        "wheel_speed": ("wheel_speed", 30 / math.pi, 0),
        "slot_width": ("slot_outer_diameter", 500, -35),
        "swirl_angle": ("swirl_angle", 180 / math.pi, 0),
        "wheel_diameter": ("wheel_diameter", 1000, 0),
        "wheel_depth": ("wheel_depth", 1000, 0),
        "outlet_diameter": ("outlet_diameter", 1000, 0),
        "cone_angle": ("cone_angle", 180 / math.pi, 0),
        "release_speed": ("release_speed_ratio", 100, 0),
        "sticky_moisture": ("sticky_moisture", 1, 0),
    }.items():
        tried = [factor * case[key] + offset for case in cases]
        assert [min(tried), max(tried)] == pytest.approx([ranges[name].low, ranges[name].high])
