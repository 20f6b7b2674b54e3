"""Compiled loops over faces and cells: the transport matrix and its smoother.

A matrix is its `diagonal` and the non-negative `links` to the four cells of ``Mesh.stencil``:
diagonal φ − Σ links φ_neighbour = right. The loops allocate nothing, which halves their compiling.
"""

import numpy as np

from swirlbook.compiled import compiled
from swirlbook.flow.mesh import Faces


@compiled(_nrt=False, fastmath={"contract"})
def add_transport(
    faces: Faces,
    flux: np.ndarray,
    diffusivity: np.ndarray,
    values: np.ndarray,
    slope: np.ndarray,
    positive: bool,
    matrix: tuple[np.ndarray, np.ndarray, np.ndarray],
) -> None:
    """Add convection and diffusion across inner faces to the `matrix` (diagonal, links, right).

    The matrix holds upwind convection and orthogonal diffusion. The right side holds van
    Albada's limited correction to second order and the non-orthogonal part of diffusion.
    A `positive` quantity leaves a cell at no more than twice the cell's value, so that the
    correction cannot empty a cell beside a wall, whose gradient is one-sided.
    """
    diagonal, links, right = matrix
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


@compiled(_nrt=False, fastmath={"contract"})
def smooth(
    stencil: np.ndarray,
    diagonal: np.ndarray,
    links: np.ndarray,
    right: np.ndarray,
    values: np.ndarray,
    sweeps: int,
    work: np.ndarray,
) -> None:
    """Improve `values` by `sweeps` steps of incomplete LU iteration.

    `work` is three rows of zeros. The last receives each cell's residual before the first step.
    On these matrices the splitting is regular, so positive data give positive values.
    """
    count, inverse, step = values.size, work[0], work[1]
    # A cell's inner and outer neighbours, if linked, are the cells just before and after it.
    last = outward = 0.0
    for cell in range(count):
        above = stencil[cell, 0]
        pivot = diagonal[cell] - links[cell, 0] * links[above, 2] * inverse[above]
        last = inverse[cell] = 1.0 / (pivot - links[cell, 1] * outward * last)
        outward = links[cell, 3]
    for sweep in range(sweeps):
        for cell in range(count):
            total = right[cell] - diagonal[cell] * values[cell]
            for side in range(4):
                total += links[cell, side] * values[stencil[cell, side]]
            if sweep == 0:
                work[2, cell] = total
            total = (total + links[cell, 0] * step[stencil[cell, 0]]) * inverse[cell]
            last = step[cell] = total + links[cell, 1] * inverse[cell] * last
        for back in range(count):
            at = np.uint64(count - 1 - back)  # unsigned, so that no index is checked for wrapping
            total = step[at] + links[at, 2] * inverse[at] * step[stencil[at, 2]]
            last = step[at] = total + links[at, 3] * inverse[at] * last
            values[at] += last
