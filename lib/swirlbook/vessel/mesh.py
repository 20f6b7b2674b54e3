"""A hexahedral mesh of a cyclone: one cross-section, stacked and scaled to the wall, and a duct.

The section has a square block of cells mapped onto a small disc round the axis, and rings
outside it. Rings end on the bore and on the outside of the vortex finder. Radii are fractions
η = r / R(z) of the outer wall's radius. Round an air core the block is left out, and the rings
begin at the core's surface. In the cone they then crowd towards the wall.

The bore goes on above the roof as a pipe, and so does an open apex below the spigot. Each pipe
ends at a frictionless lid and discharges through a slot in its side. The pressure of a swirling
flow varies across a pipe but not round it, so only there is a uniform outlet pressure right.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from swirlbook.vessel.shape import Vessel

_CORE_FRACTION = 0.55  # of the bore's radius
# Cells of the coarse mesh, in body diameters.
_THINNEST_WALL_CELL, _THICKEST_WALL_CELL = 0.012, 0.04
_RING, _LAYER, _TIP_LAYER = 0.022, 0.11, 0.025
_GROWTH = 0.25  # of a cell's size, per distance from where the mesh is fine
# Lengths of a pipe and of its slot, in the pipe's diameters, and of the duct in its widths.
_PIPE, _SLOT, _DUCT = 2.0, 0.4, 2.0


@dataclass(frozen=True)
class Mesh:
    """The mesh of a geometry; `refinement` multiplies the cells along every direction.

    Cells are numbered layer by layer from the bottom up; in a layer the core comes first, then
    ring after ring. Solid parts are left out, and the inlet duct's cells come last.

    Parameters
    ----------
    geometry
        The vessel.
    refinement
        1 for the coarse mesh.
    least_wall_cell
        The thickness, m, that the cells on the walls keep however fine the mesh is.
    open_apex
        Whether a pipe leads away from the apex.
    air_core
        An air core's diameter over the body's, or zero without one.
    """

    geometry: Vessel
    refinement: float
    least_wall_cell: float = 0.0
    open_apex: bool = False
    air_core: float = 0.0

    @cached_property
    def wall_cell(self) -> float:
        """Thickness of the cells on the cylinder's wall, m."""
        diameter = self.geometry.body_diameter
        thinnest = _THINNEST_WALL_CELL * diameter / self.refinement
        return min(
            max(thinnest, self.least_wall_cell),
            _THICKEST_WALL_CELL * diameter,
            self.geometry.gap / 5,
        )

    @cached_property
    def window_sectors(self) -> int:
        """How many sectors, the last ones, open into the inlet duct."""
        return max(2, round(self.sectors * self.geometry.inlet_angle / (2 * math.pi)))

    @cached_property
    def theta(self) -> np.ndarray:
        """Angles of the radial mesh lines from 0 up to 2π, rad; two of them bound the inlet."""
        tongue, across = 2 * math.pi - self.geometry.inlet_angle, self.window_sectors
        rest = np.linspace(0, tongue, self.sectors - across + 1)
        return np.concatenate([rest, np.linspace(tongue, 2 * math.pi, across + 1)[1:]])

    @cached_property
    def eta(self) -> np.ndarray:
        """Radii of the circles between rings, from the core's edge to 1."""
        shape = self.geometry
        bore, finder, body = shape.finder_inner_radius, shape.finder_outer_radius, shape.body_radius
        air = self.air_core * body
        wall, in_bore = self.wall_cell, min(self.wall_cell, (bore - air) / 5)
        ring = _RING * shape.body_diameter
        inside = min(ring, bore / 9, (bore - air) / 5)
        annulus = min(ring, shape.gap / 8)
        spans = [
            self._divide([air or _CORE_FRACTION * bore, bore - in_bore], inside, {bore: in_bore}),
            self._divide([bore, finder], 1.5 * ring, {bore: in_bore, finder: wall}),
            self._divide([finder + wall, body - wall], annulus, {finder: wall, body: wall}),
        ]
        return np.concatenate([*spans, [body]]) / body

    @cached_property
    def z(self) -> np.ndarray:
        """Heights of the planes between layers, from the lowest to the top of the pipe, m."""
        shape = self.geometry
        diameter, bore, apex = shape.body_diameter, shape.finder_inner_diameter, shape.apex_diameter
        tip, roof = shape.finder_tip_z, shape.roof_z
        fine = {
            shape.apex_z: apex / 8,
            tip: min(_TIP_LAYER * diameter, bore / 12),
            roof - shape.inlet_height: shape.inlet_height / 8,
            roof - shape.inlet_height / 2: shape.inlet_height / 8,
            roof: self.wall_cell,
        }
        heights = [*shape.landmarks()[0], self.outlet_z, roof + (_PIPE + _SLOT) * bore]
        fine[heights[-1]] = fine[heights[-2]] = _SLOT * bore / 2
        if self.open_apex:
            heights += [shape.apex_z - apex / 2, shape.apex_z - (0.5 + _SLOT) * apex]
        # The tracker needs these planes exactly; any other gives way to one that is very close.
        planes = [shape.apex_z, tip, roof]
        for height in heights:
            if np.abs(np.subtract(planes, height)).min() > 1e-3 * diameter:
                planes.append(height)
        if roof - self.wall_cell > max(tip, roof - shape.inlet_height) + self.wall_cell:
            planes.append(roof - self.wall_cell)
        lines = self._divide(sorted(planes), _LAYER * diameter, fine)
        return lines[(lines <= roof - self.wall_cell) | (lines >= roof) | np.isin(lines, planes)]

    @property
    def outlet_z(self) -> float:
        """The height at which the overflow pipe's slot begins, m."""
        return self.geometry.roof_z + _PIPE * self.geometry.finder_inner_diameter

    @property
    def sectors(self) -> int:
        """Cells round each ring."""
        return 4 * round(8 * self.refinement)

    @property
    def core_cells(self) -> int:
        """Cells of a section that lie in the block round the axis."""
        return 0 if self.air_core else (self.sectors // 4) ** 2

    @cached_property
    def is_gas(self) -> np.ndarray:
        """Which cells of the full stack, shape (layers, section), lie outside the solid."""
        shape, z = self.geometry, midpoints(self.z)
        radius = np.abs(self.section_centres) * shape.body_radius
        beyond_bore = radius > shape.finder_inner_radius
        finder = np.outer(
            z > shape.finder_tip_z, beyond_bore & (radius < shape.finder_outer_radius)
        )
        return ~(finder | np.outer(z > shape.roof_z, beyond_bore))

    @cached_property
    def window_layers(self) -> np.ndarray:
        """The numbers of the layers that open into the inlet duct."""
        depth = self.geometry.roof_z - midpoints(self.z)
        return np.flatnonzero((depth > 0) & (depth < self.geometry.inlet_height))

    @property
    def duct_shape(self) -> tuple[int, int, int]:
        """The duct's cells in height, across it, and along it against the flow."""
        return len(self.window_layers), self.window_sectors, max(3, round(6 * self.refinement))

    @property
    def cell_count(self) -> int:
        """Cells in the mesh."""
        return int(self.is_gas.sum()) + math.prod(self.duct_shape)

    @cached_property
    def section(self) -> tuple[np.ndarray, np.ndarray]:
        """The section's points as complex numbers η exp(iθ), and four of them for each cell."""
        side = self.sectors // 4
        circles = np.outer(self.eta, np.exp(1j * self.theta[:-1]))
        on_circles = np.arange(circles.size).reshape(circles.shape)
        following = np.roll(on_circles, -1, axis=1)
        rings = np.stack([on_circles[:-1], on_circles[1:], following[1:], following[:-1]], -1)
        if self.air_core:
            return circles.ravel(), rings.reshape(-1, 4)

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

    def crowded(self, eta: np.ndarray, z: np.ndarray) -> np.ndarray:
        """The η at the heights `z` (m) of what lies at `eta` in the cylinder."""
        core, free = self.geometry.air_core_share(self.air_core, z), 1 - self.air_core
        # With this power the wall's cells keep their share of the radius.
        power = 1 + np.log(free / (1 - core)) / np.log((1 - self.eta[-2]) / free)
        return 1 - (1 - core) * ((1 - eta).clip(0) / free) ** power

    def ring_centres(self, z: np.ndarray) -> np.ndarray:
        """The η of each ring's middle at the heights `z` (m), shape (heights, rings)."""
        circles = self.crowded(self.eta, z[:, None])
        return (circles[:, 1:] + circles[:, :-1]) / 2

    def air_core_over_cells(self, z: np.ndarray) -> np.ndarray:
        """The air core's radius over that of the cells beside it, at the heights `z` (m)."""
        return self.geometry.air_core_share(self.air_core, z) / self.ring_centres(z)[:, 0]

    def hexahedra(self) -> tuple[np.ndarray, np.ndarray]:
        """Points (m), and the eight corners of each cell."""
        points, cells = self.section
        duct_points, duct_cells = self._duct_section(len(points))
        plane = np.outer(self.geometry.wall_radius(self.z), np.r_[points, duct_points])
        if self.air_core:
            plane[:, : len(points)] *= self.crowded(abs(points), self.z[:, None]) / abs(points)
        heights = np.broadcast_to(self.z[:, None], plane.shape)

        def stacked(quadrilaterals: np.ndarray) -> np.ndarray:
            below = quadrilaterals + plane.shape[1] * np.arange(len(self.z) - 1)[:, None, None]
            return np.concatenate([below, below + plane.shape[1]], axis=-1)

        duct = stacked(duct_cells)[self.window_layers].reshape(-1, 8)
        corners = np.concatenate([stacked(cells)[self.is_gas], duct])
        return np.stack([plane.real, plane.imag, heights], -1).reshape(-1, 3), corners

    def name_patches(self, corners: np.ndarray) -> np.ndarray:
        """The patch of each boundary face, from its corners, shape (faces, 4, 3)."""
        shape = self.geometry
        _, y, z = corners.mean(axis=1).T
        radii = np.hypot(corners[..., 0], corners[..., 1])
        radius, heights = radii.mean(axis=1), corners[..., 2]
        core = shape.air_core_share(self.air_core, heights) * shape.wall_radius(heights)
        slack = 1e-9 * shape.body_diameter

        def at(values: np.ndarray, place: float) -> np.ndarray:
            return np.abs(values - place) < slack

        bottom, top = self.z[[0, -1]]
        patches = {
            "air_core": at(radius, core.mean(axis=1)),
            "inlet": at(y, self._duct_end * shape.body_radius)
            & (radius > shape.body_radius + slack),
            "duct": radius > shape.body_radius + slack,
            "lids": at(z, top) | (at(z, bottom) & self.open_apex),
            "outlet": z > self.outlet_z,
            "apex": z < bottom + (_SLOT * shape.apex_diameter if self.open_apex else slack),
            "inner_wall": at(radius, shape.finder_outer_radius) & (z > shape.finder_tip_z),
            "finder_bore": at(radius, shape.finder_inner_radius) & (z > shape.finder_tip_z),
            "finder_tip": at(z, shape.finder_tip_z) & (radius < shape.finder_outer_radius),
        }
        return np.select(list(patches.values()), list(patches), "outer_wall")

    @property
    def _duct_end(self) -> float:
        """Where the duct begins, as y / R."""
        shape = self.geometry
        return -math.sin(shape.inlet_angle) - _DUCT * shape.inlet_width / shape.body_radius

    def _duct_section(self, first_point: int) -> tuple[np.ndarray, np.ndarray]:
        """The duct's own points in a plane, and four point numbers for each of its cells."""
        _, across, along = self.duct_shape
        sectors = np.arange(self.sectors - across, self.sectors + 1)
        window = np.exp(1j * self.theta[sectors])
        end = np.linspace(window[0].real, 1, across + 1) + 1j * self._duct_end
        points = window[:, None] + np.outer(end - window, np.linspace(0, 1, along + 1)[1:] ** 1.2)
        block = np.column_stack(
            [
                (len(self.eta) - 1) * self.sectors + sectors % self.sectors,
                first_point + np.arange(points.size).reshape(points.shape),
            ]
        )
        cells = np.stack([block[:-1, :-1], block[:-1, 1:], block[1:, 1:], block[1:, :-1]], -1)
        return points.ravel(), cells.reshape(-1, 4)

    def _divide(self, planes: list[float], largest: float, fine: dict[float, float]) -> np.ndarray:
        """Mesh lines through `planes`, with coarse cells of the sizes `fine` at its places."""
        lines = [np.array(planes[:1])]
        for start, end in pairwise(planes):
            x = np.linspace(start, end, 200)
            sizes = [size + _GROWTH * np.abs(x - place) for place, size in fine.items()]
            passed = np.r_[
                0, np.cumsum(np.diff(x) / midpoints(np.min(sizes, axis=0).clip(max=largest)))
            ]
            count = max(1, round(passed[-1] * self.refinement))
            lines.append(np.interp(np.linspace(0, passed[-1], count + 1)[1:], passed, x))
        return np.concatenate(lines)


def midpoints(lines: np.ndarray) -> np.ndarray:
    """The points halfway between neighbouring mesh lines."""
    return (lines[1:] + lines[:-1]) / 2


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
