from dataclasses import replace

import numpy as np
import pytest
from fluids import friction_factor
from scipy.integrate import solve_ivp

from swirlbook.errors import ConvergenceError, InputError
from swirlbook.flow import verification
from swirlbook.flow.mesh import Mesh
from swirlbook.flow.problem import (
    Inlet,
    Outlet,
    Problem,
    RngKEpsilon,
    Sources,
    Symmetry,
    Wall,
    dry_air,
)
from swirlbook.flow.solver import solve
from swirlbook.gas import GRAVITY, air

RADIUS, AREA = 0.05, np.pi * 0.05**2


def duct(side, *, length=1.0, rows=40, rings=4, mass_flow=0.1, inlet=None, **options):
    ends = {0.0: "inlet", length: "outlet"}
    z_faces, r_faces = np.linspace(0, length, rows + 1), np.linspace(0, RADIUS, rings + 1)
    conditions = {
        "inlet": Inlet(mass_flow=mass_flow, **(inlet or {})),
        "outlet": Outlet(),
        "side": side,
    }
    mesh = Mesh(z_faces, r_faces, lambda z, r: ends.get(z, "side"))
    return Problem(mesh=mesh, fluid=dry_air(), conditions=conditions, **options)


@pytest.mark.parametrize("flow", ["pipe", "couette", "cone", "convection"])
def test_exact_laminar_flows_converge_at_second_order(flow):
    coarse, fine = (getattr(verification, f"{flow}_errors")(cells) for cells in (16, 32))
    for name, error in fine.items():
        assert error < 3e-3, name
        assert 1.85 < np.log2(coarse[name] / error) < 2.5, name


def test_turbulent_pipe_friction_follows_colebrook():
    gas, reynolds = air(), 1e5
    mass_flow = reynolds * gas.viscosity * AREA / (2 * RADIUS)
    flow = solve(duct(Wall(), length=10.0, rows=50, rings=12, mass_flow=mass_flow))
    upstream, downstream = flow.sample([7.5, 8.5], 0.02)["pressure"]
    head = (mass_flow / AREA) ** 2 / (2 * gas.density)
    darcy = (upstream - downstream) * 2 * RADIUS / head
    # This model with wall functions is 8 % low here; laminar friction would be 96 % low.
    assert darcy == pytest.approx(friction_factor(reynolds), rel=0.1)


def test_turbulence_decays_as_a_power_of_time_in_plug_flow():
    flow = solve(duct(Symmetry(), rows=200, rings=2))
    speed, model = 0.1 / AREA / air().density, RngKEpsilon()
    energy = 1.5 * (0.1 * speed) ** 2
    rate = model.c_mu**0.75 * energy**0.5 / 0.01
    exact = energy * (1 + 0.68 * rate * flow.mesh.z / speed) ** (-1 / 0.68)
    np.testing.assert_allclose(flow.turbulent_energy, exact, rtol=0.02)


def test_wall_heat_loss_cools_the_stream_exponentially():
    # The film's coefficient is near 100 W/(m² K), so the wall's own resistance rules.
    wall = Wall(heat_transfer=1.0, ambient_temperature=300.0)
    flow = solve(duct(wall, length=50.0, mass_flow=0.2, inlet={"temperature": 400.0}))
    drop = 100 * (1 - np.exp(-2 * np.pi * RADIUS * 50 / (0.2 * 1020)))
    assert 400 - flow.mixed_temperature("outlet") == pytest.approx(drop, rel=0.03)


def test_heated_plug_flow_accelerates_and_feels_its_buoyancy():
    problem = duct(Symmetry(), rows=100, rings=2, mass_flow=0.01, gravity=GRAVITY, turbulence=None)
    flow = solve(problem, Sources(enthalpy=2000 * problem.mesh.volume / AREA), tolerance=1e-6)

    def density(z):
        return air(293.15 + 2000 * z / (0.01 * 1020)).density

    weight = solve_ivp(lambda z, _: GRAVITY * (density(z) - density(0)), (0.2, 0.8), [0], rtol=1e-8)
    inertia = (0.01 / AREA) ** 2 * (1 / density(0.8) - 1 / density(0.2))
    sample = flow.sample([0.2, 0.8], 0.02)
    assert np.diff(sample["pressure"])[0] == pytest.approx(weight.y[0, -1] - inertia, abs=2e-3)
    assert sample["axial_velocity"][1] == pytest.approx(0.01 / AREA / density(0.8), abs=1e-3)


def test_momentum_and_mass_sources_give_the_pressure_of_a_force_balance():
    problem = duct(Symmetry(), rows=80, rings=2, turbulence=None)
    mesh = problem.mesh
    share = mesh.volume * (abs(mesh.z - 0.5) < 0.1)
    share /= share.sum()
    added = Sources(mass=0.02 * share, enthalpy=0.02 * 1020 * 293.15 * share, axial_momentum=share)
    flow = solve(problem, added, tolerance=1e-6)
    gained = (0.12**2 - 0.1**2) / AREA / air().density
    rise = np.diff(flow.sample([0.1, 0.9], 0.02)["pressure"])[0]
    assert rise * AREA == pytest.approx(1 - gained, abs=2e-3)


def test_inlet_swirl_carries_its_angular_momentum_to_the_outlet():
    flow = solve(duct(Symmetry(), rings=20, inlet={"swirl_angle": 0.2}))
    swirl = 0.1 / AREA / air().density * np.tan(0.2)
    exact = 0.1 * swirl * 2 / 3 * RADIUS
    assert flow.outflow("angular_momentum", "outlet") == pytest.approx(exact, rel=2e-3)


@pytest.mark.parametrize(("heat", "grows"), [(-1500, False), (1500, True)])
def test_stratification_damps_or_feeds_turbulence(heat, grows):
    # Gravity points along +z, so a stream that is cooled on its way down is stable.
    problem = duct(Symmetry(), rings=2, mass_flow=0.015, gravity=GRAVITY)
    sources = Sources(enthalpy=heat * problem.mesh.volume / AREA)
    neutral = replace(problem, turbulence=RngKEpsilon(buoyant_production=False))
    ratio = (
        solve(problem, sources).turbulent_energy[-1] / solve(neutral, sources).turbulent_energy[-1]
    )
    assert ratio > 1.02 if grows else ratio < 0.98


def test_damping_holds_fields_near_the_start_and_vanishes_at_it():
    problem = duct(Wall())
    start, count = solve(problem, tolerance=1e-6), problem.mesh.cell_count
    held = {"damping": np.full(count, 0.1), "drag": np.full(count, 0.1)}
    same = solve(problem, Sources(**held), start)
    np.testing.assert_allclose(same.axial_velocity, start.axial_velocity, atol=1e-4)
    heat = np.full(count, 10.0)
    free, damped = (solve(problem, Sources(enthalpy=heat, **more), start) for more in ({}, held))
    assert damped.temperature.max() - 293.15 < 0.02 * (free.temperature.max() - 293.15)


def test_running_out_of_iterations_raises_unless_asked_not_to():
    with pytest.raises(ConvergenceError, match="did not settle in 3 iterations"):
        solve(duct(Wall()), max_iterations=3)
    rough = solve(duct(Wall()), max_iterations=3, strict=False)
    assert (rough.converged, rough.iterations) == (False, 3)


def test_a_sink_of_more_heat_than_the_gas_holds_is_not_a_result():
    problem = duct(Wall())
    with pytest.raises(ConvergenceError):
        solve(problem, Sources(enthalpy=np.full(problem.mesh.cell_count, -1e3)), max_iterations=500)


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: solve(duct(Wall()), Sources(mass=np.zeros(3))), "mass source needs one value"),
        (lambda: solve(duct(Wall()), Sources(vapour=np.full(160, np.nan))), "vapour source"),
        (lambda: solve(duct(Wall()), Sources(drag=-np.ones(160))), "drag"),
        (lambda: solve(duct(Wall()), tolerance=0), "tolerance"),
        (lambda: replace(duct(Wall()), conditions={"inlet": Outlet()}), "patches"),
        (lambda: Inlet(mass_flow=1, swirl_angle=30), "swirl_angle"),
        (lambda: Inlet(mass_flow=1, vapour_fraction=10), "vapour_fraction"),
        (lambda: Wall(heat_transfer=-1), "heat_transfer"),
        (lambda: RngKEpsilon(c_mu=0), "c_mu"),
    ],
)
def test_bad_input_names_its_cause(build, cause):
    with pytest.raises(InputError, match=cause):
        build()
