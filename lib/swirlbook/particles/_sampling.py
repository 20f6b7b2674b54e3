"""Compiled look-ups in a flow grid. Vectors are tuples of (radial, swirl, axial) components."""

import math
from typing import NamedTuple

import numpy as np

from swirlbook.compiled import compiled
from swirlbook.particles.flow_grid import FlowGrid

Vector = tuple[float, float, float]

# Columns of FlowGrid.nodes.
MEAN_RATE, LANGEVIN_RATE, FORGETTING, _ROOT_SPREAD, ENERGY, DISSIPATION = 0, 1, 2, 3, 6, 7

inlined = compiled(forceinline=True)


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
    sectors = grid.fluxes.shape[2] - 2
    turns = position[1] * (0.5 / math.pi)
    angle = (turns - np.floor(turns)) * sectors
    sector = np.uint32(min(np.uint32(angle), sectors - 1))
    slope = grid.layers[layer, 5]
    radius = grid.layers[layer, 4] + slope * (z - grid.layers[layer, 0])
    per_r = 1.0 / (eta * radius)
    return Place(
        layer, ring, sector, up, out, angle - sector, eta, radius, slope, eta * per_r, per_r
    )


@inlined
def _blend(low: float, high: float, share: float) -> float:
    return low + share * (high - low)


@inlined
def _spline_weights(share: float, before: float, after: float) -> Vector:
    first, last = before * (1.0 - share) * (1.0 - share), after * share * share
    return first, 1.0 - first - last, last


@inlined
def _flux_between_sectors(grid: FlowGrid, at: Place, up: int, out: int, part: int) -> float:
    i, j, k = at.layer + up, at.ring + out, at.sector
    return _blend(grid.fluxes[i, j, k, part], grid.fluxes[i, j, k + 1, part], at.around)


@inlined
def _radial_flux(grid: FlowGrid, at: Place, out: int) -> float:
    low = _flux_between_sectors(grid, at, 0, out, 0)
    return _blend(low, _flux_between_sectors(grid, at, 1, out, 0), at.up)


@inlined
def _axial_flux(grid: FlowGrid, at: Place, up: int) -> float:
    low = _flux_between_sectors(grid, at, up, 0, 2)
    return _blend(low, _flux_between_sectors(grid, at, up, 1, 2), at.out)


@inlined
def _swirl_flux(grid: FlowGrid, at: Place, around: int) -> float:
    i, j, k, table = at.layer, at.ring, at.sector + around, grid.fluxes
    low = _blend(table[i, j, k, 1], table[i, j + 1, k, 1], at.out)
    return _blend(low, _blend(table[i + 1, j, k, 1], table[i + 1, j + 1, k, 1], at.out), at.up)


@inlined
def gas_velocity(grid: FlowGrid, at: Place) -> tuple[Vector, Vector]:
    """The mean velocity, m/s, and the same as rates of change of (η, θ, z)."""
    a, b, c = _spline_weights(at.out, grid.rings[at.ring, 2], grid.rings[at.ring, 3])
    radial = a * _radial_flux(grid, at, 0) + b * _radial_flux(grid, at, 1)
    radial += c * _radial_flux(grid, at, 2)
    a, b, c = _spline_weights(at.around, 0.5, 0.5)
    swirl = a * _swirl_flux(grid, at, 0) + b * _swirl_flux(grid, at, 1)
    swirl += c * _swirl_flux(grid, at, 2)
    a, b, c = _spline_weights(at.up, grid.layers[at.layer, 2], grid.layers[at.layer, 3])
    axial = a * _axial_flux(grid, at, 0) + b * _axial_flux(grid, at, 1)
    axial += c * _axial_flux(grid, at, 2)
    per_volume = at.per_radius * at.per_wall_radius
    u_z = axial * per_volume
    u_r = radial * at.per_radius + at.eta * at.wall_slope * u_z
    return (u_r, swirl * at.per_wall_radius, u_z), (radial * per_volume, swirl * per_volume, u_z)


@inlined
def blows_in(grid: FlowGrid, at: Place) -> bool:
    """Whether the outer wall beside this place is an inlet."""
    return _radial_flux(grid, at, grid.rings.shape[0] - at.ring) < 0.0


@inlined
def _with_differences(grid: FlowGrid, at: Place, column: int) -> tuple[float, Vector]:
    """A trilinear value, and its change over the cell along η, θ and z."""
    i, j, k, table = at.layer, at.ring, at.sector, grid.nodes
    a, b = table[i, j, k, column], table[i, j + 1, k, column]
    c, d = table[i + 1, j, k, column], table[i + 1, j + 1, k, column]
    da, db = table[i, j, k + 1, column] - a, table[i, j + 1, k + 1, column] - b
    dc, dd = table[i + 1, j, k + 1, column] - c, table[i + 1, j + 1, k + 1, column] - d
    a, b, c, d = a + at.around * da, b + at.around * db, c + at.around * dc, d + at.around * dd
    low, high = _blend(a, b, at.out), _blend(c, d, at.out)
    around = _blend(_blend(da, db, at.out), _blend(dc, dd, at.out), at.up)
    return _blend(low, high, at.up), (_blend(b - a, d - c, at.up), around, high - low)


@inlined
def node_value(grid: FlowGrid, at: Place, column: int) -> float:
    """One column of the node table, interpolated."""
    return _with_differences(grid, at, column)[0]


@inlined
def turbulence(grid: FlowGrid, at: Place) -> tuple[Vector, Vector]:
    """The r.m.s. velocities σ, and the divergence of the tensor diag(σ) that keeps tracers mixed.

    √σ is what is interpolated, so σ falls as the square of the distance from a wall.
    """
    per_width = grid.rings[at.ring, 1] * at.per_wall_radius
    per_arc = (grid.fluxes.shape[2] - 2) * (0.5 / math.pi) * at.per_radius
    radial, change = _with_differences(grid, at, _ROOT_SPREAD)
    radial_push = radial * (2.0 * change[0] * per_width + radial * at.per_radius)
    swirl, change = _with_differences(grid, at, _ROOT_SPREAD + 1)
    swirl_push = 2.0 * swirl * change[1] * per_arc
    axial, change = _with_differences(grid, at, _ROOT_SPREAD + 2)
    gradient = change[2] * grid.layers[at.layer, 1] - at.eta * at.wall_slope * change[0] * per_width
    spread = radial * radial, swirl * swirl, axial * axial
    return spread, (radial_push, swirl_push, 2.0 * axial * gradient)
