"""Compiled look-ups in a flow grid. Vectors are tuples of (radial, swirl, axial) components."""

import math
from typing import NamedTuple

import numpy as np

from swirlbook.compiled import compiled
from swirlbook.particles._trilinear import trilinear
from swirlbook.particles.flow_grid import FlowGrid

Vector = tuple[float, float, float]

inlined = compiled(forceinline=True, fastmath={"contract", "reassoc", "nsz"})


class Place(NamedTuple):
    """A point in the grid: its cell, how far into the cell it lies, and the local metric."""

    layer: np.uint32
    ring: np.uint32
    sector: np.uint32
    up: float
    out: float
    around: float
    eta: float
    wall_radius: float
    wall_slope: float
    per_wall_radius: float
    per_radius: float


@inlined
def _interval(table: np.ndarray, value: float, guess: np.uint32) -> tuple[np.uint32, float]:
    index = np.uint32(guess)
    while value < table[index, 0]:
        index = np.uint32(index - 1)
    while value > table[index + 1, 0]:
        index = np.uint32(index + 1)
    return index, (value - table[index, 0]) * table[index, 1]


@inlined
def locate(grid: FlowGrid, position: Vector, layer: np.uint32, ring: np.uint32) -> Place:
    """The place of (η, θ, z), or the nearest one inside; the search starts at a known cell."""
    eta = min(max(1e-6, position[0]), 1.0)
    z = min(max(grid.layers[0, 0], position[2]), grid.layers[-1, 0])
    layer, up = _interval(grid.layers, z, layer)
    ring, out = _interval(grid.rings, eta, ring)
    sectors = grid.mean.shape[2] - 1
    turns = position[1] * (0.5 / math.pi)
    angle = (turns - np.floor(turns)) * sectors
    sector = np.uint32(min(np.uint32(angle), sectors - 1))
    slope = grid.layers[layer, 3]
    radius = grid.layers[layer, 2] + slope * (z - grid.layers[layer, 0])
    per_r = 1.0 / (eta * radius)
    return Place(
        layer, ring, sector, up, out, angle - sector, eta, radius, slope, eta * per_r, per_r
    )


@inlined
def _interpolate(table: np.ndarray, at: Place) -> tuple[tuple[float, ...], ...]:
    cell, shares = (at.layer, at.ring, at.sector), (at.up, at.out, at.around)
    return trilinear(table, cell, shares)  # type: ignore[call-arg]


@inlined
def _spline(line: float, bow: float, bow_change: float, share: float) -> float:
    # The bow belongs to the cell, so it is taken back to the cell's first face.
    return line + share * (1.0 - share) * (bow - share * bow_change)


@inlined
def mean_flow(grid: FlowGrid, at: Place) -> tuple[Vector, Vector, float]:
    """The velocity, m/s; the same as rates of change of (η, θ, z); and the step rate, 1/s."""
    value, up, out, around = _interpolate(grid.mean, at)
    radial = _spline(value[0], value[3], out[3], at.out)
    swirl = _spline(value[1], value[4], around[4], at.around)
    axial = _spline(value[2], value[5], up[5], at.up)
    per_volume = at.per_radius * at.per_wall_radius
    u_z = axial * per_volume
    u_r = radial * at.per_radius + at.eta * at.wall_slope * u_z
    velocity = u_r, swirl * at.per_wall_radius, u_z
    return velocity, (radial * per_volume, swirl * per_volume, u_z), value[6]


@inlined
def blows_in(grid: FlowGrid, at: Place) -> bool:
    """Whether the outer wall beside this place is an inlet."""
    i, k, flux = at.layer, at.sector, grid.mean
    lower = flux[i, -1, k, 0] + flux[i, -1, k + 1, 0]
    return lower + flux[i + 1, -1, k, 0] + flux[i + 1, -1, k + 1, 0] < 0.0


@inlined
def energy_and_dissipation(grid: FlowGrid, at: Place) -> tuple[float, float]:
    """k and ε, which keep the values of a wall's cell right up to the wall."""
    value = _interpolate(grid.turbulence, at)[0]
    return value[5], value[6]


@inlined
def turbulence(grid: FlowGrid, at: Place) -> tuple[Vector, Vector, float, float]:
    """The r.m.s. velocities σ, the divergence of diag(σ), 1/T, and the step rate.

    √σ is what is interpolated, so σ falls as the square of the distance from a wall.
    """
    root, up, out, around = _interpolate(grid.turbulence, at)
    per_width = grid.rings[at.ring, 1] * at.per_wall_radius
    per_arc = (grid.mean.shape[2] - 1) * (0.5 / math.pi) * at.per_radius
    upwards = up[2] * grid.layers[at.layer, 1] - at.eta * at.wall_slope * out[2] * per_width
    divergence = (
        2.0 * root[0] * out[0] * per_width + (root[0] ** 2 - root[1] ** 2) * at.per_radius,
        2.0 * root[1] * around[1] * per_arc,
        2.0 * root[2] * upwards,
    )
    return (root[0] * root[0], root[1] * root[1], root[2] * root[2]), divergence, root[3], root[4]
