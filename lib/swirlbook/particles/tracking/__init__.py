"""Track charged spheres through a steady 3-D flow until they stick, leave or run out of time."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numba
import numpy as np
import pandas as pd

from swirlbook.errors import ConvergenceError, InputError
from swirlbook.gas import GRAVITY, Gas
from swirlbook.particles import motion
from swirlbook.particles.random_stream import require_seed
from swirlbook.particles.tracking import step, trajectory
from swirlbook.particles.tracking.flow_grid import FlowGrid
from swirlbook.validation import (
    Values,
    require,
    require_choice,
    require_finite,
    require_non_negative,
    require_positive,
)

#: The inner wall is every face of the vortex finder; the outer wall includes the roof.
FATES = ("inner_wall", "outer_wall", "apex", "outlet", "in_flight")
_DISPERSIONS = ("none", "random_walk", "langevin")
_BATCH = 1024


@dataclass(frozen=True, kw_only=True)
class Physics:
    """What acts on a particle besides drag, inertia and the electric field.

    Attributes
    ----------
    slip : Cunningham's correction of the drag.
    gravity : weight less buoyancy, along −z.
    brownian : Brownian motion, as a displacement: valid over times well above τ.
    dispersion
        ``"langevin"`` is a continuous random velocity that dies out at walls and keeps tracers
        well mixed. ``"random_walk"`` is the plain walk of isotropic eddies that keep the wall
        cell's strength up to the wall; it does not. ``"none"`` leaves only the mean flow.
    stokes_limit : the particle Reynolds number up to which the drag is Stokes's.
    pressure_gradient
        The push of the pressure that turns the fluid, which matters in a liquid. The particle
        then moves as if only its excess over the fluid's density had inertia. That gives the
        right drift while it follows the fluid closely.
    """

    slip: bool = True
    gravity: bool = True
    brownian: bool = True
    dispersion: str = "langevin"
    stokes_limit: float = 0.02
    pressure_gradient: bool = False

    def __post_init__(self) -> None:
        require_choice("dispersion", self.dispersion, _DISPERSIONS)
        require_non_negative(stokes_limit=self.stokes_limit)


def track(
    grid: FlowGrid,
    *,
    position: Values,
    velocity: Values,
    diameter: Values,
    density: float,
    gas: Gas,
    time_limit: Values,
    charge: Values = 0.0,
    voltage: float = 0.0,
    physics: Physics | None = None,
    seed: int = 0,
    courant: float = 1.0,
    threads: int | None = None,
) -> pd.DataFrame:
    """Follow particles to their fates. The result does not depend on the number of threads.

    Parameters
    ----------
    grid
        The flow.
    position
        (r, θ, z) in m and rad: one triple, or one a particle.
    velocity
        The same components, m/s.
    diameter
        In m. A particle sticks when its surface touches a wall.
    density
        Of the particles, kg/m³.
    gas
        The fluid.
    time_limit
        s; one for all, or one a particle.
    charge
        In C.
    voltage
        V, of the body against the vortex finder. Beside the finder the field is
        V / (r ln(R/r_finder)), which pulls positive charges inwards; elsewhere it is zero.
    physics
        By default, all of it.
    seed
        Of the random numbers.
    courant
        Scales every step, up to 1, at which a step crosses at most about one cell.
    threads
        By default ``NUMBA_NUM_THREADS``, which is every core unless it is set.

    Returns
    -------
    One row a particle: ``diameter``, ``fate`` (one of :data:`FATES`), and ``time``, ``r``,
    ``theta``, ``z`` and ``steps`` at the end of its last step.
    """
    physics = physics or Physics()
    threads = numba.config.NUMBA_NUM_THREADS if threads is None else threads  # type: ignore[attr-defined]
    require_positive(
        diameter=diameter, density=density, time_limit=time_limit, courant=courant, threads=threads
    )
    require_finite(position=position, velocity=velocity, charge=charge, voltage=voltage)
    require(density > gas.density, "the particles must be denser than the gas", density=density)
    require(
        courant <= 1, "courant must not exceed 1, or steps overshoot into walls", courant=courant
    )
    require_seed(seed)

    starts = _table(position, velocity, diameter, charge, time_limit)
    _to_grid_coordinates(grid, starts)
    diameter = starts[:, 6]
    slip = motion.slip_correction(diameter, gas.mean_free_path) if physics.slip else 1.0
    inertia = density - physics.pressure_gradient * gas.density
    starts[:, 7] = motion.relaxation_time(diameter, inertia, gas.viscosity, slip)
    if physics.brownian:
        starts[:, 8] = motion.brownian_diffusivity(diameter, gas.temperature, gas.viscosity, slip)
    logarithm = np.log(grid.layers[-1, 2] / grid.finder.outer_radius)
    require(logarithm > 0 or voltage == 0, "a voltage needs a gap between finder and body")
    starts[:, 9] *= voltage and voltage / logarithm / (inertia * np.pi / 6 * diameter**3)

    weight = physics.gravity * GRAVITY * (1 - gas.density / density)
    settings = step.Settings(
        gravity=float(weight * (density / inertia)),
        kinematic_viscosity=float(gas.kinematic_viscosity),
        stokes_limit=float(physics.stokes_limit),
        dispersion=_DISPERSIONS.index(physics.dispersion),
        courant=float(courant),
        seed=int(seed),
    )
    ends = np.empty((len(starts), 6))

    def follow(first: int) -> None:
        batch = slice(first, first + _BATCH)
        trajectory.follow_all(grid, settings, first, starts[batch], ends[batch])

    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(follow, range(0, len(starts), _BATCH)))
    if not np.isfinite(ends).all():
        raise ConvergenceError("a particle's path diverged; try a smaller courant")
    fate, time, eta, theta, z, steps = ends.T
    return pd.DataFrame(
        {
            "diameter": diameter,
            "fate": pd.Categorical.from_codes(fate.astype(np.int8), FATES),
            "time": time,
            "r": eta * _wall_radius(grid, z),
            "theta": theta,
            "z": z,
            "steps": steps.astype(int),
        }
    )


def _wall_radius(grid: FlowGrid, z: np.ndarray) -> np.ndarray:
    return np.interp(z, grid.layers[:, 0], grid.layers[:, 2])


def _table(
    position: Values, velocity: Values, diameter: Values, charge: Values, time_limit: Values
) -> np.ndarray:
    """The kernel's table of starts, with the charge where the electric pull will be."""
    if any(np.shape(vector)[-1:] != (3,) or np.ndim(vector) > 2 for vector in (position, velocity)):
        raise InputError("position and velocity must have the shape (3,) or (particles, 3)")
    columns = [*np.transpose(position), *np.transpose(velocity), diameter, 0.0, 0.0]
    columns += [charge, time_limit]
    shapes = {np.shape(column) for column in columns} - {(), (1,)}
    if len(shapes) > 1 or any(len(shape) > 1 for shape in shapes):
        raise InputError(f"give one value, or one a particle; got the shapes {sorted(shapes)}")
    return np.column_stack(np.broadcast_arrays(*columns)).astype(float, copy=False)


def _to_grid_coordinates(grid: FlowGrid, starts: np.ndarray) -> None:
    r, z, finder = starts[:, 0], starts[:, 2], grid.finder
    eta = r / _wall_radius(grid, z)
    inside = (eta >= 0) & (eta <= 1 + 1e-6) & (z >= grid.layers[0, 0]) & (z <= grid.layers[-1, 0])
    solid = (r > finder.inner_radius) & (r < finder.outer_radius) & (z > finder.tip_z)
    require(inside & ~solid, "every particle must start in the gas", r=r, z=z)
    starts[:, 0] = np.clip(eta, 2e-4, 1.0)  # polar coordinates fail on the axis itself
