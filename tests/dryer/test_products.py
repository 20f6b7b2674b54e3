"""Atomizers, glassy solids, isotherms that vary with temperature, and the scaling of inputs."""

import math
from dataclasses import asdict, replace

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from swirlbook.dryer import humid_air
from swirlbook.dryer.atomizers import Nozzle, solution_viscosity, wheel_sauter_diameter
from swirlbook.dryer.chamber import Chamber
from swirlbook.dryer.chamber_flow import chamber_mesh
from swirlbook.dryer.droplet import dry_droplet
from swirlbook.dryer.material import MALTODEXTRIN, GabIsotherm
from swirlbook.dryer.parcels import FIELDS
from swirlbook.dryer.scaling import scaled_inputs
from swirlbook.dryer.spray import Spray
from swirlbook.gas import GAS_CONSTANT
from swirltools.readers.material import read_material, write_material

MILK = GabIsotherm(
    monolayer_moisture=0.06156,
    energy_constant=0.001645,
    multilayer_constant=5.71,
    energy_heat=24831,
    multilayer_heat=-5118,
)
MESH = chamber_mesh(Chamber(), 0.5)


def fly(diameters, temperature, speed=0.0, **changes):
    """Flights through uniform air of 30 g/kg, which moves outward at `speed`."""
    feed = {"material": MALTODEXTRIN, "solids": 0.3, "feed_temperature": 300.0, "seed": 0}
    usual = {"release_speed_ratio": 0.0, "sticky_moisture": 0.2, "pressure": 101325.0}
    spray = Spray(chamber=Chamber(wheel_speed=0), **feed | usual | changes)
    values = zip(FIELDS, (0, speed, 0, temperature, 0.03, 1e-14, 1e-16), strict=True)
    fields = {name: np.full(MESH.cell_count, float(value)) for name, value in values}
    return spray.fly(np.array(diameters), MESH, fields, outlet=(temperature, 0.03))


def test_the_wheels_law_is_dimensionless_and_meets_its_worked_example():
    given = {"feed_rate": 100 / 3600, "diameter": 0.1, "speed": 20000 * math.pi / 30}
    given |= {"density": 1000.0, "viscosity": 1e-3, "surface_tension": 0.072}
    assert wheel_sauter_diameter(**given) == pytest.approx(60e-6, rel=0.05, abs=0)
    kg, m, s = 1e3, 1e2, 1 / 60  # in grams, centimetres and minutes
    units = kg / s, m, 1 / s, kg / m**3, kg / m / s, kg / s**2
    other = {name: value * unit for (name, value), unit in zip(given.items(), units, strict=True)}
    assert wheel_sauter_diameter(**other) / m == pytest.approx(
        wheel_sauter_diameter(**given), rel=1e-9
    )


def test_the_feeds_viscosity_is_that_of_water_without_solids():
    expected = PropsSI("V", "T", 323, "P", 1e5, "Water")
    assert solution_viscosity(MALTODEXTRIN, 0.0, 323.0) == pytest.approx(expected, rel=0.02)


def test_a_nozzle_throws_a_hollow_cone_and_gives_the_air_its_momentum():
    nozzle = {"nozzle": Nozzle(angle=math.radians(90)), "release_speed_ratio": 1.0, "gravity": 0.0}
    heavy = fly([2e-3], 310.0, **nozzle).parcels.isel(parcel=0)
    assert float(heavy.final_z) - 0.055 == pytest.approx(0.4 - 0.01, abs=5e-3)  # a step
    light = fly([20e-6], 420.0, solids=0.0, **nozzle)
    bernoulli = math.sqrt(2 * 5e6 / 997)
    assert light.sources["axial_momentum"].sum() == pytest.approx(
        0.6 * bernoulli / 2**0.5, rel=1e-3
    )


def test_the_glass_transition_decides_what_sticks():
    # Both particles are dry when they reach the wall. Only the hot one is above its transition.
    plain = replace(MALTODEXTRIN, glass_transition=None)
    for temperature, material, sticks in (
        (480.0, MALTODEXTRIN, True),
        (390.0, MALTODEXTRIN, False),
        (480.0, plain, False),
    ):
        ends = fly([20e-6], temperature, 0.1, material=material, longest_flight=8.0).parcels
        assert ends.final_moisture[0] < 0.2 and (ends.fate[0] == "cylinder") == sticks


def test_calm_rising_gas_does_not_hold_a_dry_particle_against_the_wall():
    # The gas rises only in the lower half, so that a particle would hover where it stops rising.
    feed = {"material": MALTODEXTRIN, "solids": 0.3, "feed_temperature": 300.0, "seed": 0}
    usual = {"release_speed_ratio": 0.0, "sticky_moisture": 0.2, "pressure": 101325.0}
    spray = Spray(chamber=Chamber(wheel_speed=0), **feed | usual)
    values = zip(FIELDS, (0, 0.1, 0, 390, 0.03, 1e-14, 1e-16), strict=True)
    fields = {name: np.full(MESH.cell_count, float(value)) for name, value in values}
    fields["axial_velocity"] = np.where((MESH.z > 0.3) & (MESH.z < 0.6), -0.2, 0.0)
    ends = spray.fly(np.array([50e-6]), MESH, fields, outlet=(390.0, 0.03)).parcels
    assert ends.final_z[0] > 0.6


def test_a_wet_wall_evaporates_what_conduction_allows_and_the_rest_drains():
    flights = fly([1e-3], 400.0, 30.0, solids=0.0, feed_rate=1.0)
    ends = flights.parcels.isel(parcel=0)
    faces = np.concatenate([MESH.patches[name] for name in ("cylinder", "cone", "pipe")])
    depth = MESH.boundary.centre[faces, 0]
    wet = faces[depth >= depth[np.abs(depth - float(ends.final_z)).argmin()]]
    wet_bulb = humid_air.wet_bulb_temperature(400.0, 0.03 / 0.97)
    heat = PropsSI("L", "T", 400, "P", 1e5, "Air") * (400 - wet_bulb)
    heat *= (MESH.boundary.area / MESH.boundary.distance)[wet].sum()
    evaporated = float(ends.final_water - ends.rested_water)
    assert evaporated == pytest.approx(heat / 2.38e6, rel=0.05)
    assert float(ends.runoff_water) == pytest.approx(float(ends.rested_water), rel=1e-9)
    assert flights.sources["mass"].sum() == pytest.approx(1 - float(ends.rested_water), rel=1e-9)


def test_a_hot_droplet_settles_on_the_isotherm_of_its_own_temperature():
    material = replace(MALTODEXTRIN, isotherm=MILK, diffusivity=1e-9)
    air = {"air_temperature": 370.0, "humidity": 0.1}
    history = dry_droplet(
        diameter=30e-6, solids=0.3, temperature=320, material=material, duration=60, **air
    )
    energy, multilayer = (
        a * math.exp(b / GAS_CONSTANT / 370) for a, b in ((0.001645, 24831), (5.71, -5118))
    )
    fixed = GabIsotherm(
        monolayer_moisture=0.06156, energy_constant=energy, multilayer_constant=multilayer
    )
    activity = humid_air.relative_humidity(370.0, 0.1 / 1.1, 101325.0)
    assert multilayer > 1 and fixed.moisture(activity) < 0.7 * MILK.moisture(activity, 298.15)
    assert float(history.moisture[-1]) == pytest.approx(fixed.moisture(activity), rel=1e-3)
    assert MILK.moisture(0.99, 370.0) > 1e6  # dissolved


def test_the_free_volume_law_tends_to_the_self_diffusion_of_water():
    moisture = 1e4
    solid = 1 / (1 + moisture * 1540 / 997)
    assert MALTODEXTRIN.diffusivity(moisture, 298.15) / solid == pytest.approx(
        2.3e-9, rel=0.05, abs=0
    )


def test_a_glassy_material_with_heats_survives_its_file(tmp_path):
    material = replace(MALTODEXTRIN, isotherm=MILK)
    write_material(material, tmp_path / "milk.toml")
    assert read_material(tmp_path / "milk.toml") == material


def test_what_is_left_out_keeps_the_pilots_speeds_and_the_pilot_itself():
    pilot = scaled_inputs()
    assert pilot == asdict(Chamber()) | {"air_flow": 80 / 3600, "feed_rate": 2.8 / 3600}
    plant = scaled_inputs(diameter=4.0, air_flow=5000 / 3600, wheel_depth=0.3)
    air_flow, _ = plant.pop("air_flow"), plant.pop("feed_rate")
    chamber = Chamber(**plant)
    assert air_flow / chamber.slot_area == pytest.approx(80 / 3600 / Chamber().slot_area)
    assert (chamber.rim_speed, chamber.wheel_depth) == pytest.approx((150, 0.3))
