import math

import numpy as np
import pytest
from fluids.drag import v_terminal
from scipy.integrate import solve_ivp

from swirlbook.dryer import humid_air
from swirlbook.dryer.chamber import Chamber
from swirlbook.dryer.chamber_flow import chamber_mesh
from swirlbook.dryer.droplet import drying_time
from swirlbook.dryer.material import DISODIUM_OCTABORATE
from swirlbook.dryer.parcels import FIELDS
from swirlbook.dryer.spray import END_POINTS, Spray, equal_mass_diameters, spray_from_product
from swirlbook.errors import InputError
from swirlbook.flow.problem import Inlet, dry_air
from swirlbook.particles.size_distribution import Binned, LogNormal, RosinRammler
from swirltools.studies.experiments.pipe_spray import PipeSpray, pipe_problem

HOT = (420.0, humid_air.vapour_fraction(0.034))
SATURATED = (300.0, humid_air.mass_fraction(humid_air.saturation_pressure(300.0) / 101325))


def fly(diameters, air, *, paths=0, gas=(), **changes):
    """Flights through uniform air that is still, unless `gas` says otherwise."""
    inputs = {
        "chamber": Chamber(),
        "material": DISODIUM_OCTABORATE,
        "solids": 0.3,
        "feed_temperature": 300.0,
        "release_speed_ratio": 0.0,
        "sticky_moisture": 0.0,
        "pressure": 101325.0,
        "seed": 0,
    }
    spray = Spray(**inputs | changes)
    mesh = chamber_mesh(spray.chamber, 0.5)
    values = dict(zip(FIELDS, (0, 0, 0, *air, 1e-14, 1e-16), strict=True)) | dict(gas)
    fields = {name: np.full(mesh.cell_count, float(value)) for name, value in values.items()}
    return spray.fly(np.array(diameters), mesh, fields, outlet=air, paths=paths)


def test_a_resting_parcel_dries_like_a_single_droplet():
    parcels = fly([8e-6], HOT, gas={"axial_velocity": 0.1}).parcels
    single = drying_time(
        diameter=8e-6,
        air_temperature=420,
        humidity=0.034,
        solids=0.3,
        temperature=300,
        end_point=np.array(END_POINTS),
    )
    np.testing.assert_allclose(parcels.drying_time[0], single, rtol=0.02)
    assert parcels.fate[0] == "outlet"


def test_a_droplet_falls_at_its_terminal_velocity():
    path = fly([100e-6], SATURATED, paths=1).parcels.isel(path=0)
    speed = float(path.path_z[-2] - path.path_z[-20]) / float(
        path.path_time[-2] - path.path_time[-20]
    )
    air = humid_air.density(*SATURATED, 101325.0), humid_air.viscosity(*SATURATED)
    expected = v_terminal(100e-6, DISODIUM_OCTABORATE.solution_density(0.3), *air, Method="Clift")
    assert speed == pytest.approx(expected, rel=0.04)  # another drag law


def test_the_throw_from_the_wheel_matches_an_ode_solution():
    diameter, density = 60e-6, DISODIUM_OCTABORATE.solution_density(0.3)
    air, viscosity = humid_air.density(*SATURATED, 101325.0), humid_air.viscosity(*SATURATED)

    def slowing(_, state):
        reynolds = air * abs(state[1]) * diameter / viscosity
        drag = 18 * viscosity * (1 + 0.15 * reynolds**0.687) / (density * diameter**2)
        return state[1], -drag * state[1]

    throw = solve_ivp(slowing, (0, 0.3), (0, Chamber().rim_speed), rtol=1e-8).y[0, -1]
    flights = fly([diameter], SATURATED, release_speed_ratio=1.0)
    assert float(flights.parcels.final_r[0]) == pytest.approx(math.hypot(0.025, throw), rel=0.03)
    # The gas receives all of the angular momentum, and carries the weight during the fall.
    assert flights.sources["angular_momentum"].sum() == pytest.approx(
        0.025 * Chamber().rim_speed, rel=1e-4
    )
    weight = 9.80665 * float(flights.parcels.residence_time[0])
    assert flights.sources["axial_momentum"].sum() == pytest.approx(weight, rel=5e-3)


def test_wet_droplets_stick_and_dry_ones_slide_to_the_outlet():
    sizes, thrown = [60e-6, 400e-6], {"release_speed_ratio": 1.0}
    assert list(fly(sizes, HOT, **thrown).parcels.fate) == ["cone", "cylinder"]
    assert list(fly(sizes, HOT, **thrown, sticky_moisture=0.2).parcels.fate) == [
        "outlet",
        "cylinder",
    ]


def test_water_vanishes_into_the_gas():
    flights = fly([30e-6], HOT, solids=0.0)
    assert flights.parcels.fate[0] == "evaporated"
    assert flights.sources["mass"].sum() == pytest.approx(1, abs=1e-12)
    assert flights.sources["enthalpy"].sum() == pytest.approx(4186 * 26.85, rel=1e-9)


def test_eddies_spread_tracers_as_taylor_predicts():
    # Far from the roof and the wheel, the depth's variance grows as 2 D t with D = 0.1 k²/ε.
    chamber, gas = (
        Chamber(wheel_depth=0.3, wheel_thickness=1e-3),
        {"turbulent_energy": 0.01, "dissipation": 0.1, "radial_velocity": 0.3},
    )
    parcels = fly([3e-6] * 600, SATURATED, chamber=chamber, gas=gas).parcels
    assert (parcels.fate == "cylinder").all()
    expected = 2 * 0.1 * 0.01**2 / 0.1 * float(parcels.residence_time.mean())
    assert float(parcels.final_z.var()) == pytest.approx(expected, rel=0.2)  # 3.5 standard errors


def test_parcels_carry_the_mass_distribution():
    by_number = LogNormal(median=50e-6, gsd=math.exp(0.6), basis="mass").to_basis("number")
    logs = np.log(equal_mass_diameters(by_number, 1000) / 50e-6)
    assert (logs.mean(), logs.std()) == pytest.approx((0, 0.6), abs=1e-3)


@pytest.mark.parametrize(
    "product",
    [
        LogNormal(median=30e-6, gsd=1.8, basis="mass"),
        RosinRammler(size=30e-6, spread=4.0, basis="volume"),
        Binned(edges=np.array([10, 20, 40]) * 1e-6, fractions=np.array([1, 2]), basis="number"),
    ],
)
def test_back_calculated_droplets_hold_the_products_solid(product):
    spray = spray_from_product(product, solids=0.3, moisture=0.1)
    material = DISODIUM_OCTABORATE
    in_droplet = spray.percentile(40) ** 3 * material.solution_density(0.3) * 0.3
    in_particle = product.percentile(40) ** 3 * material.solution_density(1 / 1.1) / 1.1
    assert in_droplet == pytest.approx(in_particle, rel=1e-9, abs=0)


def test_aerodynamic_diameters_are_refused():
    product = LogNormal(median=30e-6, gsd=1.8, basis="mass", diameter_kind="aerodynamic")
    with pytest.raises(InputError, match="geometric"):
        spray_from_product(product, solids=0.3, moisture=0.1)


def fly_down_a_pipe(diameters, air, length, speed, energy, **spray):
    """Flights in plug flow, with k a function of r/R and eddies that live for 15 ms."""
    lines = np.linspace(0, length, 21), np.linspace(0, 0.02, 21)
    mesh = pipe_problem(*lines, dry_air(), Inlet(mass_flow=1)).mesh
    k = energy(mesh.r / 0.02)
    fields = {n: v + 0 * k for n, v in zip(FIELDS, (speed, 0, 0, *air, k, 20 * k), strict=True)}
    pipe = {"pipe_radius": 0.02, "nozzle_radius": 1e-4, "start": 1e-3, "end": length, "speed": 0}
    nozzle = PipeSpray(**pipe, material=DISODIUM_OCTABORATE, feed_temperature=300, seed=0, **spray)
    return mesh, nozzle.fly(np.array(diameters), mesh, fields, outlet=air)


def test_tracers_end_evenly_mixed_where_the_turbulence_is_uneven():
    # k falls twentyfold to the wall. A plain random walk would gather most tracers there.
    # The pipe is short, so that the steps stay as small as its cells and resolve the eddies.
    dry = {"solids": 0.999, "sticky_moisture": 1.0}
    _, flights = fly_down_a_pipe(
        [1e-6] * 800, (300.0, 0.0), 0.05, 0.05, lambda s: 0.2 - 0.19 * s, **dry
    )
    outer_half = float((flights.parcels.final_r > 0.02 / math.sqrt(2)).mean())
    assert outer_half == pytest.approx(0.5, abs=0.06)  # 3.4 standard errors


def test_slow_evaporation_is_booked_where_it_happens():
    # These droplets lose under 1 % of their water, so drying is updated only a few times.
    damp = (300.0, 0.999 * SATURATED[1])
    wet = {"solids": 0.0, "sticky_moisture": 0.0}
    mesh, flights = fly_down_a_pipe([100e-6] * 1500, damp, 1.0, 1.0, lambda s: 1e-12 + 0 * s, **wet)
    by_row = mesh.to_grid(flights.sources["mass"]).sum(axis=1)[10:]
    np.testing.assert_allclose(by_row, by_row.mean(), rtol=0.25)


def test_parcels_feel_and_feed_the_sector_that_they_are_in():
    # Half of the chamber is saturated. Droplets that fall straight down dry only in the other half.
    numbers = {"solids": 0.0, "feed_temperature": 300.0, "pressure": 101325.0, "seed": 0}
    still = {"release_speed_ratio": 0.0, "sticky_moisture": 0.0}
    spray = Spray(chamber=Chamber(), material=DISODIUM_OCTABORATE, **numbers, **still)
    mesh = chamber_mesh(spray.chamber, 0.5)
    air = np.array([HOT, HOT, SATURATED, SATURATED]).T
    values = zip(FIELDS, (1.0, 0, 0, *air, 1e-14, 1e-16), strict=True)
    fields = {name: value + np.zeros((mesh.cell_count, 4)) for name, value in values}
    flights = spray.fly(np.full(40, 20e-6), mesh, fields, outlet=HOT)
    np.testing.assert_allclose(flights.sources["mass"].sum(axis=0), [0.25, 0.25, 0, 0], atol=0.03)
    # A swirl of many turns carries each of them through all four sectors.
    fields |= {name: np.full((mesh.cell_count, 4), HOT[i]) for i, name in enumerate(FIELDS[3:5])}
    fields["swirl_velocity"] += 200 * mesh.r[:, None]
    one = spray.fly(np.array([30e-6]), mesh, fields, outlet=HOT).sources["mass"].sum(axis=0)
    assert one.sum() == pytest.approx(1, abs=1e-3) and one.min() > 0.05
