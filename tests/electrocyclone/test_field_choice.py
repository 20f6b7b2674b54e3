"""The choice of a field, and flows between the stored ones."""

import numpy as np
import pytest

from swirlbook.electrocyclone import GEOMETRIES, LITRE_PER_MINUTE, Classifier, choose_field
from swirlbook.electrocyclone.flow_interpolation import interpolate_flow
from swirlbook.electrocyclone.flow_profiles import axial_flow_rate, volume_mean
from swirlbook.errors import InputError, RangeWarning
from swirlbook.particles import Charger, LogNormal, to_diameter_kind
from swirltools.studies.electrocyclone import flow_at

G1 = GEOMETRIES["G1"]
CASE = {
    "charger": Charger(field=0.0, ion_concentration=1e14),
    "feed": LogNormal(median=1e-6, gsd=2.0, basis="number"),
    "density": 2000.0,
    "target": 2e-6,
}


def flow(litres, design="G1"):
    return flow_at(GEOMETRIES[design], litres * LITRE_PER_MINUTE, mesh="coarse")


@pytest.fixture(scope="module")
def cyclone():
    return Classifier(flow(25))


def test_a_flow_that_is_left_out_is_recovered_and_carries_its_gas():
    solved = flow(60)
    between = interpolate_flow(flow(40), flow(80), solved.flow_rate)
    swirls = [volume_mean(one, one.u_theta, annulus=True) for one in (between, solved)]
    assert swirls[0] == pytest.approx(swirls[1], rel=0.05)
    assert between.pressure_drop == pytest.approx(solved.pressure_drop, rel=0.1)
    down = axial_flow_rate(between, 0.045, inner_radius=G1.finder_outer_radius)
    assert down / solved.flow_rate == pytest.approx(-1, abs=0.03)


def test_no_tracer_sticks_in_an_interpolated_flow(cyclone):
    ends = cyclone.track(np.full(1500, 0.3e-6), density=10.0, release="area")
    assert ends.fate.str.endswith("wall").mean() < 0.01
    assert (ends.fate == "apex").mean() == pytest.approx(cyclone.field.apex_flow_fraction, abs=0.04)


def test_flows_are_neither_extrapolated_nor_mixed():
    for litres, design in [(10, "G1"), (90, "G1"), (50, "G3")]:
        with pytest.raises(InputError, match=f"outside the stored flows of {design}.*solve it"):
            flow(litres, design)
    with pytest.raises(InputError, match="differ in finder_length"):
        interpolate_flow(flow(20), flow(40, "G4"), 30 * LITRE_PER_MINUTE)


def test_the_chosen_field_sharpens_a_feed_that_is_tracked_afresh(cyclone):
    choice = choose_field(cyclone, **CASE, least_yield=0.2, particles=4000)
    sizes = np.random.default_rng(5).lognormal(np.log(1e-6), np.log(2), 6000)
    ends = cyclone.track(
        sizes,
        density=2000.0,
        charges=CASE["charger"].charges(sizes),
        field_strength=choice.field_strength,
        release="area",
        seed=9,
    )
    misses = np.log(ends.diameter[ends.fate == "outlet"] / 2e-6)
    assert misses.size / sizes.size == pytest.approx(choice.outlet.number_yield, abs=0.03)
    assert np.exp(np.sqrt((misses**2).mean())) == pytest.approx(choice.outlet.spread, rel=0.06)
    assert choice.outlet.spread < choice.ratings.spread[0]
    fed = np.log(sizes / 2e-6)
    assert np.exp(np.sqrt((fed**2).mean())) == pytest.approx(choice.feed_spread, rel=0.03)
    assert choice.outlet.target_yield == pytest.approx(0.2, abs=0.05)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"target": 9e-6}, "even without a field.*finer target"),
        ({"least_yield": 10}, "least_yield must lie between"),
        ({"particles": 0}, "particles must be a whole number"),
        ({"density": -1.0}, "density must be positive"),
    ],
)
def test_bad_input_is_named(cyclone, change, message):
    with pytest.raises(InputError, match=message):
        choose_field(cyclone, **CASE | {"particles": 500} | change)


def test_a_feed_below_the_charging_laws_is_warned_of(cyclone):
    feed = LogNormal(median=0.1e-6, gsd=1.5, basis="number")
    with pytest.warns(RangeWarning, match="below 0.1 µm"):
        choose_field(cyclone, **CASE | {"feed": feed, "target": 0.2e-6}, particles=100)


def test_the_same_particles_sized_aerodynamically_give_the_same_outlet(cyclone):
    measured = to_diameter_kind(CASE["feed"], "aerodynamic", particle_density=2000.0)
    medians = [
        choose_field(cyclone, **CASE | {"feed": feed}, particles=200).ratings["median"][0]
        for feed in (CASE["feed"], measured)
    ]
    assert medians[0] == pytest.approx(medians[1], rel=0.08, abs=0)
