"""One step of a parcel's motion through the gas and its eddies, in compiled code.

An eddy is a random velocity in units of the local spread σ = √(2k/3). It ages at the local rate,
and drifts by ∇σ as it does. Without that drift a random walk gathers fine particles wherever the
gas is calm, above all at walls; with it, evenly mixed tracers stay evenly mixed.
"""

import math
from typing import NamedTuple

import numpy as np

from swirlbook.compiled import kernel
from swirlbook.dryer.parcel_walls import AIRBORNE, OUTLET, Walls, meet, mirror
from swirlbook.particles.eddies import eddy_lifetime, eddy_velocity, interaction_time
from swirlbook.particles.motion import (
    drag_factor,
    exponential_step,
    relaxation_time,
)

# Thin cells run the chamber's whole length, but the jet that needs them widens with depth.
_THINNEST = 0.01  # of the depth: no step is cut to a cell thinner than this


class Motion(NamedTuple):
    """A parcel's place, m, and velocity, m/s."""

    z: float
    r: float
    axial: float
    radial: float
    swirl: float


class Eddy(NamedTuple):
    """An eddy's velocity over σ, and the share of a lifetime for which the parcel stays in it."""

    axial: float
    radial: float
    swirl: float
    left: float


class LocalGas(NamedTuple):
    """The gas at a parcel, and the cell that holds it."""

    row: int
    column: int
    height: float
    width: float
    axial: float
    radial: float
    swirl: float
    temperature: float
    vapour: float
    density: float
    viscosity: float
    energy: float
    dissipation: float
    energy_slope: tuple[float, float]


class Move(NamedTuple):
    """A straight step, in the directions that held at its start. `aside` is along the swirl."""

    motion: Motion
    aside: float
    eddy: Eddy
    span: float
    slip: float
    relaxation: float
    fraction: float


@kernel
def _find(faces: np.ndarray, position: float, cell: int) -> tuple[int, int, int, float, float]:
    # The cell, searched from the last one; the centres on either side; the second one's weight,
    # and the inverse of the distance between them.
    while cell > 0 and position < faces[cell]:
        cell -= 1
    while cell < faces.size - 2 and position >= faces[cell + 1]:
        cell += 1
    low = cell - 1 if 2.0 * position < faces[cell] + faces[cell + 1] else cell
    if low < 0 or low == faces.size - 2:
        return cell, cell, cell, 0.0, 0.0
    inverse = 2.0 / (faces[low + 2] - faces[low])
    return cell, low, low + 1, (position - 0.5 * (faces[low] + faces[low + 1])) * inverse, inverse


@kernel
def _sample(
    values: np.ndarray, along: tuple, across: tuple, field: int
) -> tuple[float, tuple[float, float]]:
    # A field's bilinear value and gradient.
    _, above, below, down, per_height = along
    _, inner, outer, out, per_width = across
    upper = values[above, outer, field] - values[above, inner, field]
    lower = values[below, outer, field] - values[below, inner, field]
    first = values[above, inner, field] + out * upper
    rise = values[below, inner, field] + out * lower - first
    return first + down * rise, (rise * per_height, (upper + down * (lower - upper)) * per_width)


@kernel
def gas_at(
    z_faces: np.ndarray,
    r_faces: np.ndarray,
    values: np.ndarray,
    motion: Motion,
    row: int,
    column: int,
    first_row: int,
) -> LocalGas:
    """The gas at a parcel, whose cell is searched from the last `row` and `column`.

    The rows of the parcel's sector begin at `first_row` of the `values`, which hold the density
    and the viscosity after the solved fields.
    """
    row, above, below, down, per_height = _find(z_faces, motion.z, row)
    along = row, first_row + above, first_row + below, down, per_height
    across = _find(r_faces, motion.r, column)
    column = across[0]
    off_axis, thinnest = min(2.0 * motion.r / r_faces[1], 1.0), _THINNEST * motion.z
    energy, energy_slope = _sample(values, along, across, 5)
    return LocalGas(
        row,
        column,
        max(z_faces[row + 1] - z_faces[row], thinnest),
        max(r_faces[column + 1] - r_faces[column], thinnest),
        _sample(values, along, across, 0)[0],
        _sample(values, along, across, 1)[0] * off_axis,
        _sample(values, along, across, 2)[0] * off_axis,
        _sample(values, along, across, 3)[0],
        _sample(values, along, across, 4)[0],
        _sample(values, along, across, 7)[0],
        _sample(values, along, across, 8)[0],
        energy,
        _sample(values, along, across, 6)[0],
        energy_slope,
    )


@kernel
def without_slip(gas: LocalGas, motion: Motion, walls: Walls) -> LocalGas:
    """The gas, with its mean velocity falling to none on the cylinder and the cone.

    :func:`gas_at` holds the last cell's velocity right up to the wall. Where that gas is calm and
    rises, it can carry a particle against the wall for ever.
    """
    slope = (walls.radius - walls.outlet_radius) / (walls.cone_bottom - walls.cone_top)
    radius = max(walls.radius - slope * max(motion.z - walls.cone_top, 0.0), walls.outlet_radius)
    kept = min(max((radius - motion.r) / gas.width, 0.0), 1.0)
    fields = gas[:4] + (kept * gas.axial, kept * gas.radial, kept * gas.swirl) + gas[7:]  # noqa: RUF005
    return LocalGas(*fields)


@kernel
def _felt(gas: LocalGas, eddy: Eddy) -> tuple[float, float, float]:
    spread = math.sqrt(2.0 / 3.0 * gas.energy)
    return (
        gas.axial + spread * eddy.axial,
        gas.radial + spread * eddy.radial,
        gas.swirl + spread * eddy.swirl,
    )


@kernel
def _drag(
    felt: tuple, gas: LocalGas, motion: Motion, diameter: float, density: float
) -> tuple[float, float, float]:
    # The slip speed, its Reynolds number, and the relaxation time.
    axial, radial, swirl = felt[0] - motion.axial, felt[1] - motion.radial, felt[2] - motion.swirl
    slip = math.sqrt(axial * axial + radial * radial + swirl * swirl)
    reynolds = gas.density * slip * diameter / gas.viscosity
    return slip, reynolds, relaxation_time(diameter, density, gas.viscosity) / drag_factor(reynolds)


@kernel
def _life(gas: LocalGas, relaxation: float) -> tuple[float, float]:
    # An eddy's life, and the shortest stay in one that is worth a step.
    briefest = max(0.1 * relaxation, 1e-4)
    return max(eddy_lifetime(gas.energy, gas.dissipation), briefest), briefest


@kernel
def renewed(
    stream: np.uint64, gas: LocalGas, motion: Motion, diameter: float, density: float
) -> tuple[np.uint64, Eddy]:
    """The next state of a random stream, and a fresh eddy."""
    stream, axial, radial, swirl = eddy_velocity(stream, 1.5)
    felt = _felt(gas, Eddy(axial, radial, swirl, 0.0))
    slip, _, relaxation = _drag(felt, gas, motion, diameter, density)
    stay = interaction_time(gas.energy, gas.dissipation, relaxation, slip)
    life, briefest = _life(gas, relaxation)
    kept = 1.0
    if stay < briefest:  # merge eddies too brief to feel, keeping their diffusivity
        kept, stay = math.sqrt(stay / briefest), briefest
    return stream, Eddy(kept * axial, kept * radial, kept * swirl, stay / life)


@kernel
def advance(
    motion: Motion,
    eddy: Eddy,
    gas: LocalGas,
    diameter: float,
    density: float,
    courant: float,
    gravity: float,
) -> Move:
    """Move under drag and gravity across the share `courant` of a cell, or to the eddy's end."""
    felt = _felt(gas, eddy)
    slip, reynolds, relaxation = _drag(felt, gas, motion, diameter, density)
    life = _life(gas, relaxation)[0]
    crossing = max(abs(felt[0]), abs(motion.axial)) / gas.height
    crossing += max(abs(felt[1]), abs(motion.radial)) / gas.width
    crossing += abs(motion.swirl) / max(motion.r, gas.width)
    crossing += 4.0 * abs(gas.swirl) / motion.r  # a straight step would fling a tracer outward
    if reynolds > 1:
        crossing += 2.0 / relaxation  # the drag coefficient changes as the parcel slows
    span, left = courant / (crossing + 5.0), 0.0
    if span < eddy.left * life:
        left = eddy.left - span / life
    else:
        span = eddy.left * life
    fraction = 1.0 - math.exp(-span / relaxation)  # faster than expm1, and no step is that short
    falling = felt[0] + gravity * relaxation
    down, axial = exponential_step(motion.axial, falling, relaxation, span, fraction)
    out, radial = exponential_step(motion.radial, felt[1], relaxation, span, fraction)
    aside, swirl = exponential_step(motion.swirl, felt[2], relaxation, span, fraction)
    # ∇σ = ∇k/√(6k). A heavy particle does not follow the gas along it.
    drift = span / math.sqrt(6.0 * gas.energy + 1e-30) * life / (life + 2.0 * relaxation)
    slope = gas.energy_slope
    eddy = Eddy(eddy.axial + drift * slope[0], eddy.radial + drift * slope[1], eddy.swirl, left)
    moved = Motion(motion.z + down, motion.r + out, axial, radial, swirl)
    return Move(moved, aside, eddy, span, slip, relaxation, fraction)


@kernel
def turned(move: Move) -> tuple[Motion, Eddy]:
    """The parcel and its eddy after a move, in the radial and swirl directions of its new place."""
    (z, out, axial, radial, swirl), eddy = move.motion, move.eddy
    r = max(math.sqrt(out * out + move.aside * move.aside), 1e-12)
    cosine, sine = out / r, move.aside / r
    motion = Motion(z, r, axial, cosine * radial + sine * swirl, cosine * swirl - sine * radial)
    radial, swirl = eddy.radial, eddy.swirl
    return motion, Eddy(
        eddy.axial, cosine * radial + sine * swirl, cosine * swirl - sine * radial, eddy.left
    )


@kernel
def rebound(
    before: Motion, after: Motion, eddy: Eddy, walls: Walls, wet: bool
) -> tuple[Motion, Eddy, int]:
    """The parcel, its eddy and its fate, once any wall that the step crossed has acted."""
    wall, depth, normal_z, normal_r, sticky = meet(after.z, after.r, before.z, before.r, walls)
    if wall == AIRBORNE:
        return after, eddy, AIRBORNE
    if wall == OUTLET or (sticky and wet):
        z, r = after.z - depth * normal_z, after.r - depth * normal_r
        return Motion(z, r, after.axial, after.radial, after.swirl), eddy, wall
    z, r = after.z - 2 * depth * normal_z, abs(after.r - 2 * depth * normal_r)
    if meet(z, r, before.z, before.r, walls)[0] != AIRBORNE:  # a corner: stay put
        z, r = before.z, before.r
    axial, radial = mirror(after.axial, after.radial, normal_z, normal_r)
    motion = Motion(z, r, axial, radial, after.swirl)
    axial, radial = mirror(eddy.axial, eddy.radial, normal_z, normal_r)
    return motion, Eddy(axial, radial, eddy.swirl, eddy.left), AIRBORNE
