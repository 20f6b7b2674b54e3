"""The grade curve, the wall layer and particles in a liquid, against exact answers."""

import numpy as np
import pytest
import xarray as xr

from swirlbook.gas import Gas
from swirlbook.particles.tracking import Physics, track
from swirlbook.particles.tracking.flow_grid import Finder, flow_grid
from swirlbook.vessel.grade import size_at
from swirlbook.vessel.wall_layer import reichardt, with_wall_layer

WATER = Gas(density=1000.0, viscosity=1e-3)
RADIUS = 0.04


def pipe_field(eta, *, u_theta, energy=1e-12):
    """A flow that varies only with the radius."""
    ones = xr.DataArray(np.ones(len(eta)), {"eta": eta})
    stresses = {f"stress_{pair}": 2 / 3 * energy * ones for pair in ("rr", "tt", "zz")}
    field = xr.Dataset({"u_r": 0 * ones, "u_theta": u_theta * ones, "u_z": 0 * ones, **stresses})
    return field.assign(dissipation=ones).expand_dims(
        z=[0.0, 1, 2], theta=np.pi / 8 * np.arange(16)
    )


@pytest.mark.parametrize("density", [1100.0, 2650.0])
def test_a_particle_in_turning_water_drifts_as_in_a_centrifuge(density):
    eta, spin, diameter = np.linspace(0, 1, 21), 100.0, 5e-6
    grid = flow_grid(
        pipe_field(eta, u_theta=spin * RADIUS * eta),
        wall_radius=np.full(3, RADIUS),
        finder=Finder(RADIUS, RADIUS, 2.0),
        kinematic_viscosity=1e-6,
    )
    # Svedberg's law: the radius grows e-fold in 18 μ / (Δρ d² ω²).
    e_fold = 18 * WATER.viscosity / ((density - WATER.density) * diameter**2 * spin**2)
    physics = Physics(slip=False, brownian=False, dispersion="none", pressure_gradient=True)
    start = {"position": (0.01, 0, 1), "velocity": (0, spin * 0.01, 0), "time_limit": e_fold}
    end = track(grid, **start, diameter=diameter, density=density, gas=WATER, physics=physics)
    assert end["r"][0] == pytest.approx(np.e * 0.01, rel=0.01, abs=0)
    assert 1 - end["z"][0] == pytest.approx(9.80665 / spin**2, rel=0.02, abs=0)


def test_stirred_tracers_fill_the_liquid_evenly_and_stay_out_of_an_air_core():
    eta, core, count = np.linspace(0, 1, 41), 0.3, 4000
    liquid = (eta > core + 1e-9) & (eta < 1)
    grid = flow_grid(
        pipe_field(eta, u_theta=0.0, energy=0.3 * liquid),
        wall_radius=np.full(3, RADIUS),
        finder=Finder(RADIUS, RADIUS, 2.0),
        kinematic_viscosity=1e-6,
        air_core=np.full(3, eta[12]),
    )
    start = RADIUS * np.sqrt(np.linspace(0.33**2, 0.97**2, count))
    physics = Physics(slip=False, brownian=False, gravity=False, pressure_gradient=True)
    ends = track(
        grid,
        position=np.c_[start, 0 * start, 1 + 0 * start],
        velocity=(0, 0, 0),
        diameter=1e-8,
        density=1100.0,
        gas=WATER,
        time_limit=0.2,
        physics=physics,
    )
    assert (ends["r"] < core * RADIUS).mean() < 0.005  # a rare step overshoots
    inner_share = (0.6**2 - core**2) / (1 - core**2)
    assert (ends["r"] < 0.6 * RADIUS).mean() == pytest.approx(inner_share, abs=0.03)


def test_the_wall_law_is_viscous_at_the_wall_and_logarithmic_far_from_it():
    assert reichardt(np.array(0.5)) == pytest.approx(0.5, rel=0.01)
    assert reichardt(np.array(300.0)) == pytest.approx(np.log(9.8 * 300) / 0.41, rel=0.01)


@pytest.mark.parametrize(("y_plus", "added"), [(12, 0), (108, 2)])
def test_nodes_are_added_down_to_the_sublayer(y_plus, added):
    eta = np.array([0, 0.5, 0.99, 1])
    friction = y_plus * 1e-6 / (0.01 * RADIUS)
    field = pipe_field(eta, u_theta=np.array([0, 1, 1, 0]), energy=friction**2 / 0.3)
    swirl = with_wall_layer(field, RADIUS, 1e-6)["u_theta"].isel(z=0, theta=0)
    assert swirl.size == eta.size + added
    assert (1 - swirl["eta"][-2]) / 0.01 * y_plus == pytest.approx(12)
    # Measured profiles have u+ of about 9.3 at y+ = 12, and 17 at 108.
    assert swirl[-2] == pytest.approx(9.3 / 17 if added else 1, rel=0.05)


def test_a_cut_size_is_the_last_crossing_and_is_unknown_without_one():
    sizes = np.array([1.0, 2, 4, 16, 32])
    assert size_at(0.5, sizes, np.array([0.6, 0.2, 0.3, 0.7, 1])) == pytest.approx(8)
    assert np.isnan(size_at(0.5, sizes, np.full(5, 0.9)))
    assert np.isnan(size_at(0.5, sizes, np.full(5, 0.1)))


def test_a_plume_from_the_axis_spreads_as_taylor_found():
    energy = 0.015  # with a dissipation of 1, the time scale is 0.15 k
    field = pipe_field(np.linspace(0, 1, 21), u_theta=0.0, energy=energy)
    grid = flow_grid(
        field,
        wall_radius=np.full(3, RADIUS),
        finder=Finder(RADIUS, RADIUS, 2.0),
        kinematic_viscosity=1e-6,
        wall_damping=0,
    )
    scale, tracers = 0.15 * energy, np.full(4000, 1e-7)
    physics = Physics(gravity=False, slip=False, brownian=False)
    start = {"position": (0, 0, 1), "velocity": (0, 0, 0), "time_limit": 3 * scale}
    ends = track(grid, **start, diameter=tracers, density=2000.0, gas=WATER, physics=physics)
    variance = 2 * (2 / 3 * energy) * scale**2 * (3 - 1 + np.exp(-3))
    assert (ends["r"] ** 2).mean() / 2 == pytest.approx(variance, rel=0.08, abs=0)
