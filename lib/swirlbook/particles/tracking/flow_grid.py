"""A steady 3-D flow in a round vessel, prepared for the particle tracker."""

from typing import NamedTuple

import numpy as np
import xarray as xr
from scipy.spatial import KDTree

from swirlbook.errors import InputError
from swirlbook.particles.eddies import TIME_SCALE_CONSTANT
from swirlbook.particles.tracking.gather import CHANNELS
from swirlbook.particles.tracking.solenoidal import solenoidal_fluxes
from swirlbook.validation import require, require_finite, require_non_negative, require_positive

LANES = CHANNELS
_VELOCITIES = ("u_r", "u_theta", "u_z")
_STRESSES = ("stress_rr", "stress_tt", "stress_zz")


class Finder(NamedTuple):
    """A thick tube that hangs from the roof; its bore is the outlet. Radii and height in m."""

    inner_radius: float
    outer_radius: float
    tip_z: float


class FlowGrid(NamedTuple):
    """Tables for compiled code, made by :func:`flow_grid`. Their layout is not public."""

    layers: np.ndarray  # for each z: z, 1/Δz, R, dR/dz
    rings: np.ndarray  # for each η: η, 1/Δη, and two zeros, so that it reads as `layers` does
    mean: np.ndarray  # over (z, η, θ): three fluxes, their three bows, the step rate
    turbulence: np.ndarray  # over (z, η, θ): three √σ, 1/T, the step rate, k, ε
    finder: Finder

    def radial_diffusivity(self) -> np.ndarray:
        """The Langevin model's σ_r² T on the nodes (z, η, θ), m²/s."""
        root, forgetting = (self.turbulence[:, :, :-1, column].astype(float) for column in (0, 3))
        return np.divide(root**4, forgetting, out=np.zeros_like(root), where=forgetting > 0)


def flow_grid(
    field: xr.Dataset,
    *,
    wall_radius: np.ndarray,
    finder: Finder,
    kinematic_viscosity: float,
    inflow: float | None = None,
    closed_apex: bool = False,
    air_core: np.ndarray | None = None,
    wall_damping: float = 26.0,
) -> FlowGrid:
    """Prepare a flow given on nodes, some of which lie on the walls.

    Parameters
    ----------
    field
        ``u_r``, ``u_theta``, ``u_z`` (m/s), ``stress_rr``, ``stress_tt``, ``stress_zz`` (m²/s²)
        and ``dissipation`` (m²/s³) over ``z`` (m, apex to roof), ``eta`` (radius over wall
        radius, 0 to 1) and ``theta`` (evenly spaced from 0, without 2π).
    wall_radius
        The outer wall's radius at each ``z``, m.
    finder
        The vortex finder, whose faces must lie on nodes.
    kinematic_viscosity
        Of the gas, m²/s.
    inflow
        The flow through the window in the outer wall, m³/s, if it is to be met exactly.
    closed_apex
        Whether the lowest layer is a wall.
    air_core
        The ``eta`` of an air core's surface at each ``z``. No flow or eddy crosses it.
    wall_damping
        Van Driest's A⁺ in f = 1 − exp(−y⁺/A⁺). Wall functions leave a flow turbulent right up
        to the wall, so the Langevin model multiplies its diffusivity by f², and its time scale
        by 1/f. Zero switches this off.
    """
    missing = {*_VELOCITIES, *_STRESSES, "dissipation", "z", "eta", "theta"} - set(field.variables)
    if missing:
        raise InputError(f"the flow field lacks {', '.join(sorted(missing))}")
    require_positive(kinematic_viscosity=kinematic_viscosity, wall_radius=wall_radius)
    require_non_negative(wall_damping=wall_damping)
    z, eta, theta = (field[name].to_numpy().astype(float) for name in ("z", "eta", "theta"))
    radius = np.broadcast_to(wall_radius, z.shape).astype(float)
    require(np.diff(z) > 0, "z must ascend")
    require((np.diff(eta) > 0) & (eta[0] == 0) & (eta[-1] == 1), "eta must ascend from 0 to 1")
    even = np.abs(theta - np.linspace(0, 2 * np.pi, theta.size, endpoint=False)) < 1e-5
    require(even, "theta must be evenly spaced from 0, without 2π")

    def on_nodes(*names: str) -> np.ndarray:
        arrays = {name: field[name].transpose("z", "eta", "theta").to_numpy() for name in names}
        require_finite(**arrays)
        return np.array(list(arrays.values()), dtype=float)

    velocity, (dissipation,) = on_nodes(*_VELOCITIES), on_nodes("dissipation")
    require_positive(dissipation=dissipation)
    # Reynolds-stress solvers undershoot zero by round-off.
    stress = np.maximum(on_nodes(*_STRESSES), 0)
    is_wall = _wall_nodes(z, eta, radius, finder, closed_apex)
    if air_core is not None:
        is_wall |= eta <= air_core[:, None]

    # A wall node has the turbulent energy of the gas node next to it.
    places = np.stack(np.broadcast_arrays(np.outer(radius, eta), z[:, None]), axis=-1)
    _, neighbour = KDTree(places[~is_wall]).query(places[is_wall])
    energy = stress.sum(axis=0) / 2
    energy[is_wall] = energy[~is_wall][neighbour]

    damping = np.zeros_like(energy)
    damping[~is_wall] = 1.0
    if wall_damping:
        # The friction velocity as wall functions define it, C_μ^¼ √k.
        per_wall_unit = 0.09**0.25 * np.sqrt(energy[is_wall]) / kinematic_viscosity
        distance, nearest = KDTree(places[is_wall]).query(places[~is_wall])
        damping[~is_wall] = -np.expm1(-distance[:, None] * per_wall_unit[nearest] / wall_damping)
    spread = np.sqrt(stress * damping**3)
    kolmogorov_time = np.sqrt(kinematic_viscosity / dissipation)
    forgetting = damping / np.maximum(TIME_SCALE_CONSTANT * energy / dissipation, kolmogorov_time)

    mean_rate, turbulent_rate = _step_rates(z, eta, radius, velocity, spread, forgetting)
    fluxes, bows = solenoidal_fluxes(z, eta, radius, velocity, is_wall, inflow)
    per_height, per_width = (np.append(1 / np.diff(nodes), 0.0) for nodes in (z, eta))
    slope = np.diff(radius, append=0.0) * per_height
    return FlowGrid(
        layers=np.column_stack([z, per_height, radius, slope]),
        rings=np.column_stack([eta, per_width, 0 * eta, 0 * eta]),
        mean=_node_table(*fluxes, *bows, mean_rate),
        turbulence=_node_table(*np.sqrt(spread), forgetting, turbulent_rate, energy, dissipation),
        finder=Finder(*map(float, finder)),
    )


def _node_table(*quantities: np.ndarray) -> np.ndarray:
    """The quantities side by side, with θ = 0 repeated at 2π."""
    layers, rings, sectors = quantities[0].shape
    table = np.zeros((layers, rings, sectors + 1, CHANNELS), np.float32)
    table[:, :, :-1, : len(quantities)] = np.stack(quantities, axis=-1)
    table[:, :, -1] = table[:, :, 0]
    return table


def _wall_nodes(
    z: np.ndarray, eta: np.ndarray, radius: np.ndarray, finder: Finder, closed_apex: bool
) -> np.ndarray:
    r, slack = eta * radius[-1], 1e-6 * radius[-1]
    for name, nodes in zip(finder._fields, (r, r, z), strict=True):
        place = getattr(finder, name)
        require(np.abs(nodes - place).min() < slack, f"the finder's {name} must lie on a node")
    beyond_bore = r > finder.inner_radius - slack
    is_wall = np.outer(z > finder.tip_z - slack, beyond_bore & (r < finder.outer_radius + slack))
    is_wall[:, -1] = True
    is_wall[-1] |= beyond_bore
    is_wall[0] |= closed_apex
    return is_wall


def _step_rates(
    z: np.ndarray,
    eta: np.ndarray,
    radius: np.ndarray,
    velocity: np.ndarray,
    spread: np.ndarray,
    forgetting: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """One over the longest step on each node, for the mean flow and for the Langevin model.

    Both vanish on a wall at rest, so that particles that creep along it take long steps.
    """

    def finer_side(nodes: np.ndarray) -> np.ndarray:
        step = np.pad(np.diff(nodes), 1, mode="edge")
        return np.minimum(step[1:], step[:-1])

    height = finer_side(z)[:, None, None]
    width = np.outer(radius, finer_side(eta))[..., None]
    arc = np.outer(radius, np.maximum(eta, eta[1]))[..., None] * 2 * np.pi / velocity.shape[-1]
    u_r, u_theta, u_z = velocity
    across = u_r - np.outer(np.gradient(radius, z), eta)[..., None] * u_z
    mean = np.sqrt((2 * across / width) ** 2 + (u_theta / arc) ** 2 + (2 * u_z / height) ** 2)
    stirring = 3 * np.hypot(spread[0] / width, spread[2] / height)
    return mean, np.sqrt(mean**2 + stirring**2 + forgetting**2)
