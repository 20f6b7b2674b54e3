"""Each limit lies exactly where it is stated, and the lesser-used constants are held too."""

import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

from swirlbook.cyclone import (
    Conditions,
    Cyclone,
    MeasuredRun,
    avci_karagoz,
    calibrate_to,
    cut_size,
    design,
    muschelknautz,
    rate,
    secondary_flow,
    spiral_collection,
    velocity,
)
from swirlbook.cyclone.barth_lapple.candidates import Candidate
from swirlbook.cyclone.barth_lapple.fitting import _Folds
from swirlbook.cyclone.design import ImpossibleDutyError, pareto_front
from swirlbook.cyclone.pressure_drop import fan_power
from swirlbook.cyclone.rating.comparison import error_tables
from swirlbook.cyclone.rating.records import percent
from swirlbook.cyclone.recommended import LAW, estimate, pooling, saltation_velocity
from swirlbook.cyclone.recommended.collection import log_odds
from swirlbook.cyclone.recommended.pooling import fit_grade_slope
from swirlbook.errors import InputError, SlipWarning
from swirlbook.gas import Gas, air
from swirlbook.particles import LogNormal
from swirltools.readers.measured_runs import measured_cut_sizes

CYCLONE = Cyclone.from_family("stairmand_he", 0.2)
RUN = Conditions(inlet_velocity=15.0, particle_density=2000.0)
DUST = LogNormal(median=6e-6, gsd=2.5, basis="mass")
DUTY = {"flow": 0.3, "particle_density": 2000.0, "family": "stairmand_he"}
CURVE = {"case": "a", "diameter": [1e-6, 2e-6, 4e-6]}

SHARES = {
    "reentrainment": lambda x: cut_size.li_wang(CYCLONE, RUN, reentrainment=x),
    "collected_fraction": lambda x: muschelknautz.vortex(CYCLONE, RUN, collected_fraction=x),
    "vortex_efficiency": lambda x: muschelknautz.loaded_efficiency(x, 0.1, 0.01),
    "fan_efficiency must": lambda x: fan_power(1000.0, 1.0, fan_efficiency=x),
    "fan_efficiency must not": lambda x: rate(CYCLONE, RUN, fan_efficiency=x),
    "remaining_width": lambda x: avci_karagoz.SpiralDuct(0.5, x),
    "inlet_width reaches": lambda x: CYCLONE.changed(inlet_width=0.1 * x),
    "efficiency must lie in": lambda x: fit_grade_slope(
        pd.DataFrame(CURVE | {"efficiency": [0.1, 0.5, x]})
    ),
    "efficiency must lie between": lambda x: design(
        **DUTY,
        max_pressure_drop=3e3,
        efficiency=x,
        feed=LogNormal(median=1e-4, gsd=1.3, basis="mass"),
    ),
}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("cause", SHARES)
def test_a_share_is_accepted_just_below_one_and_refused_just_above(cause):
    SHARES[cause](0.99)
    with pytest.raises(InputError, match=cause):
        SHARES[cause](1.01)


def test_the_vortex_exponent_is_flagged_beyond_zero_and_one():
    def holds(exponent):
        hot = replace(RUN, gas=air(1350.0))
        size = optimize.brentq(
            lambda d: velocity.vortex_exponent(Cyclone.from_family("lapple", d), hot) - exponent,
            1e-3,
            40,
        )
        return bool(velocity.VORTEX_EXPONENT_HOLDS.holds(Cyclone.from_family("lapple", size), hot))

    with pytest.warns(SlipWarning):
        assert [holds(n) for n in (-0.01, 0.01, 0.99, 1.01)] == [False, True, True, False]


def test_a_high_viscosity_is_a_slip_in_a_gas_and_none_in_a_liquid():
    with warnings.catch_warnings(action="error"):
        Gas(density=510.0, viscosity=0.01)
    with pytest.warns(SlipWarning, match="viscosity"):
        Gas(density=490.0, viscosity=0.01)


def test_the_spiral_ducts_cut_size_has_the_printed_constant():
    width = avci_karagoz.widening(CYCLONE) * CYCLONE.inlet_width
    group = RUN.gas.viscosity * avci_karagoz.mean_vortex_diameter(CYCLONE) * width
    group /= RUN.density_difference * 15.0 * avci_karagoz.vortex_length(CYCLONE, "simple")
    assert spiral_collection.stokes_cut_size(CYCLONE, RUN) / np.sqrt(group) == pytest.approx(
        2.5, abs=0.005
    )


def test_the_smooth_profile_turns_at_the_stated_radius_and_stays_off_the_wall():
    depth = 1.5 * CYCLONE.outlet_length
    inward, downward = secondary_flow.smooth_profile(
        CYCLONE, RUN, np.array([0.1, 0.1 / 2**0.5]), depth
    )
    assert inward[0] == pytest.approx(0, abs=1e-9) and downward[1] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("profile", [velocity.reydon_gauvin, secondary_flow.smooth_profile])
def test_a_radius_just_outside_the_body_is_refused(profile):
    depth = (0.15,) if profile is secondary_flow.smooth_profile else ()
    with pytest.raises(InputError, match="radius"):
        profile(CYCLONE, RUN, 0.101, *depth)


def test_a_dust_outlet_just_wider_than_the_body_is_refused():
    with pytest.raises(InputError, match="dust_outlet_diameter exceeds"):
        CYCLONE.changed(dust_outlet_diameter=0.202)


def test_the_saltation_velocity_grows_as_the_fifth_root_of_the_diameter():
    small, large = (saltation_velocity(Cyclone.from_family("lapple", d), RUN) for d in (0.02, 2.0))
    assert np.log(large / small) / np.log(100) == pytest.approx(3 * 0.067, abs=1e-4)


@pytest.mark.parametrize(
    ("term", "at_four"), [("1", 1), ("1 + √x", 3), ("1 + x", 5), ("√(1 + x)", 5**0.5)]
)
def test_a_viscous_term_is_what_its_name_says(term, at_four):
    groups, constants = {"fixed": 1.0, "reynolds": 1e3}, {"factor": 1.0, "transition_reynolds": 4e3}
    assert Candidate("barth", term).stokes(groups, constants) == pytest.approx(at_four)


def test_similar_cyclones_have_one_inlet_group():
    inlets = [
        Candidate("power_law", "1").groups(Cyclone.from_family("stairmand_he", d), RUN)["inlet"]
        for d in (0.05, 0.5)
    ]
    assert inlets == pytest.approx([0.5 * 0.2] * 2)


def test_error_tables_are_in_micrometres_and_pascals():
    rating = rate(Cyclone.from_family("lapple", np.array([0.2, 0.3])), RUN)
    runs = pd.DataFrame(
        {
            "measured_d50": rating.d50["lapple"] + 1e-6,
            "measured_pressure_drop": rating.pressure_drop["recommended"] + 30.0,
        }
    )
    sizes, drops = error_tables(runs, rating).values()
    absolute = next(name for name in sizes if "abs" in name.lower() or name.lower() == "e")
    assert sizes.loc["lapple", absolute] == pytest.approx(1.0)
    assert drops.loc["recommended", absolute] == pytest.approx(30.0)


def test_the_shipped_coefficients_are_the_fit_to_their_last_digit():
    fitted = pooling.fit_law(measured_cut_sizes())
    assert fitted.coefficients == pytest.approx(LAW.coefficients, abs=0.51e-4)


def test_three_studies_are_enough_to_leave_one_out():
    runs = measured_cut_sizes()
    first = runs["study"].unique()
    assert len(list(pooling._left_out(runs[runs["study"].isin(first[:3])], None))) == 3
    with pytest.raises(InputError, match="3 or more"):
        next(pooling._left_out(runs[runs["study"].isin(first[:2])], None))


def test_an_uncalibrated_estimate_has_no_factors():
    found = estimate.estimate(CYCLONE, RUN)
    assert (found.size_factor, found.pressure_factor) == (1, 1)


def test_an_efficiency_shows_the_digits_that_tell_it_from_complete():
    assert [percent(x) for x in (0.5, 0.99999, 1.0, 1.02)] == [
        "50.00",
        "99.99900",
        "100.000000",
        "102.00",
    ]
    assert np.isfinite(log_odds(np.array([0.0, 1.0]))).all()


def test_one_cyclone_is_not_called_several():
    one = design(**DUTY, max_pressure_drop=2000.0, cut_size=4e-6, within="buildable", units=1)
    assert "1 cyclone, with" in one._headline()


def test_the_default_front_spans_the_least_pressure_drop_to_the_finest_cut():
    duty = DUTY | {"flow": 0.05}
    front = pareto_front(**duty)
    ends = front["pressure_drop"].iloc[[0, -1]].to_numpy()
    assert front.index[[0, -1]].to_numpy() == pytest.approx(ends, rel=0.002)
    assert pareto_front(**duty, pressure_drops=[0.995 * front.index[0]]).empty
    wider = pareto_front(**duty, pressure_drops=[2 * front.index[-1]])
    assert wider["d50"].iloc[0] == pytest.approx(front["d50"].iloc[-1], rel=1e-4, abs=0)


def test_a_large_design_keeps_ten_metres_a_second():
    duty = DUTY | {"flow": 1.0, "max_pressure_drop": 2000.0, "cut_size": 2e-5, "units": 1}
    assert design(**duty, within="buildable").conditions.inlet_velocity == pytest.approx(
        10, rel=1e-4
    )


def test_a_body_just_above_the_measured_sizes_counts_as_large():
    cyclone = Cyclone.from_family("stairmand_he", 0.31)
    slow = Conditions(inlet_velocity=6.0, particle_density=2000.0)
    duty = DUTY | {"flow": 6.0 * cyclone.inlet_area, "max_pressure_drop": 2000.0, "units": 1}
    wanted = float(rate(cyclone, slow).d50["recommended"][0])
    found = design(**duty, cut_size=wanted, within="buildable")
    assert found.conditions.inlet_velocity == pytest.approx(10, rel=1e-4)


def test_the_other_choices_keep_their_distance_from_the_design():
    duty = DUTY | {"max_pressure_drop": 2000.0, "cut_size": 4e-6, "within": "buildable"}
    near, far = ({one.units for one in design(**duty, units=n).choices()} for n in (12, 11))
    assert 16 not in near and 16 in far


def test_a_cut_just_finer_than_wanted_names_the_limit_that_set_it():
    duty = DUTY | {"flow": 1.0, "max_pressure_drop": 2000.0, "units": 1, "within": "buildable"}
    first = design(**duty, cut_size=2e-5)
    reached = rate(first.cyclone, first.conditions).d50["recommended"][0]
    found = [design(**duty, cut_size=reached / share).size_set_by for share in (0.97, 0.99)]
    assert ["inlet velocity" in text for text in found] == [True, False]


def test_a_refusal_says_when_all_units_are_in_use():
    duty = DUTY | {"max_pressure_drop": 100.0, "cut_size": 1.5e-6, "max_units": 4}
    with pytest.raises(ImpossibleDutyError, match="with the most units allowed, 4"):
        design(**duty)


def test_a_calibration_on_cut_sizes_alone_leaves_the_slope_unmentioned():
    own = calibrate_to([MeasuredRun(CYCLONE, RUN, cut_size=2e-6)])
    assert "cut size" in own.summary() and "slope" not in own.summary()


def test_offsets_that_are_seen_exactly_give_the_conjugate_scatter():
    offsets, exact = np.array([0.5, -0.3, 0.1]), np.array([[1e-10]])
    studies = [
        pooling._Study(np.zeros((1, len(LAW.coefficients))), x[None], exact) for x in offsets
    ]
    expected = np.sqrt((4 * 0.25**2 + offsets @ offsets) / (4 + 3))
    assert pooling._settle(studies, heavy_tails=False)[2] == pytest.approx(expected, rel=1e-5)


def test_the_candidate_nearest_to_the_measurements_is_chosen(monkeypatch):
    near, high = Candidate("barth", "1"), Candidate("barth", "1 + x")
    folds = _Folds(measured_cut_sizes(), None, [high, near], fewest=3)
    factors = {near: 0.99, high: 1.03}
    monkeypatch.setattr(folds, "left_out", lambda _, one: factors[one] * folds.measured)
    assert folds.choose(folds.studies) == near
