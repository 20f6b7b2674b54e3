"""Turn the embedded solver's mesh about its axis: into a thin wedge, or into the whole chamber.

The whole chamber keeps the same rows and rings, so that only the third dimension differs. A
square block replaces the innermost rings, so that nothing stops flow across the axis.
"""

from functools import cached_property
from pathlib import Path

import numpy as np
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import KDTree

from swirlbook.flow.mesh import FLUID, HALF, Mesh
from swirlbook.validation import require
from swirltools.openfoam.polymesh import write_polymesh

_WEDGE_ANGLE = np.radians(2.0)
_BLENDING_RINGS = 3  # between the square and the first circle


class RevolvedMesh:
    """A plan of quadrilaterals, repeated on every row of `section`.

    `sectors` is 1 for a wedge, and otherwise a multiple of four. For each cell, `centres` holds
    (x, y, z) and `parent` a cell of the section in the same row and ring.
    """

    def __init__(self, section: Mesh, sectors: int) -> None:
        self.section, self.sectors = section, sectors
        self._core_rings = 0
        plan, quads, rings = self._wedge_plan() if sectors == 1 else self._whole_plan()
        self._plan_centres = plan[quads].mean(axis=1)
        self._rows, self._places = np.nonzero(section.fill[:, rings])
        self.parent = section.index[self._rows, rings[self._places]]
        self.points = np.column_stack(
            [np.tile(plan, (section.z_faces.size, 1)), np.repeat(section.z_faces, len(plan))]
        )
        upper = quads[self._places] + len(plan) * self._rows[:, None]
        lower = upper + len(plan)
        # A ring's corners run inner, outer, outer, inner. A halved cell becomes a prism.
        halved = section.fill[self._rows, rings[self._places]] == HALF
        lower[halved] = lower[halved][:, [0, 0, 3, 3]]
        self.hexahedra = np.hstack([upper, lower])
        flat = self._plan_centres[self._places]
        self.centres = np.column_stack([flat, section.z[self.parent]])
        ringed = rings[self._places] >= self._core_rings
        scale = section.r[self.parent] / np.hypot(*flat.T).clip(1e-12)
        self.centres[ringed, :2] *= scale[ringed, None]

    def write(self, folder: Path) -> None:
        """Write ``constant/polyMesh``, with the section's patches and a wedge's two sides."""
        types = {
            name: "patch" if name in ("inlet", "outlet") else "wall"
            for name in self.section.patches
            if name != "axis"
        }
        if self.sectors == 1:
            types |= {"front": "wedge", "back": "wedge"}
        write_polymesh(folder, self.points, self.hexahedra, types, self._name_patches)

    def to_section(self, values: np.ndarray) -> np.ndarray:
        """Scalar cell values as [cell of the section, sector]."""
        section, ringed = self.section, self.section.r_centres.size - self._core_rings
        plan = np.full((section.z_centres.size, len(self._plan_centres)), np.nan)
        plan[self._rows, self._places] = values
        polar = plan[:, -ringed * self.sectors :].reshape(len(plan), ringed, self.sectors)
        if self._core_rings:
            near = len(self._plan_centres) - (ringed - 1) * self.sectors
            targets = section.r_centres[: self._core_rings, None, None] * _unit(self.theta)
            core = LinearNDInterpolator(self._plan_centres[:near], plan[:, :near].T)(targets)
            polar = np.concatenate([core.transpose(2, 0, 1), polar], axis=1)
        return polar[section.index >= 0]

    def from_section(self, amounts: np.ndarray) -> np.ndarray:
        """Share amounts given as [cell of the section, sector] among the cells, keeping their sum.

        A wedge takes only its own share of the whole turn.
        """
        if self.sectors == 1:
            return amounts[:, 0] * np.tan(_WEDGE_ANGLE / 2) / np.pi
        section, core = self.section, self._core_rings
        polar = np.zeros((*section.index.shape, self.sectors))
        polar[section.index >= 0] = amounts
        ringed = polar[:, core:].reshape(len(polar), -1)
        plan = np.hstack([polar[:, :core].reshape(len(polar), -1) @ self._core_shares, ringed])
        return plan[self._rows, self._places]

    @cached_property
    def _core_shares(self) -> np.ndarray:
        """[ring and sector, cell of the core]: how much of the first lies in the second."""
        core, samples = self._core_rings, 12
        inner = len(self._plan_centres) - (self.section.r_centres.size - core) * self.sectors
        parts = (np.arange(samples) + 0.5) / samples
        squares = self.section.r_faces[: core + 1] ** 2
        radii = np.sqrt(squares[:-1, None] + np.diff(squares)[:, None] * parts)
        angles = self.theta[:, None] + (parts - 0.5) * 2 * np.pi / self.sectors
        points = (radii[:, None, :, None] * np.exp(1j * angles)[:, None]).reshape(-1, samples**2)
        nearest = KDTree(self._plan_centres[:inner]).query(np.dstack([points.real, points.imag]))[1]
        return np.array([np.bincount(cells, minlength=inner) for cells in nearest]) / samples**2

    @property
    def theta(self) -> np.ndarray:
        """The angle of each sector's middle, rad."""
        if self.sectors == 1:
            return np.zeros(1)
        return 2 * np.pi * (np.arange(self.sectors) + 0.5) / self.sectors - np.pi / 4

    def _wedge_plan(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        radii, half = self.section.r_faces, np.tan(_WEDGE_ANGLE / 2)
        plan = (radii[:, None, None] * np.array([[1, -half], [1, half]])).reshape(-1, 2)
        rings = np.arange(radii.size - 1)
        quads = 2 * rings[:, None] + np.array([0, 2, 3, 1])
        quads[0, 3] = 0
        return plan, quads, rings

    def _whole_plan(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        section, sectors, side = self.section, self.sectors, self.sectors // 4
        # The core and one more ring must be all solid or all fluid in every row.
        alike = ((section.fill == FLUID) == (section.fill[:, :1] == FLUID)).all(axis=0)
        self._core_rings = core = int(np.argmin(alike)) - 2
        require(core > 0, "the wheel and the outlet must each be at least three cells in radius")
        step = 2 * np.pi / sectors
        # Stretched so that each polygon has its circle's area.
        circle = _unit(self.theta - step / 2) * np.sqrt(step / np.sin(step))
        line = np.linspace(-0.5, 0.5, side + 1) * section.r_faces[core]
        square = np.stack(np.meshgrid(line, line, indexing="ij"), axis=-1).reshape(-1, 2)
        node = np.arange(len(square)).reshape(side + 1, side + 1)
        block = np.stack([node[:-1, :-1], node[1:, :-1], node[1:, 1:], node[:-1, 1:]], axis=-1)
        rim = np.concatenate([node[-1, :-1], node[:0:-1, -1], node[0, :0:-1], node[:-1, 0]])
        share = np.arange(1, _BLENDING_RINGS)[:, None, None] / _BLENDING_RINGS
        blended = (1 - share) * square[rim] + share * section.r_faces[core] * circle
        loops = np.concatenate([blended, section.r_faces[core:, None, None] * circle])
        loop = np.vstack([rim, len(square) + np.arange(loops.size // 2).reshape(-1, sectors)])
        turned = np.roll(loop, -1, axis=1)
        annuli = np.stack([loop[:-1], loop[1:], turned[1:], turned[:-1]], axis=-1)
        rings = np.concatenate(
            [
                np.zeros(side**2 + _BLENDING_RINGS * sectors, int),
                np.repeat(np.arange(core, section.r_centres.size), sectors),
            ]
        )
        plan = np.vstack([square, loops.reshape(-1, 2)])
        return plan, np.vstack([block.reshape(-1, 4), annuli.reshape(-1, 4)]), rings

    def _name_patches(self, corners: np.ndarray) -> np.ndarray:
        """Name each face after the section's nearest one. Faces without area get no patch."""
        section = self.section
        labels = np.empty(section.boundary.owner.size, object)
        for name, members in section.patches.items():
            labels[members] = name
        kept = labels != "axis"
        centre = np.column_stack(
            [corners[..., 2].mean(axis=1), np.hypot(corners[..., 0], corners[..., 1]).mean(axis=1)]
        )
        names = labels[kept][KDTree(section.boundary.centre[kept]).query(centre)[1]]
        if self.sectors == 1:
            names[(corners[..., 1] >= 0).all(axis=1)] = "front"
            names[(corners[..., 1] <= 0).all(axis=1)] = "back"
        area = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
        names[~area.any(axis=1)] = ""
        return names


def _unit(angle: np.ndarray) -> np.ndarray:
    return np.column_stack([np.cos(angle), np.sin(angle)])
