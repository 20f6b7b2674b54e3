from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from CoolProp.CoolProp import HAPropsSI, PropsSI
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import simpson, solve_ivp

from swirlbook.dryer import humid_air
from swirlbook.dryer.droplet import dry_droplet, drying_time
from swirlbook.dryer.droplet_equations import Air, droplet_model, start_state, water_share
from swirlbook.dryer.droplet_stepping import step, workspace
from swirlbook.dryer.material import DISODIUM_OCTABORATE, HELD_OCTABORATE
from swirlbook.errors import InputError, RangeWarning

BASE = {
    "diameter": 50e-6,
    "air_temperature": 420.0,
    "humidity": 0.034,
    "solids": 0.3,
    "temperature": 323.0,
}
WATER = BASE | {"solids": 0.0}


def small_step(shells, fourier):
    """A slow sphere just off equilibrium: it is isothermal and rigid, as in Crank's problem."""
    material, radius = replace(DISODIUM_OCTABORATE, diffusivity=1e-17), 25e-6
    vapour = humid_air.mass_fraction(0.5 * humid_air.saturation_pressure(300.0) / 101325)
    final = material.isotherm.moisture(0.5)
    first = final + 1e-6
    history = dry_droplet(
        diameter=2 * radius,
        air_temperature=300.0,
        temperature=300.0,
        humidity=humid_air.humidity_ratio(vapour),
        solids=1 / (1 + first),
        material=material,
        times=np.asarray(fourier) * radius**2 / material.diffusivity,
        shells=shells,
        tolerance=1e-10,
    )
    return (history[["moisture", "local_moisture"]] - final) / 1e-6, history.radius / radius


def test_mean_moisture_converges_to_cranks_series_at_second_order():
    fourier, n = np.array([0.01, 0.03, 0.1]), np.arange(1, 200)[:, None]
    exact = 6 / np.pi**2 * (np.exp(-((n * np.pi) ** 2) * fourier) / n**2).sum(axis=0)
    errors = [abs(small_step(s, fourier)[0].moisture - exact).max() for s in (4, 8, 16)]
    assert np.log2(errors[1] / errors[2]) == pytest.approx(2, abs=0.2)
    assert errors[0] > errors[1] and errors[2] < 2e-3


def test_profile_follows_cranks_series():
    scaled, radius = small_step(32, [0.05])
    r, n = radius.values[0, 1:], np.arange(1, 50)[:, None]
    terms = (-1.0) ** (n + 1) / n * np.sin(n * np.pi * r) * np.exp(-((n * np.pi) ** 2) * 0.05)
    exact = 2 / (np.pi * r) * terms.sum(axis=0)
    np.testing.assert_allclose(scaled.local_moisture[0, 1:], exact, rtol=0, atol=3e-3)


def test_shrinking_sphere_matches_a_moving_boundary_solution():
    """Equation 9 on a grid r/R(t), with advection, by scipy: other variables, other method."""
    material = replace(DISODIUM_OCTABORATE, diffusivity=lambda x, t: 1e-9 * (0.2 + x / (1 + x)))
    history = dry_droplet(**BASE, material=material, times=np.linspace(0, 0.18, 361), shells=64)
    cells, water, solid = 200, humid_air.WATER_DENSITY, material.density
    faces = np.linspace(0, 1, cells + 1)
    volumes = np.diff(faces**3) / 3

    def change(time, state):  # the solid's volume in each cell, and the radius
        radius = state[-1]
        share = state[:-1] / (volumes * radius**3)
        speed = -np.interp(time, history.time, history.evaporation) / (
            4 * np.pi * water * radius**2
        )
        middle = (share[1:] + share[:-1]) / 2
        diffusivity = material.diffusivity(water * (1 - middle) / (solid * middle), None)
        flux = -diffusivity * np.diff(share) * cells / radius - middle * speed * faces[1:-1]
        return np.append(-np.diff(np.pad(flux * (faces[1:-1] * radius) ** 2, 1)), speed)

    first = 0.3 * material.solution_density(0.3) / solid * volumes * 25e-6**3
    start = np.append(first, 25e-6)
    end = solve_ivp(change, (0, 0.18), start, "BDF", rtol=1e-6, atol=start * 1e-8).y[:, -1]
    share = end[:-1] / (volumes * end[-1] ** 3)
    last = history.isel(time=-1)
    assert 2 * end[-1] == pytest.approx(float(last.diameter), rel=1e-4, abs=0)
    assert last.local_moisture[0] > 2 * last.local_moisture[-1]  # a real gradient
    np.testing.assert_allclose(
        np.interp((faces[1:] + faces[:-1]) / 2 * end[-1], last.radius, last.local_moisture),
        water * (1 - share) / (solid * share),
        rtol=3e-3,
    )


def test_drying_time_converges_in_shells_and_steps():
    times = [drying_time(**BASE, shells=shells, tolerance=1e-8) for shells in (8, 16, 32)]
    assert np.log2((times[1] - times[0]) / (times[2] - times[1])) > 1.9
    assert drying_time(**BASE) == pytest.approx(times[2], rel=1e-3)


def test_water_follows_the_d_squared_law():
    history = dry_droplet(**WATER, times=np.linspace(0.03, 0.22, 20))
    slopes = np.diff(history.diameter**2) / np.diff(history.time)
    np.testing.assert_allclose(slopes, slopes[0], rtol=1e-3)
    # Spalding's constant, with CoolProp's properties.
    surface = float(history.temperature[-1])
    film = ("T", (surface + 420) / 2, "P", 101325)
    latent = np.diff([PropsSI("H", "T", surface, "Q", q, "Water") for q in (0, 1)])[0]
    capacity = PropsSI("CP0MASS", "T", film[1], "P", 1000, "Water")
    spalding = 8 * HAPropsSI("k", *film, "W", 0.05) / (997.05 * capacity)
    spalding *= np.log1p(capacity * (420 - surface) / latent)
    assert -slopes[0] == pytest.approx(spalding, rel=0.02, abs=0)


@pytest.mark.parametrize(
    ("air", "humidity"), [(300, 0.005), (350, 0.02), (420, 0.034), (483, 0.01)]
)
def test_water_settles_just_below_the_wet_bulb(air, humidity):
    # Vapour diffuses faster than heat (Lewis number 0.85), so a small drop is a little colder.
    history = dry_droplet(**WATER | {"air_temperature": air, "humidity": humidity})
    wet_bulb = HAPropsSI("Twb", "T", air, "W", humidity, "P", 101325)
    assert 0 < wet_bulb - history.temperature[-1] < 3.5


@pytest.mark.filterwarnings("ignore::swirlbook.errors.RangeWarning")
def test_ranz_and_marshalls_measured_rates(shared_checks):
    ratios = []
    for row in pd.read_csv(shared_checks / "ranz_marshall_rates.csv").itertuples():
        history = dry_droplet(
            diameter=1.1e-6 * row.diameter_um,
            air_temperature=row.air_T_C + 273.15,
            temperature=row.drop_initial_T_C + 273.15,
            humidity=0,
            solids=0,
            air_speed=row.air_speed_m_s,
            pressure=row.pressure_Pa,
        )
        rate = -np.gradient(history.diameter**2, history.time)
        at_size = np.interp(-1e-6 * row.diameter_um, -history.diameter, rate)
        ratios.append(at_size / row.minus_dD2_dt_m2_s)
    assert len(ratios) == 37
    assert min(ratios) > 0.8 and max(ratios) < 1.25
    assert np.median(ratios) == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("solids", [0.0, 0.3])
def test_water_and_energy_are_conserved(solids):
    times = np.linspace(0, 0.16**0.5, 2001) ** 2
    history = dry_droplet(**BASE | {"solids": solids}, air_speed=1.0, times=times, tolerance=1e-7)
    lost = float(history.mass[0] - history.mass[-1])
    assert simpson(history.evaporation, x=times) == pytest.approx(lost, rel=1e-5, abs=0)
    solid = solids * history.mass[0]
    stored = (solid * 1200 + (history.mass - solid) * 4186) * (history.temperature - 273.15)
    carried = history.evaporation * humid_air.vapour_enthalpy(history.temperature)
    heat = simpson(history.heat, x=times)
    assert heat - simpson(carried, x=times) == pytest.approx(
        float(stored[-1] - stored[0]), abs=1e-5 * heat
    )


def test_a_solution_passes_the_boiling_point_and_water_does_not():
    steam = {"air_temperature": 520.0, "humidity": 50.0, "temperature": 370.0}
    assert 371 < dry_droplet(**WATER | steam).temperature.max() < 373.13
    assert 450 < dry_droplet(**BASE | steam).temperature.max() < 520


def test_a_droplet_ends_on_the_isotherm():
    material = replace(DISODIUM_OCTABORATE, diffusivity=1e-10)
    air = {"air_temperature": 330.0, "humidity": HAPropsSI("W", "T", 330, "R", 0.5, "P", 101325)}
    history = dry_droplet(**BASE | air, material=material, duration=100.0)
    assert history.time[-1] == 100
    assert history.moisture[-1] == pytest.approx(0.1834, abs=1e-3)
    assert history.temperature[-1] == pytest.approx(330, abs=1e-3)


def test_a_cold_droplet_first_gains_water():
    history = dry_droplet(**BASE | {"temperature": 280.0})
    assert history.moisture.max() > history.moisture[0] + 0.01


@given(
    exponent=st.floats(-5.5, -3.3),
    air=st.floats(330, 525),
    humidity=st.floats(0.002, 0.06),
    solids=st.sampled_from([0.0, 1e-4, 0.05, 0.3, 0.6]),
    temperature=st.floats(275, 373),
    speed=st.floats(0, 5),
)
def test_histories_are_physical(exponent, air, humidity, solids, temperature, speed):
    history = dry_droplet(
        diameter=10**exponent,
        air_temperature=air,
        humidity=humidity,
        solids=solids,
        temperature=temperature,
        air_speed=speed,
        end_point=0.9,
    )
    assert history.temperature.max() <= max(air, temperature) + 1e-3
    assert np.all(np.diff(history.time) > 0)
    assert history.mass[-1] < history.mass[0]
    assert solids == 0 or history.local_moisture.min() > 0


def test_batches_keep_labels_and_scale_with_the_square_of_size():
    sizes = xr.DataArray([20e-6, 200e-6], dims="size")
    ends = xr.DataArray([0.9, 0.99], dims="end")
    times = drying_time(**BASE | {"diameter": sizes}, end_point=ends)
    assert times.dims == ("size", "end")
    np.testing.assert_allclose(times[1] / times[0], 100, rtol=1e-3)
    assert times[0, 1] == pytest.approx(
        dry_droplet(**BASE | {"diameter": 20e-6}).time.values[-1], rel=1e-3
    )
    assert drying_time(**BASE, material=HELD_OCTABORATE) > 2 * drying_time(**BASE)


def test_saturated_air_never_dries():
    vapour = humid_air.mass_fraction(humid_air.saturation_pressure(300.0) / 101325)
    air = {"air_temperature": 300.0, "humidity": humid_air.humidity_ratio(vapour)}
    assert drying_time(**BASE | air) == np.inf
    with pytest.warns(RangeWarning, match="has not reached"):
        dry_droplet(**BASE | air)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"diameter": -1e-6}, "diameter"),
        ({"diameter": np.array([1e-5, 2e-5])}, "one droplet"),
        ({"solids": 1.0}, "solids"),
        ({"solids": 0.99}, "no wetter"),
        ({"humidity": np.nan}, "humidity"),
        ({"air_temperature": 293.0}, "more than air"),
        ({"air_temperature": 900.0}, "air_temperature"),
        ({"temperature": 400.0}, "flash"),
        ({"air_speed": -1.0}, "air_speed"),
        ({"end_point": 1.0}, "end_point"),
        ({"times": [1.0, 0.5]}, "rise"),
        ({"times": [1.0], "duration": 1.0}, "only one"),
        ({"shells": 1}, "shells"),
        ({"material": replace(DISODIUM_OCTABORATE, diffusivity=lambda x, t: x - 1)}, "diffusivity"),
    ],
)
def test_bad_input_is_named(change, cause):
    with pytest.raises(InputError, match=cause):
        dry_droplet(**BASE | change)


@pytest.mark.parametrize(
    ("change", "flag"),
    [
        ({"air_temperature": 600.0}, "tested only"),
        ({"diameter": 2e-3, "air_speed": 8.0}, "Reynolds"),
        ({"diameter": 2e-7}, "continuum"),
        ({"air_temperature": 278.0, "humidity": 0.0}, "below 0 °C"),
    ],
)
def test_out_of_range_is_flagged(change, flag):
    with pytest.warns(RangeWarning, match=flag):
        dry_droplet(**WATER | change)


def test_slow_air_adds_what_creeping_flow_does():
    # Sh = 2 + Pe/2 for small Pe, so the evaporation grows by Pe/4.
    case = {"diameter": 50e-6, "air_temperature": 293.15, "humidity": 0, "temperature": 293.15}
    still, slow = (
        float(dry_droplet(**case, solids=0, air_speed=speed, times=[0.0]).evaporation[0])
        for speed in (0.0, 0.03)
    )
    assert slow / still - 1 == pytest.approx(0.03 * 50e-6 / 2.4e-5 / 4, rel=0.25)


def test_a_step_stops_at_a_floor_just_above_where_the_water_levels_off():
    material = replace(DISODIUM_OCTABORATE, diffusivity=1e-6)
    model, air, mass = droplet_model(material, 0.3, 8), Air(430.0, 0.03, 101325.0, 0.0), 1e-12
    work = workspace(model)

    def after(state, air, span, floor=-1.0):
        proposal = 1e-7 if floor < 0 else span
        while span > 0:
            length, proposal, reached = step(
                state, proposal, span, floor, mass, air, model, 4e-3, work
            )
            assert length > 0
            span = 0 if reached else span - length
        return state

    state = np.empty(work.shape[1])
    start_state(state, 323.0, model)
    drier = air._replace(vapour=0.0299)
    first = water_share(after(state, air, 10.0), model)
    last = water_share(after(state.copy(), drier, 10.0), model)
    floor = last + 0.01 * (first - last)
    assert water_share(after(state, drier, 10.0, floor), model) == pytest.approx(floor, rel=1e-3)
