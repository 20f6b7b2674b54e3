"""Turn velocities on nodes into a spline that is free of divergence at every point.

Plain trilinear interpolation has sources and sinks inside each cell, which sweep fine particles
into walls. Here each component of the volume flux in the coordinates (z, η = r/R(z), θ) is a
quadratic B-spline along its own direction and linear along the other two. The divergence is
then trilinear, and on each node it is the net outflow of a staggered cell whose face fluxes are
the spline's coefficients. One pressure-like projection makes all of those zero.
"""

import numpy as np
from scipy.linalg import solveh_banded


def _dual_widths(nodes: np.ndarray) -> np.ndarray:
    """Width of the cell round each node; the end cells are halves."""
    return np.diff(np.concatenate([nodes[:1], (nodes[1:] + nodes[:-1]) / 2, nodes[-1:]]))


def solenoidal_fluxes(
    z: np.ndarray,
    eta: np.ndarray,
    radius: np.ndarray,
    velocity: np.ndarray,
    is_wall: np.ndarray,
    inflow: float | None,
) -> tuple[tuple[np.ndarray, ...], tuple[np.ndarray, ...]]:
    """The fluxes R η (u_r − η R′ u_z), R u_θ and R² η u_z on the nodes, and their bows.

    `velocity` has the shape (3, z, η, θ) and `is_wall` (z, η). What enters through the outer
    wall is scaled to `inflow`, m³/s. A share s of the way along its own direction, a flux is the
    straight line between two nodes plus s (1 − s) times the first one's bow.
    """
    u_r, u_theta, u_z = velocity
    sectors = u_r.shape[-1]
    angle = 2 * np.pi / sectors
    height, width = _dual_widths(z)[:, None], _dual_widths(eta)[None, :]
    wall_radius, fraction = radius[:, None, None], eta[None, :, None]

    across = wall_radius * (u_r - fraction * np.gradient(radius, z)[:, None, None] * u_z)
    # This mean of η × velocity is the exact coefficient where the velocity is linear.
    between = (fraction[:, 1:] * across[:, :-1] + fraction[:, :-1] * across[:, 1:]) / 2
    radial = _on_faces(fraction * across, between, is_wall, axis=1)
    along = wall_radius**2 * fraction * u_z
    axial = _on_faces(along, (along[1:] + along[:-1]) / 2, is_wall, axis=0)
    swirl = wall_radius * (u_theta + np.roll(u_theta, 1, axis=2)) / 2
    if inflow is not None:
        radial[:, -2:] *= inflow / -(radial[:, -1] * height * angle).sum()

    # How far each coefficient moves per difference of the potential; walls stay as they are.
    is_gas = ~is_wall
    radial_ease = np.zeros(radial.shape[:2])
    radial_ease[:, 1:-1] = is_gas[:, 1:] & is_gas[:, :-1]
    radial_ease[:, -2] = is_gas[:, -2]  # lets out what the inlet's nodes carry along the wall
    radial_ease[:, 1:-1] *= (eta[1:] + eta[:-1]) / 2 / np.diff(eta)
    ends = np.pad(is_gas, ((1, 1), (0, 0)), mode="edge")
    spacing = np.pad(np.diff(z), 1, mode="edge")[:, None]
    axial_ease = (ends[1:] & ends[:-1]) * np.pad(radius, (1, 0), mode="edge")[:, None] ** 2
    axial_ease = axial_ease * eta / spacing
    swirl_ease = is_gas / np.maximum(eta, eta[1] / 4) / angle

    outflow = (
        np.diff(radial, axis=1) * (height * angle)[..., None]
        + np.diff(axial, axis=0) * (width * angle)[..., None]
        + (np.roll(swirl, -1, axis=2) - swirl) * (height * width)[..., None]
    )
    potential = _solve_potential(
        outflow,
        radial_ease * height * angle,
        swirl_ease * height * width,
        axial_ease * width * angle,
    )
    radial -= radial_ease[..., None] * np.diff(potential, axis=1, prepend=0, append=0)
    axial -= axial_ease[..., None] * np.diff(potential, axis=0, prepend=0, append=0)
    swirl -= swirl_ease[..., None] * (potential - np.roll(potential, 1, axis=2))
    # Along θ, coefficient k lies before node k.
    around = (swirl + np.roll(swirl, -1, axis=2)) / 2
    around_bow = 2 * np.roll(swirl, -1, axis=2) - around - np.roll(around, -1, axis=2)
    splines = _with_bows(radial, eta, 1), (around, around_bow), _with_bows(axial, z, 0)
    fluxes, bows = zip(*splines, strict=True)
    return fluxes, bows


def _with_bows(
    coefficients: np.ndarray, nodes: np.ndarray, axis: int
) -> tuple[np.ndarray, np.ndarray]:
    coefficients = np.moveaxis(coefficients, axis, -1)
    share = np.diff(nodes, prepend=nodes[0]) / (2 * _dual_widths(nodes))
    share[-1] = 1.0  # exactly, so that nothing leaks through a wall
    values = (1 - share) * coefficients[..., :-1] + share * coefficients[..., 1:]
    bows = np.zeros_like(values)
    bows[..., :-1] = 2 * coefficients[..., 1:-1] - values[..., :-1] - values[..., 1:]
    return np.moveaxis(values, -1, axis), np.moveaxis(bows, -1, axis)


def _on_faces(nodal: np.ndarray, between: np.ndarray, is_wall: np.ndarray, axis: int) -> np.ndarray:
    """Coefficients along one axis. A face between gas and wall takes the wall's own flux."""
    nodal, between = np.moveaxis(nodal, axis, 0), np.moveaxis(between, axis, 0)
    wall = np.moveaxis(is_wall, axis, 0)[..., None]
    between = np.where(wall[:-1] & ~wall[1:], nodal[:-1], between)
    between = np.where(wall[1:] & ~wall[:-1], nodal[1:], between)
    return np.moveaxis(np.concatenate([nodal[:1], between, nodal[-1:]]), 0, axis)


def _solve_potential(
    outflow: np.ndarray, radial: np.ndarray, swirl: np.ndarray, axial: np.ndarray
) -> np.ndarray:
    """Solve Poisson's equation with these face conductances, one Fourier mode of θ at a time."""
    layers, rings, sectors = outflow.shape
    diagonal = (radial[:, 1:] + radial[:, :-1] + axial[1:] + axial[:-1]).ravel()
    # Cells in the solid are joined to nothing, and a closed vessel has no reference potential.
    diagonal += np.where(diagonal > 0, 1e-13 * diagonal, 1.0)
    band = np.zeros((rings + 1, layers * rings), order="F")
    band[1] = -np.pad(radial[:, 1:-1], ((0, 0), (0, 1))).ravel()
    band[rings, :-rings] = -axial[1:-1].ravel()

    modes = np.fft.rfft(-outflow, axis=2).reshape(layers * rings, -1)
    for mode in range(modes.shape[1]):
        band[0] = diagonal + 4 * np.sin(np.pi * mode / sectors) ** 2 * swirl.ravel()
        parts = np.column_stack([modes[:, mode].real, modes[:, mode].imag])
        modes[:, mode] = solveh_banded(band, parts, lower=True, check_finite=False) @ [1, 1j]
    return np.fft.irfft(modes, sectors, axis=1).reshape(outflow.shape)
