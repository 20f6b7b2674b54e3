"""Compiled look-ups in a flow grid. Vectors are tuples of (radial, swirl, axial) components."""

import math
from typing import NamedTuple

import numpy as np

from swirlbook.particles.tracking.flow_grid import FlowGrid
from swirlbook.particles.tracking.gather import rows, trilinear
from swirlbook.particles.tracking.lanes import (
    Lanes,
    any_lane,
    every,
    greater,
    inlined,
    lesser,
    where,
)

Vector = tuple[Lanes, Lanes, Lanes]


class Place(NamedTuple):
    """A point in the grid: its cell, how far into the cell it lies, and the local metric."""

    layer: Lanes
    ring: Lanes
    sector: Lanes
    up: Lanes
    out: Lanes
    around: Lanes
    eta: Lanes
    wall_radius: Lanes
    wall_slope: Lanes
    per_wall_radius: Lanes
    per_radius: Lanes
    per_height: Lanes  # one over the cell's
    per_ring: Lanes  # one over the cell's Δη
    tip: Lanes  # the height of the vortex finder's tip, in cells above this cell's floor


class Flow(NamedTuple):
    """The gas at a place. The last three are zero unless the Langevin model is used."""

    at: Place
    gas: Vector  # the mean velocity, m/s
    carried: Vector  # the same as rates of change of (η, θ, z)
    rate: Lanes  # one over the longest step, 1/s
    spread: Vector  # the r.m.s. velocities σ
    push: Vector  # the divergence of diag(σ)
    forgetting: Lanes  # 1/T


@inlined
def still() -> Vector:
    """The zero vector."""
    return every(0.0), every(0.0), every(0.0)


@inlined
def _interval(table: np.ndarray, value: Lanes, index: Lanes) -> tuple[Lanes, Lanes, tuple]:
    """The row at or below a value, searched from `index`; the share of the way on; and the row."""
    moved = False  # one move is always made, which is quicker than a branch that is hard to guess
    while True:
        row = rows(table, index, 0)
        share = (value - row[0]) * row[1]
        below, above = share < 0.0, share > 1.0 + 1e-9
        if moved and not any_lane(below | above):
            return index, share, row
        index, moved = index + where(above, 1.0, where(below, -1.0, 0.0)), True


@inlined
def _locate(grid: FlowGrid, position: Vector, layer: Lanes, ring: Lanes) -> Place:
    eta = lesser(greater(1e-6, position[0]), 1.0)
    z = lesser(greater(grid.layers[0, 0], position[2]), grid.layers[-1, 0])
    layer, up, (floor, per_height, radius, slope) = _interval(grid.layers, z, layer)
    ring, out, (_, per_ring, _, _) = _interval(grid.rings, eta, ring)
    sectors = grid.mean.shape[2] - 1
    turns = position[1] * (0.5 / math.pi)
    angle = greater(0.0, (turns - math.floor(turns)) * sectors)
    sector = lesser(math.floor(angle), sectors - 1)
    radius += slope * (z - floor)
    per_r, tip = 1.0 / (eta * radius), (grid.finder.tip_z - floor) * per_height
    metric = eta, radius, slope, eta * per_r, per_r, per_height, per_ring, tip
    return Place(layer, ring, sector, up, out, angle - sector, *metric)


@inlined
def _interpolate(table: np.ndarray, at: Place) -> tuple[tuple[Lanes, ...], ...]:
    node = (at.layer * table.shape[1] + at.ring) * table.shape[2] + at.sector
    return trilinear(table, node, (at.up, at.out, at.around))


@inlined
def _spline(line: Lanes, bow: Lanes, bow_change: Lanes, share: Lanes) -> Lanes:
    # The bow belongs to the cell, so it is taken back to the cell's first face.
    return line + share * (1.0 - share) * (bow - share * bow_change)


@inlined
def flow_at(grid: FlowGrid, position: Vector, layer: Lanes, ring: Lanes, langevin: bool) -> Flow:
    """The flow at (η, θ, z), or at the nearest place inside; the search starts at a known cell."""
    at = _locate(grid, position, layer, ring)
    value, up, out, around = _interpolate(grid.mean, at)
    radial = _spline(value[0], value[3], out[3], at.out)
    swirl = _spline(value[1], value[4], around[4], at.around)
    axial = _spline(value[2], value[5], up[5], at.up)
    per_volume = at.per_radius * at.per_wall_radius
    u_z = axial * per_volume
    gas = radial * at.per_radius + at.eta * at.wall_slope * u_z, swirl * at.per_wall_radius, u_z
    carried = radial * per_volume, swirl * per_volume, u_z
    if not langevin:
        return Flow(at, gas, carried, value[6], still(), still(), every(0.0))

    # √σ is what is interpolated, so σ falls as the square of the distance from a wall.
    root, up, out, around = _interpolate(grid.turbulence, at)
    spread = root[0] * root[0], root[1] * root[1], root[2] * root[2]
    per_width = at.per_ring * at.per_wall_radius
    per_arc = (grid.mean.shape[2] - 1) * (0.5 / math.pi) * at.per_radius
    upwards = up[2] * at.per_height - at.eta * at.wall_slope * out[2] * per_width
    push = (
        2.0 * root[0] * out[0] * per_width + (spread[0] - spread[1]) * at.per_radius,
        2.0 * root[1] * around[1] * per_arc,
        2.0 * root[2] * upwards,
    )
    return Flow(at, gas, carried, root[4], spread, push, root[3])


@inlined
def energy_and_dissipation(grid: FlowGrid, at: Place) -> tuple[Lanes, Lanes]:
    """k and ε, which keep the values of a wall's cell right up to the wall."""
    value = _interpolate(grid.turbulence, at)[0]
    return value[5], value[6]


@inlined
def blows_in(grid: FlowGrid, at: Place, lane: int) -> bool:
    """Whether the outer wall beside one lane's place is an inlet."""
    i, k, flux = int(at.layer[lane]), int(at.sector[lane]), grid.mean
    lower = flux[i, -1, k, 0] + flux[i, -1, k + 1, 0]
    return lower + flux[i + 1, -1, k, 0] + flux[i + 1, -1, k + 1, 0] < 0.0
