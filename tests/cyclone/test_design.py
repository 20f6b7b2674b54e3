import re

import numpy as np
import pytest

from swirlbook.cyclone import Conditions, Cyclone, get_model
from swirlbook.cyclone.design import ImpossibleDutyError, choice_table, design, pareto_front
from swirlbook.cyclone.design.space import RANGES, building_margins
from swirlbook.cyclone.geometry import DIMENSIONS
from swirlbook.cyclone.rating import rate
from swirlbook.cyclone.recommended import LAW, range_quantities, recommended_pressure_drop
from swirlbook.errors import InputError
from swirlbook.particles.size_distribution import LogNormal

# The grids hold absurd velocities.
pytestmark = pytest.mark.filterwarnings("ignore::swirlbook.errors.SlipWarning")
DUTY = {"flow": 0.3, "particle_density": 2000.0, "cut_size": 1.5e-6, "max_pressure_drop": 1000.0}
DUTY["within"] = "measured"


def judged(sizes, flow):
    """Which of these cyclones are allowed, with the cut size and pressure drop of each."""
    cyclone = Cyclone(**sizes, as_printed=True)
    conditions = Conditions(inlet_velocity=flow / cyclone.inlet_area, particle_density=2000.0)
    diameter, a, b, outlet, pipe, cylinder, height, dust = sizes.values()
    allowed = (2 * b + outlet <= diameter) & (a <= pipe) & (pipe <= cylinder)
    allowed &= np.degrees(np.arctan2((diameter - dust) / 2, height - cylinder)) <= 15
    for name, value in range_quantities(cyclone, conditions).items():
        lowest, highest = LAW.ranges[name]
        allowed &= (value >= lowest * (1 - 1e-9)) & (value <= highest * (1 + 1e-9))
    cyclone = Cyclone(**{name: size[allowed] for name, size in sizes.items()})
    case = cyclone, Conditions(inlet_velocity=flow / cyclone.inlet_area, particle_density=2000.0)
    d50 = get_model("cut_size", "recommended").formula(*case)
    return allowed, d50, recommended_pressure_drop(*case)


def brute_force(flow):
    """The cut sizes and pressure drops of the allowed cyclones on an eight-dimensional grid."""
    counts = 14, 7, 7, 9, 3, 2, 3, 3
    axes = [np.geomspace(*LAW.ranges[n], k) for n, k in zip(DIMENSIONS, counts, strict=True)]
    diameter, *ratios = (axis.ravel() for axis in np.meshgrid(*axes))
    sizes = dict(zip(DIMENSIONS, (diameter, *(diameter * x for x in ratios)), strict=True))
    return judged(sizes, flow)[1:]


@pytest.mark.parametrize("flow", [0.1])
def test_the_front_matches_or_beats_a_grid(flow):
    front, (d50, drop) = pareto_front(flow=flow, particle_density=2000.0), brute_force(flow)
    assert len(front) == 25
    assert len(d50) > 1000
    allowed, *again = judged({name: front[name].to_numpy() for name in DIMENSIONS}, flow)
    assert allowed.all()
    np.testing.assert_allclose(again, front[["d50", "pressure_drop"]].T, rtol=1e-9, atol=0)
    assert (np.diff(front["d50"]) < 0).all()
    assert front["pressure_drop"].iloc[0] <= 1.001 * drop.min()
    assert front["d50"].iloc[-1] <= d50.min()
    best = np.array([d50[drop <= limit].min(initial=np.inf) for limit in front.index])
    assert (front["d50"] <= best * (1 + 1e-5)).all()
    assert np.median(best / front["d50"]) < 1.1  # so the grid is a real rival


def test_a_design_meets_its_duty_with_the_fewest_units():
    found = design(**DUTY)
    rating = rate(found.cyclone, found.conditions)
    assert rating.d50["recommended"][0] <= DUTY["cut_size"]
    assert rating.d50_warnings["recommended"][0] == ""
    flow = found.units * found.cyclone.inlet_area * found.conditions.inlet_velocity
    assert flow == pytest.approx(DUTY["flow"], abs=1e-12)
    d50, drop = brute_force(DUTY["flow"] / found.units)
    assert rating.pressure_drop["recommended"][0] <= min(1000, drop[d50 <= DUTY["cut_size"]].min())
    d50, drop = brute_force(DUTY["flow"] / (found.units - 1))
    assert len(d50) > 100
    assert not ((d50 <= DUTY["cut_size"]) & (drop <= 1000)).any()


def test_an_efficiency_is_met_and_caution_costs_units():
    dust = LogNormal(median=8e-6, gsd=2.5, basis="mass", diameter_kind="aerodynamic")
    duty = DUTY | {"cut_size": None, "efficiency": 0.9, "dust": dust}
    plain, careful = design(**duty), design(**duty, cautious=True)
    ratings = [rate(one.cyclone, one.conditions, dust=dust) for one in (plain, careful)]
    assert ratings[0].efficiency["recommended"][0] == pytest.approx(0.9, abs=1e-4)
    assert ratings[1].efficiency_interval["low"][0] == pytest.approx(0.9, abs=1e-4)
    assert careful.units > plain.units


def test_a_family_keeps_its_shape_and_a_wider_range_needs_fewer_units():
    duty = DUTY | {"flow": 2.0, "cut_size": 5e-6, "family": "swift_gp"}
    small, large = design(**duty), design(**duty | {"within": None})
    assert small.cyclone.body_diameter <= 0.3051 < large.cyclone.body_diameter
    assert small.units > large.units
    assert large.cyclone.total_height / large.cyclone.body_diameter == pytest.approx(
        3.75, abs=1e-12
    )


def test_the_measured_range_takes_many_small_units_and_offers_one_large_one():
    feed = LogNormal(median=20e-6, gsd=2.5, basis="mass")
    duty = {"flow": 20_000 / 3600, "particle_density": 2700.0, "max_pressure_drop": 1500.0}
    duty |= {"efficiency": 0.9, "feed": feed, "family": "stairmand_he"}
    found = design(**duty, within="measured")
    assert found.units == 28  # as in release 0.2.0
    assert "D up to 0.305 m" in found.size_set_by and "0.305 m" in found._repr_html_()
    table = choice_table(found.choices())
    large, small = table.iloc[0], table.iloc[-1]
    assert (large["parallel"], large["size_set_by"], large["in_range"]) == (1, "", False)
    assert (small["parallel"], small["in_range"]) == (found.units, True)
    assert (table["efficiency"] >= 0.9).all() and (table["inlet_velocity_m_s"] >= 10).all()
    assert design(**duty).record()["body_diameter_mm"] == large["body_diameter_mm"]
    with pytest.raises(ImpossibleDutyError, match=r"within proportions.*takes 1"):
        design(**duty, within="measured", max_units=3)


def test_a_large_unit_that_misses_the_target_is_shown_as_missing_it():
    first = design(**DUTY | {"family": "stairmand_he"}).choices()[0]
    assert (first.units, first.meets_duty) == (1, False)
    assert first.record()["d50_um"] > 1.5
    assert first.record()["pressure_drop_pa"] == pytest.approx(1000, rel=1e-4)


@pytest.mark.parametrize(
    ("change", "limit", "remedy", "argument", "scale"),
    [
        ({"max_units": 2}, "max_pressure_drop", r"needs (\S+) Pa", "max_pressure_drop", 1),
        ({"max_units": 2}, "max_pressure_drop", r"finest is (\S+) µm", "cut_size", 1e-6),
        (
            {"flow": 500.0, "cut_size": 9e-6, "max_pressure_drop": 1e5},
            "max_units",
            r"needs (\d+)",
            "max_units",
            1,
        ),
        (
            {"max_units": 2, "cut_size": 6e-7, "max_pressure_drop": 1e5},
            "max_units",
            r"it takes (\d+)",
            "max_units",
            1,
        ),
        (
            {"cut_size": 1e-7, "max_pressure_drop": 1e5},
            "range",
            r"finest is (\S+) µm",
            "cut_size",
            1e-6,
        ),
    ],
)
def test_an_impossible_duty_names_a_remedy_that_works(change, limit, remedy, argument, scale):
    with pytest.raises(ImpossibleDutyError, match="binds") as caught:
        design(**DUTY | change)
    assert caught.value.limit == limit
    value = scale * float(re.search(remedy, str(caught.value))[1])
    assert design(**DUTY | change | {argument: value}).units >= 1
    with pytest.raises(ImpossibleDutyError):
        design(**DUTY | change | {argument: value * 0.9 // 1 if scale == 1 else value * 0.9})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"flow": 1e-7}, "smallest size and speed"),
        ({"flow": -1.0}, "flow must be positive"),
        ({"cut_size": None}, "target"),
        ({"efficiency": 0.9}, "size distribution"),
        ({"max_units": 0}, "max_units"),
        ({"family": "square"}, "unknown family"),
        ({"particle_density": 0.5}, "exceed the gas density"),
    ],
)
def test_bad_duties_name_their_cause(change, message):
    with pytest.raises(InputError, match=message):
        design(**DUTY | change)


def test_the_wider_ranges_are_those_of_the_manual():
    assert (
        RANGES["proportions"]["body_diameter"] == RANGES["buildable"]["body_diameter"] == (0.01, 3)
    )
    assert RANGES["buildable"]["inlet_velocity"][1] == 40
    assert RANGES["buildable"]["total_height"][1] == 6
    steep = Cyclone.from_family("lapple", 1.0).changed(total_height=2 + 0.375 / 0.267949)
    margin = building_margins(steep)["the cone's wall is within 15° of the axis"]
    assert margin == pytest.approx(0, abs=1e-6)
