"""A hexahedral mesh of the electro-cyclone: one cross-section, stacked and scaled to the wall.

The section has a square block of cells mapped onto a small disc round the axis, and rings
outside it. Rings end on the bore and on the outside of the vortex finder, and cells thin out
towards every wall. Radii are fractions η = r / R(z) of the outer wall's radius.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import brentq

from swirlbook.electrocyclone.geometry import Geometry

# Sizes on the coarse mesh, in diameters of the vortex finder's outside, which no design changes.
_WALL_CELL = 0.5 / 34
_CORE_FRACTION = 0.55  # of the bore's radius


@dataclass(frozen=True)
class Mesh:
    """The mesh of a geometry; `refinement` multiplies the cells along every direction.

    Cells are numbered layer by layer from the apex up; in a layer the core comes first, then
    ring after ring. The vortex finder's solid is left out.

    >>> from swirlbook.electrocyclone.geometry import GEOMETRIES
    >>> Mesh(GEOMETRIES["G1"], 2.0).cell_count > 400_000
    True
    """

    geometry: Geometry
    refinement: float

    @cached_property
    def theta(self) -> np.ndarray:
        """Angles of the radial mesh lines from 0 up to 2π, rad; two of them bound the inlet."""
        count = 4 * round(8 * self.refinement)
        window = self.geometry.inlet_angle
        across = max(2, round(count * window / (2 * math.pi)))
        rest = np.linspace(0, 2 * math.pi - window, count - across + 1)
        return np.concatenate([rest, np.linspace(rest[-1], 2 * math.pi, across + 1)[1:]])

    @cached_property
    def eta(self) -> np.ndarray:
        """Radii of the circles between rings, from the core's edge to 1."""
        shape = self.geometry
        bore, finder = shape.finder_inner_radius, shape.finder_outer_radius
        radii = self._divide(
            _CORE_FRACTION * bore,
            [(bore, 1.8, 1.1, 1.35), (finder, 1.6, 1.6, 2.8), (shape.body_radius, 1.0, 1.0, None)],
        )
        return radii / shape.body_radius

    @cached_property
    def z(self) -> np.ndarray:
        """Heights of the planes between layers, from the apex to the roof, m."""
        shape = self.geometry
        return self._divide(
            shape.apex_z,
            [
                (-shape.cone_length, 5.0, 5.0, 5.0),
                (0.0, 6.0, 9.0, 10.6),
                (shape.finder_tip_z, 9.0, 1.5, 5.5),
                (shape.roof_z - shape.inlet_height, 1.8, 3.6, 4.0),
                (shape.roof_z, 3.6, 1.4, 3.4),
            ],
        )

    @property
    def sectors(self) -> int:
        """Cells round each ring."""
        return len(self.theta) - 1

    @property
    def core_cells(self) -> int:
        """Cells of a section that lie in the core."""
        return (self.sectors // 4) ** 2

    @cached_property
    def is_gas(self) -> np.ndarray:
        """Which cells of the full stack, shape (layers, section), lie outside the solid."""
        shape = self.geometry
        radius = midpoints(self.eta) * shape.body_radius
        ring = (radius > shape.finder_inner_radius) & (radius < shape.finder_outer_radius)
        section = np.concatenate([np.zeros(self.core_cells, bool), ring.repeat(self.sectors)])
        return ~np.outer(midpoints(self.z) > shape.finder_tip_z, section)

    @property
    def cell_count(self) -> int:
        """Cells in the mesh."""
        return int(self.is_gas.sum())

    @cached_property
    def section(self) -> tuple[np.ndarray, np.ndarray]:
        """The section's points as complex numbers η exp(iθ), and four of them for each cell."""
        side = self.sectors // 4
        circles = np.outer(self.eta, np.exp(1j * self.theta[:-1]))
        on_circles = np.arange(circles.size).reshape(circles.shape)
        following = np.roll(on_circles, -1, axis=1)
        rings = np.stack([on_circles[:-1], on_circles[1:], following[1:], following[:-1]], -1)

        block = np.empty((side + 1, side + 1), int)
        step = np.arange(side + 1)
        block[:, 0], block[-1, :] = step, side + step
        block[::-1, -1], block[0, ::-1] = 2 * side + step, (3 * side + step) % self.sectors
        block[1:-1, 1:-1] = circles.size + np.arange((side - 1) ** 2).reshape(side - 1, side - 1)
        core = np.stack([block[:-1, :-1], block[1:, :-1], block[1:, 1:], block[:-1, 1:]], -1)
        sides = (circles[0][edge] for edge in (block[:, 0], block[:, -1], block[0], block[-1]))
        inside = _coons_patch(*sides)[1:-1, 1:-1]
        points = np.concatenate([circles.ravel(), inside.ravel()])
        return points, np.concatenate([core.reshape(-1, 4), rings.reshape(-1, 4)])

    @cached_property
    def section_centres(self) -> np.ndarray:
        """Centres of the section's cells as η exp(iθ). Rings are taken as truly round."""
        points, cells = self.section
        rings = np.outer(midpoints(self.eta), np.exp(1j * midpoints(self.theta)))
        return np.concatenate([points[cells[: self.core_cells]].mean(axis=1), rings.ravel()])

    def hexahedra(self) -> tuple[np.ndarray, np.ndarray]:
        """Points (m) of the whole stack, and the eight corners of each gas cell."""
        points, cells = self.section
        plane = np.outer(self.geometry.wall_radius(self.z), points)
        heights = np.broadcast_to(self.z[:, None], plane.shape)
        below = cells + len(points) * np.arange(len(self.z) - 1)[:, None, None]
        corners = np.concatenate([below, below + len(points)], axis=-1)
        return np.stack([plane.real, plane.imag, heights], -1).reshape(-1, 3), corners[self.is_gas]

    def name_patches(self, corners: np.ndarray) -> np.ndarray:
        """The patch of each boundary face, from its corners, shape (faces, 4, 3)."""
        shape = self.geometry
        x, y, z = corners.mean(axis=1).T
        radius = np.hypot(corners[..., 0], corners[..., 1]).mean(axis=1)
        angle = np.arctan2(y, x)

        def at(values: np.ndarray, place: float) -> np.ndarray:
            return np.abs(values - place) < 1e-9 * shape.body_diameter

        window = (
            (z > shape.roof_z - shape.inlet_height) & (angle < 0) & (angle > -shape.inlet_angle)
        )
        patches = {
            "inlet": at(radius, shape.body_radius) & window,
            "outlet": at(z, shape.roof_z) & (radius < shape.finder_inner_radius),
            "apex": at(z, shape.apex_z),
            "inner_wall": at(radius, shape.finder_outer_radius) & (z > shape.finder_tip_z),
            "finder_bore": at(radius, shape.finder_inner_radius) & (z > shape.finder_tip_z),
            "finder_tip": at(z, shape.finder_tip_z) & (radius < shape.finder_outer_radius),
        }
        return np.select(list(patches.values()), list(patches), "outer_wall")

    def _divide(
        self, start: float, spans: list[tuple[float, float, float, float | None]]
    ) -> np.ndarray:
        """Mesh lines through spans (end; first, last and mean size in wall cells)."""
        wall_cell = _WALL_CELL * self.geometry.finder_outer_diameter
        lines = [np.array([start])]
        for end, first, last, mean in spans:
            length = (end - start) / wall_cell
            # The annulus gains cells slowly with its width, as only its middle widens.
            coarse = max(2, round(length / mean if mean else 3 * math.sqrt(length)))
            count = max(2, round(coarse * self.refinement))
            # Slopes at the very ends, a little under the end cells' own sizes.
            slopes = 0.8 * coarse / length * np.array([first, last])
            lines.append(start + (end - start) * _stretch(count, *slopes)[1:])
            lines[-1][-1] = start = end
        return np.concatenate(lines)


def midpoints(lines: np.ndarray) -> np.ndarray:
    """The points halfway between neighbouring mesh lines."""
    return (lines[1:] + lines[:-1]) / 2


def _stretch(count: int, first_slope: float, last_slope: float) -> np.ndarray:
    """Two-sided tanh stretching of 0 to 1; one curve for every count keeps meshes similar."""
    uniform = np.linspace(0, 1, count + 1)
    crowding = 1 / math.sqrt(first_slope * last_slope)
    if crowding > 1.001:
        delta = brentq(lambda d: math.sinh(d) / d - crowding, 1e-3, 50)
        uniform = 0.5 + np.tanh(delta * (uniform - 0.5)) / (2 * math.tanh(delta / 2))
    skew = math.sqrt(last_slope / first_slope)
    return uniform / (skew + (1 - skew) * uniform)


def _coons_patch(
    south: np.ndarray, north: np.ndarray, west: np.ndarray, east: np.ndarray
) -> np.ndarray:
    """Fill a four-sided block by blending its sides."""
    v = np.linspace(0, 1, len(south))
    u = v[:, None]
    blend = (1 - v) * south[:, None] + v * north[:, None] + (1 - u) * west + u * east
    corners = (1 - v) * ((1 - u) * south[0] + u * south[-1]) + v * (
        (1 - u) * north[0] + u * north[-1]
    )
    return blend - corners
