"""A rectilinear mesh of rings about an axis, whose cones run along cell diagonals.

Each rectangle of the (z, r) grid is solid, fluid, or halved by the diagonal that leaves its
corner of least z and r in the fluid. A cone that narrows with z is therefore exact, nearly all
faces are orthogonal, and two one-dimensional searches locate a point.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage
from scipy.interpolate import RegularGridInterpolator

from swirlbook.validation import require

SOLID, FLUID, HALF = 0, 1, 2


class Faces(NamedTuple):
    """The faces between two cells. Vectors are (z, r) and point from owner to neighbour."""

    owner: np.ndarray
    neighbour: np.ndarray
    direction: np.ndarray  # the normal: 0 along z, 1 along r
    radius: np.ndarray
    area: np.ndarray
    offset: np.ndarray  # between the two centroids
    distance: np.ndarray  # the offset's normal part
    weight: np.ndarray  # the neighbour's share in linear interpolation
    owner_fit: np.ndarray  # what a unit difference across the face adds to the owner's gradient
    neighbour_fit: np.ndarray


class Boundary(NamedTuple):
    """The faces on the edge of the fluid. Vectors are (z, r) and point outward."""

    owner: np.ndarray
    centre: np.ndarray
    normal: np.ndarray
    area: np.ndarray
    distance: np.ndarray  # from the owner's centroid, along the normal
    fit: np.ndarray


class Mesh:
    """Cells, faces and named boundary patches of an axisymmetric region.

    Parameters
    ----------
    z_faces
        Increasing grid lines along the axis, m.
    r_faces
        Increasing radii of the grid lines, m.
    name_patch
        Gives the patch name of the boundary face centred on (z, r). Faces on r = 0 are always
        the patch ``"axis"``.
    fill
        `SOLID`, `FLUID` or `HALF` for each rectangle, indexed [z, r]. All fluid by default.

    Examples
    --------
    >>> cone = Mesh([0.0, 3.0], [0.0, 1.0], lambda z, r: "wall", fill=[[HALF]])
    >>> round(float(cone.volume.sum()), 5)
    3.14159
    """

    def __init__(
        self,
        z_faces: ArrayLike,
        r_faces: ArrayLike,
        name_patch: Callable[[float, float], str],
        *,
        fill: ArrayLike = FLUID,
    ) -> None:
        self.z_faces, self.r_faces = np.array(z_faces, float), np.array(r_faces, float)
        heights, widths = np.diff(self.z_faces), np.diff(self.r_faces)
        require(heights > 0, "z_faces must increase")
        require(widths > 0, "r_faces must increase")
        require(self.r_faces[0] >= 0, "r_faces must not be negative")
        self.z_centres = self.z_faces[:-1] + heights / 2
        self.r_centres = self.r_faces[:-1] + widths / 2
        self.fill = np.broadcast_to(fill, (heights.size, widths.size)).astype(np.int8)
        row, column = np.nonzero(self.fill)
        require(row.size > 0, "the mesh holds no fluid")
        self.cell_count = row.size
        self.index = np.full(self.fill.shape, -1)
        self.index[row, column] = np.arange(row.size)
        half = self.fill[row, column] == HALF
        self.z = self.z_faces[row] + heights[row] / np.where(half, 3, 2)
        self.r = self.r_faces[column] + widths[column] / np.where(half, 3, 2)
        self.volume = 2 * np.pi * self.r * heights[row] * widths[column] / np.where(half, 2, 1)
        self._connect(row, column, half)
        names = np.array([name_patch(z, r) if r > 0 else "axis" for z, r in self.boundary.centre])
        #: The boundary faces of each patch.
        self.patches = {str(name): np.flatnonzero(names == name) for name in np.unique(names)}

    @property
    def wall_radius(self) -> np.ndarray:
        """The outermost radius of the fluid on each of `z_faces`, m."""
        top = np.where(self.fill > SOLID, self.r_faces[1:], 0).max(axis=1)
        bottom = np.where(self.fill[-1] == FLUID, self.r_faces[1:], 0).max()
        return np.append(top, bottom)

    def locate(self, z: ArrayLike, r: ArrayLike) -> np.ndarray:
        """The cell that holds each point, or −1 outside the fluid."""
        z, r = np.broadcast_arrays(np.asarray(z, float), np.asarray(r, float))
        row = np.searchsorted(self.z_faces[1:-1], z, side="right")
        column = np.searchsorted(self.r_faces[1:-1], r, side="right")
        down = (z - self.z_faces[row]) / np.diff(self.z_faces)[row]
        out = (r - self.r_faces[column]) / np.diff(self.r_faces)[column]
        reach = np.where(self.fill[row, column] == HALF, down + out, np.maximum(down, out))
        inside = (down >= 0) & (out >= 0) & (reach <= 1 + 1e-9)
        return np.where(inside, self.index[row, column], -1)

    def to_grid(self, values: np.ndarray, *, extend: bool = False) -> np.ndarray:
        """Cell values as a [z, r] array. Solids hold NaN, or with `extend` the nearest value."""
        if not extend:
            return np.where(self.index >= 0, values[self.index], np.nan)
        nearest = ndimage.distance_transform_edt(
            self.index < 0, return_distances=False, return_indices=True
        )
        return values[self.index[tuple(nearest)]]

    def interpolate(
        self, values: np.ndarray, z: ArrayLike, r: ArrayLike, *, odd: bool = False
    ) -> np.ndarray:
        """Cell values at points, bilinear between centres and constant beyond the last one.

        An `odd` quantity, such as radial or swirl velocity, falls to zero on the axis.
        """
        grid, radii = self.to_grid(values, extend=True), self.r_centres
        if odd and self.r_faces[0] == 0:
            grid, radii = np.pad(grid, ((0, 0), (1, 0))), np.append(0.0, radii)
        points = np.broadcast_arrays(
            np.clip(z, self.z_centres[0], self.z_centres[-1]), np.clip(r, radii[0], radii[-1])
        )
        return RegularGridInterpolator((self.z_centres, radii), grid, bounds_error=False)(
            tuple(points)
        )

    def _connect(self, row: np.ndarray, column: np.ndarray, half: np.ndarray) -> None:
        """Build `faces`, `boundary` and `stencil` from the five sides that a cell can have."""
        z, r = self.z_faces[row], self.r_faces[column]
        height, width = np.diff(self.z_faces)[row], np.diff(self.r_faces)[column]
        slant, zero = np.hypot(height, width), np.zeros_like(z)
        whole = np.pad(
            np.where(self.fill == FLUID, self.index, -1), 1, constant_values=-1
        )  # a halved cell has no side at its greater z or r
        index = np.pad(self.index, 1, constant_values=-1)
        # Sides: lesser z, lesser r, greater z, greater r, diagonal.
        other = np.stack(
            [
                whole[row, column + 1],
                whole[row + 1, column],
                np.where(half, -1, index[row + 2, column + 1]),
                np.where(half, -1, index[row + 1, column + 2]),
                np.full(row.size, -1),
            ]
        )
        exists = np.stack([zero == 0, zero == 0, ~half, ~half, half])
        length = np.stack([width, height, width, height, slant])
        centre = np.stack(
            [
                z + height * np.array([[0], [0.5], [1], [0.5], [0.5]]),
                r + width * np.array([[0.5], [0], [0.5], [1], [0.5]]),
            ],
            axis=-1,
        )
        normal = np.zeros((5, row.size, 2))
        normal[:4] = np.array([[-1, 0], [0, -1], [1, 0], [0, 1]])[:, None]
        normal[4] = np.column_stack([width, height]) / slant[:, None]
        centroid = np.column_stack([self.z, self.r])
        gap = ((centre - centroid) * normal).sum(axis=-1)
        offset = np.where(
            other[..., None] >= 0, centroid[other] - centroid, gap[..., None] * normal
        )
        distance = (offset * normal).sum(axis=-1)
        # Weighted least squares: exact for linear fields, and Gauss's theorem on rectangles.
        with np.errstate(divide="ignore", invalid="ignore"):
            importance = np.where(exists, length * gap / distance / (offset**2).sum(axis=-1), 0)
        moment = np.einsum("sc,sci,scj->cij", importance, offset, offset)
        fit = np.einsum("cij,sc,scj->sci", np.linalg.inv(moment), importance, offset)
        area = 2 * np.pi * centre[..., 1] * length

        owner, direction = np.nonzero(other[2:4].T >= 0)
        inner = (direction + 2, owner)
        neighbour = other[inner]
        self.faces = Faces(
            owner.astype(np.uint32),
            neighbour.astype(np.uint32),
            direction.astype(np.uint32),
            centre[inner][:, 1].copy(),
            area[inner],
            offset[inner],
            distance[inner],
            gap[inner] / distance[inner],
            fit[inner],
            -fit[direction, neighbour],
        )
        edge = np.nonzero(exists & (other < 0))
        self.boundary = Boundary(
            edge[1].copy(), centre[edge], normal[edge], area[edge], gap[edge], fit[edge]
        )
        #: Each cell's four neighbours in the order of the sides; itself where there is none.
        self.stencil = np.ascontiguousarray(
            np.where(other[:4] >= 0, other[:4], np.arange(row.size)).T, dtype=np.uint32
        )


def graded_lines(breaks: Sequence[float], size: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """Grid lines through all `breaks` (m), about ``size(position)`` apart.

    >>> graded_lines([0.0, 1.0, 1.5], lambda x: 0.5 + 0 * x)
    array([0. , 0.5, 1. , 1.5])
    """
    lines = [np.array([min(breaks)])]
    for start, end in pairwise(sorted(breaks)):
        if end - start < 1e-9:
            continue
        positions = np.linspace(start, end, 401)
        sizes = size((positions[1:] + positions[:-1]) / 2)
        cells = np.append(0, np.cumsum(np.diff(positions) / sizes))
        count = max(1, int(cells[-1] + 0.501))  # off the half, where round-off would decide
        lines.append(np.interp(np.linspace(0, cells[-1], count + 1)[1:], cells, positions))
    return np.concatenate(lines)
