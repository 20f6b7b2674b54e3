"""Compiled loops over faces and cells: gradients, the transport matrix and its smoother.

A matrix is its `diagonal` and the non-negative `links` to the four cells of ``Mesh.stencil``:
diagonal φ − Σ links φ_neighbour = right.
"""

import numpy as np

from swirlbook.compiled import compiled
from swirlbook.flow.mesh import Faces


@compiled
def on_faces(faces: Faces, values: np.ndarray) -> np.ndarray:
    """Cell values interpolated linearly to the faces."""
    result = np.empty(faces.owner.size)
    for face in range(result.size):
        own = values[faces.owner[face]]
        result[face] = own + faces.weight[face] * (values[faces.neighbour[face]] - own)
    return result


@compiled
def normal_on_faces(faces: Faces, vectors: np.ndarray) -> np.ndarray:
    """The normal part of cell vectors [component, cell], interpolated to the faces."""
    result = np.empty(faces.owner.size)
    for face in range(result.size):
        normal = faces.direction[face]
        own, other = vectors[normal, faces.owner[face]], vectors[normal, faces.neighbour[face]]
        result[face] = own + faces.weight[face] * (other - own)
    return result


@compiled
def excess_rise(faces: Faces, values: np.ndarray, slope: np.ndarray) -> np.ndarray:
    """The rise of `values` across each face, less what the cell vectors `slope` account for."""
    result = np.empty(faces.owner.size)
    for face in range(result.size):
        own, other, weight = faces.owner[face], faces.neighbour[face], faces.weight[face]
        rise = values[other] - values[own]
        for axis in range(2):
            mean = slope[axis, own] + weight * (slope[axis, other] - slope[axis, own])
            rise -= mean * faces.offset[face, axis]
        result[face] = rise
    return result


@compiled
def fit_slope(
    faces: Faces,
    rise: np.ndarray,
    edge_owner: np.ndarray,
    edge_fit: np.ndarray,
    edge_rise: np.ndarray,
    cell_count: int,
) -> np.ndarray:
    """The gradient [component, cell] that best fits the rises across inner and boundary faces."""
    slope = np.zeros((2, cell_count))
    for face in range(rise.size):
        for axis in range(2):
            slope[axis, faces.owner[face]] += faces.owner_fit[face, axis] * rise[face]
            slope[axis, faces.neighbour[face]] += faces.neighbour_fit[face, axis] * rise[face]
    for face in range(edge_rise.size):
        for axis in range(2):
            slope[axis, edge_owner[face]] += edge_fit[face, axis] * edge_rise[face]
    return slope


@compiled
def rise_across(faces: Faces, values: np.ndarray) -> np.ndarray:
    """The neighbour's value less the owner's."""
    result = np.empty(faces.owner.size)
    for face in range(result.size):
        result[face] = values[faces.neighbour[face]] - values[faces.owner[face]]
    return result


@compiled
def net_outflow(faces: Faces, flux: np.ndarray, cell_count: int) -> np.ndarray:
    """What leaves each cell through its inner faces."""
    result = np.zeros(cell_count)
    for face in range(flux.size):
        result[faces.owner[face]] += flux[face]
        result[faces.neighbour[face]] -= flux[face]
    return result


@compiled
def transport_matrix(
    faces: Faces,
    flux: np.ndarray,
    diffusivity: np.ndarray,
    values: np.ndarray,
    slope: np.ndarray,
    positive: bool,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Convection and diffusion across inner faces, as (diagonal, links, right).

    The matrix holds upwind convection and orthogonal diffusion. The right side holds van
    Albada's limited correction to second order and the non-orthogonal part of diffusion.
    A `positive` quantity leaves a cell at no more than twice the cell's value, so that the
    correction cannot empty a cell beside a wall, whose gradient is one-sided.
    """
    diagonal, right = np.zeros(values.size), np.zeros(values.size)
    links = np.zeros((values.size, 4))
    for face in range(flux.size):
        own, other, normal = faces.owner[face], faces.neighbour[face], faces.direction[face]
        weight, carried = faces.weight[face], flux[face]
        conductance = diffusivity[face] * faces.area[face] / faces.distance[face]
        forward, backward = conductance + max(carried, 0.0), conductance + max(-carried, 0.0)
        diagonal[own] += forward
        links[other, normal] = forward
        diagonal[other] += backward
        links[own, normal + 2] = backward

        upwind, share = (own, weight) if carried > 0 else (other, weight - 1.0)
        ahead = values[other] - values[own]
        along = slope[0, upwind] * faces.offset[face, 0] + slope[1, upwind] * faces.offset[face, 1]
        behind = 2.0 * along - ahead
        deferred = 0.0
        across = 1 - normal
        # A halved cell's gradient is mostly the wall's, so what leaves it stays first order.
        leaves_half = carried < 0 and faces.offset[face, across] != 0.0
        if ahead * behind > 0.0 and not leaves_half:
            limited = ahead * behind * (ahead + behind) / (ahead * ahead + behind * behind + 1e-300)
            deferred = carried * min(share * limited, values[upwind] if positive else np.inf)
        sideways = slope[across, own] + weight * (slope[across, other] - slope[across, own])
        deferred += conductance * sideways * faces.offset[face, across]
        right[own] -= deferred
        right[other] += deferred
    return diagonal, links, right


@compiled
def imbalance(
    stencil: np.ndarray,
    diagonal: np.ndarray,
    links: np.ndarray,
    right: np.ndarray,
    values: np.ndarray,
) -> np.ndarray:
    """The residual of each cell's equation."""
    result = np.empty(values.size)
    for cell in range(values.size):
        total = right[cell] - diagonal[cell] * values[cell]
        for side in range(4):
            total += links[cell, side] * values[stencil[cell, side]]
        result[cell] = total
    return result


@compiled(fastmath={"contract"})
def smooth(
    stencil: np.ndarray,
    diagonal: np.ndarray,
    links: np.ndarray,
    right: np.ndarray,
    start: np.ndarray,
    sweeps: int,
) -> np.ndarray:
    """Improve `start` by `sweeps` steps of incomplete LU iteration.

    On these matrices the splitting is regular, so positive data give positive values.
    """
    count = start.size
    inverse, step, values = np.zeros(count), np.zeros(count), start.copy()
    for cell in range(count):
        pivot = diagonal[cell]
        for side in range(2):
            other = stencil[cell, side]
            pivot -= links[cell, side] * links[other, side + 2] * inverse[other]
        inverse[cell] = 1.0 / pivot
    for _ in range(sweeps):
        for cell in range(count):
            above, inner = stencil[cell, 0], stencil[cell, 1]
            total = right[cell] - diagonal[cell] * values[cell]
            for side in range(4):
                total += links[cell, side] * values[stencil[cell, side]]
            total = (total + links[cell, 0] * step[above]) * inverse[cell]
            step[cell] = total + links[cell, 1] * inverse[cell] * step[inner]
        for cell in range(count - 1, -1, -1):
            below, outer = stencil[cell, 2], stencil[cell, 3]
            total = step[cell] + links[cell, 2] * inverse[cell] * step[below]
            step[cell] = total + links[cell, 3] * inverse[cell] * step[outer]
            values[cell] += step[cell]
    return values
