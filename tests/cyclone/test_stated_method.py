"""Ratings, calibrations and designs keep to the numbers and limits that the manual states."""

import re
import warnings

import numpy as np
import pytest
from scipy import integrate, stats

from swirlbook.cyclone import (
    Conditions,
    Cyclone,
    MeasuredRun,
    calibrate_to,
    design,
    get_model,
    muschelknautz,
    rate,
)
from swirlbook.cyclone.conditions import inlet_reynolds
from swirlbook.cyclone.design import ImpossibleDutyError
from swirlbook.cyclone.design.space import RANGES, DesignSpace
from swirlbook.cyclone.recommended import LAW, SLOPE, interval, recommended_pressure_drop
from swirlbook.cyclone.recommended.ranges import RANGE_LABELS, range_quantities
from swirlbook.errors import InputError, RangeWarning
from swirlbook.gas import air
from swirlbook.particles import LogNormal, slip_correction
from swirltools.paths import ROOT

DUST = LogNormal(median=6e-6, gsd=2.5, basis="mass")
MODEL = get_model("cut_size", "recommended")
FAMILY = {"flow": 0.3, "particle_density": 2000.0, "family": "stairmand_he"}


def case(diameter=0.2, velocity=15.0, family="stairmand_he", **more):
    conditions = Conditions(inlet_velocity=velocity, particle_density=2000.0, **more)
    return Cyclone.from_family(family, diameter), conditions


def parents(*one):
    names = "barth", "muschelknautz", "lapple", "avci_karagoz"
    return np.log([get_model("cut_size", name).formula(*one) for name in names])


def corrections(cyclone, conditions):
    outlet, inlet = cyclone.outlet_diameter, cyclone.inlet_area
    viscous = 1 + 150_000 / inlet_reynolds(cyclone, conditions)
    diameter = cyclone.body_diameter
    return np.log([viscous, outlet / (0.5 * diameter), inlet / (0.1 * diameter**2)])


def scatter(*one):
    low, high = interval(*one)
    return np.log(high / low) / (2 * 1.8)


@pytest.mark.parametrize("one", [case(), case(0.03, 4.0, "lapple")])
def test_the_manuals_formula_gives_the_cut_size(one):
    powers = [0.332, 0.2805, 0.252, 0.1355], [0.152, 0.041, -0.089]
    stated = 0.663 * np.exp(parents(*one) @ powers[0] + corrections(*one) @ powers[1])
    size = MODEL.formula(*one)
    assert size * slip_correction(size, air().mean_free_path) ** 0.5 / stated == pytest.approx(
        1, abs=2e-3
    )


@pytest.mark.parametrize(
    ("diameter", "more", "outside"),
    [
        (0.2, {}, 0),
        (0.02, {}, np.log(0.0219 / 0.02) - 0.02),
        (0.2, {"dust_load": 0.1 * air().density}, np.log(10)),
        (0.2, {"roughness": 0.003 * 0.2}, np.log(10)),
    ],
)
def test_the_interval_adds_the_stated_scatters(diameter, more, outside):
    clean = case(diameter)
    terms = np.array([1, *(parents(*clean) - parents(*clean).mean()), *corrections(*clean)])
    variance = LAW.rig_scatter**2 + 0.15**2 + 0.06**2 + (0.11 * outside) ** 2
    variance += terms @ np.array(LAW.covariance) @ terms
    assert scatter(*case(diameter, **more)) ** 2 == pytest.approx(variance, rel=1e-9)


@pytest.mark.parametrize(
    ("name", "limit"),
    [("diameter", 0.305 * 1.02), ("dust_load", 0.01 * air().density), ("roughness", 0.0003 * 0.2)],
)
def test_the_flags_start_at_the_stated_limits(name, limit):
    prediction = MODEL.predict(*case(**{name: limit * np.array([0.9995, 1.0005])}))
    assert list(prediction.in_range) == [True, False]


def test_roughness_counts_up_to_a_fiftieth_of_the_diameter():
    less, most, more = recommended_pressure_drop(*case(roughness=0.004 * np.array([0.99, 1, 2])))
    assert less > most == pytest.approx(more, rel=1e-12)


def passing(cut, slope):
    def share(z):
        return stats.norm.pdf(z) / (1 + (DUST.median * DUST.gsd**z / cut) ** slope)

    return integrate.fixed_quad(share, -7, 7, n=200)[0]


@pytest.mark.parametrize("load", [0.0, 0.1])
def test_the_efficiency_and_its_interval_agree_with_a_search_over_all_doubts(load):
    one = case(dust_load=load)
    rating, size = rate(*one, feed=DUST), MODEL.formula(*one)
    # Points of equal likelihood, 1.8 standard deviations from the centre, which comes first.
    turn, tilt = np.meshgrid(np.linspace(0, 2 * np.pi, 90), np.linspace(0, np.pi, 45))
    sphere = np.cos(turn) * np.sin(tilt), np.sin(turn) * np.sin(tilt), np.cos(tilt)
    first, second, third = (np.append(0, 1.8 * axis) for axis in sphere)
    cut = size * np.exp(scatter(*one) * first)
    passed = passing(cut[:, None], SLOPE * np.exp(0.529 * second)[:, None])
    if load:
        share = muschelknautz.limit_loading(cut, DUST.median, one[1].loading) / one[1].loading
        passed *= share ** np.maximum(0.5 + 0.28 * third, 0)
    assert 1 - rating.efficiency["recommended"][0] == pytest.approx(passed[0], rel=1e-4)
    ends = 1 - rating.efficiency_interval.loc[0]
    assert list(ends) == pytest.approx([passed.max(), passed.min()], rel=0.01)


def test_the_table_and_the_sentences_give_the_rating_in_their_own_units():
    one = case(dust_load=0.01)
    own = calibrate_to([MeasuredRun(*one, cut_size=2e-6)])
    rating = rate(*one, feed=DUST, calibration=own)
    row = rating.table().set_index("model").loc["recommended"]
    size, emission = rating.d50["recommended"][0], rating.emission["recommended"][0]
    efficiency, drop = rating.efficiency["recommended"][0], rating.pressure_drop["recommended"][0]
    assert emission == pytest.approx(0.01 * (1 - efficiency))
    assert rating.operation["fan_power"][0] == pytest.approx(drop * 15 * 0.1 * 0.04)
    for column, value in {
        "d50_um": 1e6 * size,
        "d50_low_um": 1e6 * rating.d50_interval["low"][0],
        "emission_mg_m3": 1e6 * emission,
        "emission_high_mg_m3": 1e6 * rating.emission_interval["high"][0],
        "emitted_d50_um": 1e6 * rating.emitted_sizes["d50"][0],
    }.items():
        assert row[column] == pytest.approx(value), column
    assert row["pressure_drop_high_pa"] == rating.pressure_drop.loc[0].max()
    assert f"cuts at {1e6 * size:.1f} µm" in repr(rating)
    assert f"collects {100 * efficiency:.1f} %" in repr(rating)


def test_the_range_quantities_of_a_stairmand_cyclone_worked_by_hand():
    found = range_quantities(*case())
    assert found["inlet_area"] == pytest.approx(0.5 * 0.2)
    assert found["inlet_to_outlet"] == pytest.approx(0.1 / (np.pi * 0.25**2))


def is_flagged(action):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RangeWarning)
        action()
    return bool(caught)


def test_stages_may_differ_in_flow_by_a_tenth():
    for factor in (1.09, 1.11):
        stages = case(velocity=np.array([10, 10 * factor]))
        assert is_flagged(lambda s=stages: rate(*s, connect="series")) == (factor > 1.1)


@pytest.mark.filterwarnings("ignore::swirlbook.errors.RangeWarning")
@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(("quantity", "gross"), [("cut_size", 2.5), ("pressure_drop", 2.0)])
def test_a_run_is_flagged_and_left_out_from_the_stated_factors(quantity, gross, side):
    usual = (MODEL.formula if quantity == "cut_size" else recommended_pressure_drop)(*case())

    def after(factor):
        return repr(calibrate_to([MeasuredRun(*case(), **{quantity: usual * factor**side})]))

    assert "grossly" not in after(0.99 * gross)
    assert "It is used" in after(1.01 * gross)
    assert "It is used" in after(9.9)
    assert "moves the" in after(9.9)
    assert "It is left out" in after(10.1)
    assert "moves nothing" in after(10.1)


def test_a_measured_pressure_drop_is_carried_to_another_speed_as_by_regression():
    here, there = case(), case(velocity=30.0)
    own = calibrate_to([MeasuredRun(*here, pressure_drop=1.2 * recommended_pressure_drop(*here))])
    rating = rate(*there, calibration=own)
    total = 0.35**2 + 0.15**2 + 0.06**2
    shared = 0.35**2 + 0.15**2 * np.exp(-(np.log(2) ** 2) / 2)
    assert rating.moved["pressure_drop"][0] == pytest.approx(1.2 ** (shared / total), rel=1e-5)
    low, high = rating.pressure_drop_interval.loc[0]
    assert np.log(high / low) == pytest.approx(3.6 * (total - shared**2 / total) ** 0.5, rel=1e-4)
    assert rating.moved["d50"][0] == 1


@pytest.mark.filterwarnings("ignore::swirlbook.errors.RangeWarning")
def test_an_odd_run_counts_as_under_students_tails():
    prior, miss = scatter(*case()) ** 2 - 0.06**2, np.log(5)
    offsets = np.linspace(-2, 4, 4001)

    def posterior(noise):
        weights = np.exp(-(offsets**2) / (2 * prior) - (miss - offsets) ** 2 / (2 * noise))
        return weights / weights.sum()

    noise = 0.06**2
    for _ in range(300):  # the mean of a variance with four degrees of freedom and one reading
        noise = (4 * 0.06**2 + posterior(noise) @ (miss - offsets) ** 2) / 5
    expected = posterior(noise) @ offsets
    own = calibrate_to([MeasuredRun(*case(), cut_size=5 * MODEL.formula(*case()))])
    assert np.log(rate(*case(), calibration=own).moved["d50"][0]) == pytest.approx(
        expected, abs=1e-4
    )


def test_an_efficiency_on_one_size_is_a_slightly_noisier_cut_size():
    one_size = LogNormal(median=MODEL.formula(*case()), gsd=1.0001, basis="mass")
    shift, prior = 1e-3, scatter(*case()) ** 2 - 0.06**2
    efficiency = 1 / (1 + np.exp(SLOPE * shift))
    own = calibrate_to([MeasuredRun(*case(), efficiency=efficiency, feed=one_size)])
    moved = np.log(rate(*case(), calibration=own).moved["d50"][0])
    noise = 0.06**2 + (0.05 / SLOPE) ** 2
    assert moved / shift == pytest.approx(prior / (prior + noise), rel=1e-4)


def test_a_calibration_takes_500_runs_at_most():
    with pytest.raises(InputError, match="1 to 500 runs"):
        calibrate_to([MeasuredRun(*case(), cut_size=2e-6)] * 501)


def test_the_buildable_range_is_the_manuals_table():
    manual = (ROOT / "docs/rate-and-design.md").read_text()
    for name, ends in RANGES["buildable"].items():
        label, unit = RANGE_LABELS[name]
        stated = re.search(rf"\| {label} \| ([\d.,]+) to ([\d.,]+){unit} \|", manual)
        assert tuple(float(end.replace(",", "")) for end in stated.groups()) == ends, name


def test_a_loaded_design_has_no_wall_that_only_brakes_the_swirl():
    space = DesignSpace(flow=0.1, particle_density=2000.0, gas=air(), dust_concentration=0.1)
    on_both = np.log([0.2, 0.5, 0.2, 0.5, 0.8, 1.5, 4, 0.4, 1])
    inside = np.log([0.2, 0.5, 0.2, 0.5, 0.799, 1.5, 4, 0.399, 1])
    assert len(space.limits_reached(on_both)) == 2
    assert space.limits_reached(inside) == []


def test_a_design_shows_its_size_in_millimetres():
    found = design(**FAMILY, cut_size=2e-6, max_pressure_drop=1500.0)
    millimetres = 1e3 * found.cyclone.body_diameter
    assert found.record()["body_diameter_mm"] == pytest.approx(millimetres)
    assert f"D = {millimetres:.4g} mm" in repr(found)


@pytest.mark.parametrize(
    ("size", "remedy", "argument", "scale"),
    [
        (1.5, r"needs (\S+) Pa", "max_pressure_drop", 1),
        (1.5, r"finest is (\S+) µm", "cut_size", 1e-6),
        (0.1, r"finest is (\S+) µm", "cut_size", 1e-6),
    ],
)
def test_a_remedy_is_right_to_three_figures(size, remedy, argument, scale):
    duty = FAMILY | {"units": 4, "cut_size": 1e-6 * size}
    duty["max_pressure_drop"] = 500.0 if size > 1 else 1e5
    with pytest.raises(ImpossibleDutyError, match=f"cut size of {size} µm") as caught:
        design(**duty)
    value = float(re.search(remedy, str(caught.value))[1])
    assert value == float(f"{value:.3g}")
    assert design(**duty | {argument: scale * value}).units == 4
    with pytest.raises(ImpossibleDutyError):
        design(**duty | {argument: 0.989 * scale * value})
