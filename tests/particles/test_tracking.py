"""The tracker against exact solutions, on flows that are given by formulas."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats
from scipy.integrate import solve_ivp

from swirlbook.errors import InputError
from swirlbook.gas import air
from swirlbook.particles.charging import ELEMENTARY_CHARGE
from swirlbook.particles.tracking import FATES, Physics, track
from swirlbook.particles.tracking.flow_grid import Finder, flow_grid

GAS = air()
INNER, OUTER, DENSITY = 0.017, 0.025, 2000.0
DRAG_ONLY = Physics(slip=False, gravity=False, brownian=False, dispersion="none", stokes_limit=1e3)


def make_grid(flow, *, radii, z, finder, taper=0.0, sectors=16, **options):
    """`flow` maps (r, θ, z) to the variables that are not zero."""
    theta = np.linspace(0, 2 * np.pi, sectors, endpoint=False)
    eta, wall = radii / radii[-1], radii[-1] + taper * np.minimum(z, 0)
    r = np.outer(wall, eta)[..., None] + 0 * theta
    values = dict.fromkeys(["u_r", "u_theta", "u_z", "stress_rr", "stress_tt", "stress_zz"], 0.0)
    values |= {"dissipation": 1.0} | flow(r, theta, z[:, None, None])
    field = xr.Dataset(
        {name: (("z", "eta", "theta"), value + 0 * r) for name, value in values.items()},
        coords={"z": z, "eta": eta, "theta": theta},
    )
    viscosity = GAS.kinematic_viscosity
    return flow_grid(
        field, wall_radius=wall, finder=finder, kinematic_viscosity=viscosity, **options
    )


def annulus(flow, *, inner=INNER, outer=OUTER, length=1.0, rings=17, layers=5, **options):
    radii = np.concatenate([[0, inner / 4, inner / 2], np.linspace(inner, outer, rings)])
    z = np.linspace(0, length, layers)
    return make_grid(flow, radii=radii, z=z, finder=Finder(inner / 2, inner, 0.0), **options)


def run(grid, **arguments):
    defaults = {"density": DENSITY, "gas": GAS, "physics": DRAG_ONLY, "velocity": (0, 0, 0)}
    return track(grid, **(defaults | arguments))


def stokes_time(diameter):
    return DENSITY * diameter**2 / (18 * GAS.viscosity)


def at_radii(r, z):
    return np.column_stack(np.broadcast_arrays(r, 0.0, z))


@pytest.fixture(scope="module")
def vortex():
    return annulus(lambda r, theta, z: {"u_theta": 150 * r})


@pytest.fixture(scope="module")
def still():
    return annulus(lambda r, theta, z: {})


@pytest.fixture(scope="module")
def stirred():
    """A swirling annulus with a secondary flow, and turbulence that varies in every direction."""

    def flow(r, theta, z):
        bump = np.sqrt(np.maximum((r - INNER) * (OUTER - r), 0)) / 0.004 * (z < 0.1 - 1e-9)
        stress = 0.04 * bump * (1 + 0.5 * np.sin(theta)) * (r / OUTER) ** 4
        return {
            "u_theta": bump * (3 + np.cos(theta)),
            "u_r": 0.1 * bump * np.sin(2 * theta),
            "stress_rr": stress,
            "stress_tt": 2 * stress,
            "stress_zz": stress,
            "dissipation": 4.0,
        }

    return annulus(flow, length=0.1, layers=21, closed_apex=True)


@pytest.mark.parametrize("diameter", [1e-8, 1e-7, 2e-6])
def test_drift_in_a_vortex_is_exact_however_stiff(vortex, diameter):
    # In solid-body rotation x + iy obeys a linear equation, solved here by its two roots.
    tau, start, time = stokes_time(diameter), 0.018, 0.3
    root = np.sqrt(1 + 4j * 150 * tau)
    slow, fast = 2j * 150 / (1 + root), -(1 + root) / (2 * tau)
    exact = start * abs((150j - fast) / (slow - fast) * np.exp(slow * time))
    end = run(
        vortex, position=(start, 0, 0.5), velocity=(0, 2.7, 0), diameter=diameter, time_limit=time
    )
    assert end.r[0] - start == pytest.approx(exact - start, rel=1e-3, abs=0)
    assert end.steps[0] < 200  # where τ is down to a billionth of the time


def test_steps_converge_at_second_order_for_a_heavy_particle(vortex):
    diameter, time = 2e-5, 0.008
    tau = stokes_time(diameter)
    exact = solve_ivp(
        lambda _, y: [y[1], (150j * y[0] - y[1]) / tau], (0, time), [0.018, 2j], rtol=1e-12, atol=0
    ).y[0, -1]
    start = {"position": (0.018, 0, 0.5), "velocity": (0, 2, 0), "diameter": diameter}
    ends = [run(vortex, **start, time_limit=time, courant=c) for c in (0.2, 0.1, 0.05)]
    errors = [abs(end.r[0] * np.exp(1j * end.theta[0]) - exact) for end in ends]
    np.testing.assert_allclose(-np.diff(np.log2(errors)), 2, atol=0.2)
    assert errors[-1] < 1e-7


def test_drift_in_a_coaxial_field(still):
    diameter, charge, voltage, time = 1e-6, 300 * ELEMENTARY_CHARGE, 500.0, 0.2
    mobility = charge / (3 * np.pi * GAS.viscosity * diameter)
    exact = np.sqrt(0.024**2 - 2 * mobility * voltage * time / np.log(OUTER / INNER))
    start = {"position": (0.024, 0, 0.5), "diameter": diameter, "voltage": voltage}
    end = run(still, **start, charge=[charge, -charge, 3 * charge], time_limit=time)
    assert end.r[0] == pytest.approx(exact, abs=3e-7)
    assert list(end.fate) == ["in_flight", "outer_wall", "inner_wall"]


def test_settling_speed_with_slip_and_beyond_stokes(still):
    # Hinds (1999), appendix A11, as recalled: unit-density spheres of 0.1 and 100 µm.
    physics = Physics(brownian=False, dispersion="none")
    start = {"position": (0.02, 0, 0.9), "diameter": [1e-7, 1e-4], "density": 1000.0}
    first, second = (
        run(still, **start, physics=physics, time_limit=t, courant=0.01) for t in (1, 2)
    )
    np.testing.assert_allclose(first.z - second.z, [8.8e-7, 0.249], rtol=0.03, atol=0)


def test_ehara_transfer_function(shared_checks):
    shape = pd.read_csv(shared_checks / "apm_geometries.csv", index_col="name").loc["ehara"]
    table = pd.read_csv(shared_checks / "apm_transfer.csv")
    speed = shape.Q_m3_s / (np.pi * (shape.r2_m**2 - shape.r1_m**2))
    omega, length = table.omega_rad_s[0], shape.L_m
    grid = annulus(
        lambda r, theta, z: {"u_theta": omega * r, "u_z": -speed * (r > 0.99 * shape.r1_m)},
        inner=shape.r1_m,
        outer=shape.r2_m,
        length=length,
        rings=4,
        sectors=4,
    )
    r = np.sqrt(shape.r1_m**2 + (np.arange(600) + 0.5) / 600 * (shape.r2_m**2 - shape.r1_m**2))
    for row in table[1::2].itertuples():
        # The sphere without slip that has this mass and relaxation time.
        diameter = row.mass_kg / (3 * np.pi * GAS.viscosity * row.relaxation_time_s)
        ends = run(
            grid,
            position=at_radii(r, 0.999 * length),
            velocity=np.column_stack([0 * r, omega * r, -speed + 0 * r]),
            diameter=diameter,
            density=row.mass_kg / (np.pi / 6 * diameter**3),
            charge=ELEMENTARY_CHARGE,
            voltage=row.V_volt,
            time_limit=100.0,
        )
        assert (ends.fate == "apex").mean() == pytest.approx(row.transfer_W1_fraction, abs=0.005)


@pytest.mark.parametrize("deposition", [0.01, 0.1])
def test_diffusion_loss_in_a_laminar_tube(deposition):
    # Gormley and Kennedy's series in D L / Q; a 10 nm sphere has D = 5.3e-8 m²/s.
    radius, length, count = 2e-3, 0.5, 6000
    flow_rate = 5.3e-8 * length / deposition
    peak = 2 * flow_rate / (np.pi * radius**2)
    grid = make_grid(
        lambda r, theta, z: {"u_z": peak * (1 - (r / radius) ** 2)},
        radii=np.linspace(0, radius, 21),
        z=np.linspace(0, length, 3),
        finder=Finder(radius, radius, length),
    )
    r = radius * np.sqrt(1 - np.sqrt((np.arange(count) + 0.5) / count))  # equal shares of the flow
    physics = Physics(gravity=False, dispersion="none")
    ends = run(grid, position=at_radii(r, 0), diameter=1e-8, time_limit=1e4, physics=physics)
    exact = np.dot([0.819, 0.0975, 0.0325], np.exp(-np.array([11.49, 70.1, 179]) * deposition))
    assert (ends.fate == "outlet").mean() == pytest.approx(exact, abs=0.02)


def mixed_start(count):
    shares = np.random.default_rng(1).random((count, 3))
    r = np.sqrt(INNER**2 + shares[:, 0] * (OUTER**2 - INNER**2))
    return np.column_stack([r, 2 * np.pi * shares[:, 1], 0.02 + 0.06 * shares[:, 2]])


def test_well_mixed_tracers_stay_well_mixed(stirred):
    physics = Physics(gravity=False, brownian=False, slip=False)
    ends = run(
        stirred, position=mixed_start(20000), diameter=1e-9, time_limit=0.25, physics=physics
    )
    assert (ends.fate == "in_flight").all()
    volume_share = (ends.r**2 - INNER**2) / (OUTER**2 - INNER**2)
    for share in (volume_share, ends.theta / (2 * np.pi) % 1):
        assert stats.chisquare(np.histogram(share, bins=20, range=(0, 1))[0]).pvalue > 0.001
    assert abs(np.corrcoef(ends.r, mixed_start(20000)[:, 0])[0, 1]) < 0.9  # they did move


def test_the_plain_random_walk_loses_tracers_to_the_walls(stirred):
    physics = Physics(gravity=False, brownian=False, dispersion="random_walk")
    ends = run(stirred, position=mixed_start(500), diameter=1e-9, time_limit=0.25, physics=physics)
    assert ends.fate.str.endswith("wall").mean() > 0.3


@pytest.mark.parametrize("dispersion", ["langevin", "random_walk"])
def test_dispersion_in_uniform_turbulence_follows_taylor(dispersion):
    stresses = dict.fromkeys(["stress_rr", "stress_tt", "stress_zz"], 0.04)
    grid = annulus(
        lambda r, theta, z: stresses | {"dissipation": 1.0}, inner=1.0, outer=2.0, wall_damping=0
    )
    physics = Physics(gravity=False, brownian=False, dispersion=dispersion)
    start = np.tile((1.5, 0, 0.5), (4000, 1))
    ends = run(grid, position=start, diameter=1e-7, time_limit=0.5, physics=physics)
    memory = 0.15 * 0.06
    assert ends.z.var() == pytest.approx(2 * 0.04 * memory * (0.5 - memory), rel=0.07, abs=0)


def test_tracers_cross_the_axis_and_follow_a_cone_without_sticking():
    def flow(r, theta, z):
        profile = 1 - (r / r[:, -1:]) ** 2
        across = 0.3 * profile * np.sin(60 * z)
        return {
            "u_r": across * np.cos(theta),
            "u_theta": 50 * r * profile - across * np.sin(theta),
            "u_z": profile * (OUTER / r[:, -1:]) ** 2,
        }

    z = np.linspace(-0.1, 0.05, 31)
    finder = Finder(OUTER, OUTER, z[-1])
    grid = make_grid(flow, radii=np.linspace(0, OUTER, 15), z=z, finder=finder, taper=0.15)
    start = mixed_start(1000)
    start[:, 0], start[:, 2] = np.linspace(0, 0.0099, 1000), -0.0999
    ends = run(grid, position=start, diameter=1e-9, time_limit=100.0)
    assert (ends.fate == "outlet").all()


def test_threads_do_not_change_the_result_and_the_seed_does(stirred):
    start = {"position": mixed_start(700), "diameter": 5e-6, "time_limit": 0.05}
    one, three, other = (
        run(stirred, **start, physics=Physics(), threads=threads, seed=seed)
        for threads, seed in [(1, 4), (3, 4), (1, 5)]
    )
    pd.testing.assert_frame_equal(one, three, check_exact=True)
    assert (one.r != other.r).all()
    assert one.fate.value_counts()[list(FATES)].sum() == 700


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"diameter": -1e-6}, "diameter"),
        ({"density": 0.5}, "denser"),
        ({"position": (0.012, 0, 0.5)}, "start in the gas"),
        ({"position": (0.03, 0, 0.5)}, "start in the gas"),
        ({"position": (0.02, 0)}, "shape"),
        ({"velocity": (np.nan, 0, 0)}, "velocity"),
        ({"diameter": [1e-6] * 2, "charge": [0.0] * 3}, "one a particle"),
        ({"courant": 5.0}, "courant"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_input_is_named(still, change, message):
    good = {"position": (0.02, 0, 0.5), "diameter": 1e-6, "time_limit": 1.0}
    with pytest.raises(InputError, match=message):
        run(still, **(good | change))
