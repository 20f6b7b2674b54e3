"""The chamber as a problem for the flow solver: its mesh and boundary conditions."""

import math
from collections.abc import Callable

import numpy as np

from swirlbook.dryer.chamber import AirSupply, Chamber
from swirlbook.flow.mesh import FLUID, HALF, SOLID, Mesh, graded_lines
from swirlbook.flow.problem import Condition, Fluid, Outlet, Problem, Wall, dry_air
from swirlbook.gas import GRAVITY
from swirlbook.validation import require, require_positive

# The paper's 2.5 mm and 20 mm cells, as fractions of the inferred 0.8 m diameter.
_FINEST, _COARSEST = 1 / 320, 1 / 40
_GROWTH = 0.1  # of the cell size with distance from a refined zone
_STEEP_GROWTH = 0.22
_MOST_JUMP = 5.0  # of the size from one cell to the next
_SLOT_CELLS = 6
_MOST_CELLS = 400_000


def chamber_mesh(chamber: Chamber, refinement: float = 1.0) -> Mesh:
    """Mesh the chamber with the paper's cell sizes, finest at the slot, the wheel and the outlet.

    At a `refinement` of 1 the default chamber's cells are 2.5 to 20 mm wide, as in the paper;
    2 halves them. The patches are inlet, outlet, roof, cylinder, cone, pipe, housing and wheel.
    These cells are too wide for the jet's edge; :func:`layered_mesh` resolves it.

    >>> mesh = chamber_mesh(Chamber(), refinement=0.5)
    >>> round(float(mesh.volume.sum()) / Chamber().volume, 9)
    1.0
    """
    _check_refinement(refinement)
    radius, outlet, wheel, slot, top, underside = _landmarks(chamber)
    finest, coarsest = _FINEST * chamber.diameter, _COARSEST * chamber.diameter

    def width(r: np.ndarray) -> np.ndarray:
        from_slot = np.maximum(np.maximum(slot[0] - r, r - slot[1]), 0)
        sizes = (
            (slot[1] - slot[0]) / _SLOT_CELLS + _GROWTH * from_slot,
            finest + _GROWTH * np.maximum(r - slot[1], 0),
            coarsest / 2 + _GROWTH * (radius - r),
        )
        return np.minimum(np.minimum.reduce(sizes), coarsest) / refinement

    def height(z: np.ndarray) -> np.ndarray:
        return np.minimum(finest + _GROWTH * np.maximum(z - underside, 0), coarsest) / refinement

    rings = graded_lines([0, wheel, *slot, outlet, radius], width)
    rows = graded_lines([0, top, underside, chamber.cylinder_height], height)
    return _filled(chamber, rows, rings, 2 * finest / refinement)


def layered_mesh(chamber: Chamber, refinement: float = 1.0, wall_cell: float = 1.0) -> Mesh:
    """Mesh the chamber so that refining it converges.

    The shear layer that leaves the slot's outer lip is thinner than a millimetre and sets how
    much air the jet draws in, so the rings crowd there. The cells on the cylinder and the wheel
    keep their thickness at every refinement, because the wall functions take it as the depth of
    their layer: to thin those cells is to change the model.

    Parameters
    ----------
    chamber
        The chamber.
    refinement
        From 0.4 to 8. At 2 the cells are half as wide as at 1.
    wall_cell
        Scales the cells on the cylinder, from 0.1 to 2. At 1 they are 10 mm thick in the default
        chamber. Those on the wheel are always a fortieth of its diameter.

    Returns
    -------
    Mesh
        With the patches of :func:`chamber_mesh`.

    Examples
    --------
    >>> [round(float(np.diff(layered_mesh(Chamber(), f).r_faces)[-1]), 4) for f in (0.5, 2)]
    [0.01, 0.01]
    """
    _check_refinement(refinement)
    require(0.1 <= wall_cell <= 2, "wall_cell must be from 0.1 to 2", wall_cell=wall_cell)
    radius, outlet, wheel, slot, top, underside = _landmarks(chamber)
    finest, coarsest = _FINEST * chamber.diameter, _COARSEST * chamber.diameter
    gap, skin, film = slot[1] - slot[0], wall_cell * coarsest / 2, chamber.wheel_diameter / 40

    def width(r: np.ndarray) -> np.ndarray:
        sizes = (
            gap / 36 + _STEEP_GROWTH * np.abs(r - slot[1]),
            gap / 9 + _STEEP_GROWTH * np.abs(r - slot[0]),
            film + _STEEP_GROWTH * np.abs(r - wheel),
            1.5 * finest + _STEEP_GROWTH * np.maximum(r - outlet, 0) * 0.7,
            coarsest / 2 + _GROWTH * (radius - r),
            skin + _STEEP_GROWTH * (radius - r),
        )
        return np.minimum(np.minimum.reduce(sizes), coarsest) / refinement

    def height(z: np.ndarray) -> np.ndarray:
        away = np.maximum(z - underside, 0)
        sizes = (
            finest / 2 + _STEEP_GROWTH * z,
            film + _STEEP_GROWTH * np.maximum(top - z, away),
            2 * finest + _GROWTH * away,
        )
        # A tall row on top of the cone's thin first one makes the solver blow up.
        first = skin / math.tan(chamber.cone_angle / 2)
        tallest = 2.5 * first + 0.3 * (chamber.cylinder_height - z)
        usual = np.minimum(np.minimum.reduce(sizes), 1.5 * coarsest) / refinement
        return np.minimum(usual, tallest)

    layers = [(wheel, wheel + film), (radius - skin, radius)]
    rings = _lines_around([0, wheel, *slot, outlet, radius], layers, width)
    breaks = [0, top, underside, chamber.cylinder_height]
    rows = _lines_around(breaks, [(underside, underside + film)], height)
    return _filled(chamber, rows, rings, 3 * finest / refinement)


def _check_refinement(refinement: float) -> None:
    require_positive(refinement=refinement)
    require(0.4 <= refinement <= 8, "refinement must be from 0.4 to 8", refinement=refinement)


def _landmarks(chamber: Chamber) -> tuple[float, float, float, tuple[float, float], float, float]:
    """The radii of cylinder, outlet, wheel and slot, and the depths of the wheel's two faces."""
    slot = chamber.slot_inner_diameter / 2, chamber.slot_outer_diameter / 2
    top = chamber.wheel_depth - chamber.wheel_thickness / 2
    radii = chamber.diameter / 2, chamber.outlet_diameter / 2, chamber.wheel_diameter / 2
    return *radii, slot, top, top + chamber.wheel_thickness


def _lines_around(
    breaks: list[float],
    layers: list[tuple[float, float]],
    size: Callable[[np.ndarray], np.ndarray],
) -> np.ndarray:
    """Graded lines that leave each layer one cell, unless a break lies in it or close by."""
    for start, end in layers:
        margin = (end - start) / 4
        if sum(start - margin < line < end + margin for line in set(breaks)) == 1:
            breaks = [*breaks, start, end]

    def sized(place: np.ndarray) -> np.ndarray:
        inside = np.any([(start < place) & (place < end) for start, end in layers], axis=0)
        return np.where(inside, 1e3, size(place))

    lines = graded_lines(breaks, sized)
    # Beside a much thinner cell, the explicit part of the stress makes the solver blow up.
    while True:
        widths, centres = np.pad(np.diff(lines), 1, "edge"), (lines[1:] + lines[:-1]) / 2
        abrupt = widths[1:-1] > _MOST_JUMP * np.minimum(widths[:-2], widths[2:])
        abrupt &= sized(centres) < 1e3
        if not abrupt.any():
            return lines
        lines = np.union1d(lines, centres[abrupt])


def _filled(chamber: Chamber, rows: np.ndarray, r_faces: np.ndarray, pipe_cell: float) -> Mesh:
    """The mesh with these `rows` in the cylinder, continued through the cone and the pipe."""
    radius, outlet, wheel, slot, top, underside = _landmarks(chamber)
    shoulder, apex = chamber.cylinder_height, chamber.cylinder_height + chamber.cone_height
    # Each ring of the cone ends one row lower than the ring outside it.
    slope = math.tan(chamber.cone_angle / 2)
    cone = shoulder + (radius - r_faces[r_faces > outlet - 1e-9][-2::-1]) / slope
    pipe = graded_lines([apex, chamber.height], lambda z: 0 * z + pipe_cell)
    z_faces = np.concatenate([rows, cone, pipe[1:]])
    require(
        z_faces.size * r_faces.size < _MOST_CELLS,
        f"this chamber's proportions would need more than {_MOST_CELLS} cells",
    )

    above = chamber.wall_radius(z_faces[:-1, None]) > r_faces[1:] - 1e-8
    below = chamber.wall_radius(z_faces[1:, None]) > r_faces[1:] - 1e-8
    fill = np.where(below, FLUID, np.where(above, HALF, SOLID))
    fill[np.ix_(z_faces[1:] < underside + 1e-9, r_faces[1:] < wheel + 1e-9)] = SOLID

    def name_patch(z: float, r: float) -> str:
        if z == 0:
            return "inlet" if slot[0] < r < slot[1] else "roof"
        if z < underside + 1e-9 and r < wheel + 1e-9:
            return "wheel" if z > top else "housing"
        if z > chamber.height - 1e-9:
            return "outlet"
        return "cylinder" if z < shoulder else "cone" if z < apex else "pipe"

    return Mesh(z_faces, r_faces, name_patch, fill=fill)


def chamber_problem(
    chamber: Chamber | None = None,
    air: AirSupply | None = None,
    fluid: Fluid | None = None,
    refinement: float = 1.0,
    *,
    mesh: Mesh | None = None,
) -> Problem:
    """The turbulent, buoyant gas flow through the chamber, ready for ``flow.solver.solve``.

    The defaults are the inferred chamber and the paper's air supply, with dry air as the fluid.
    A `mesh` of the same chamber takes the place of :func:`chamber_mesh` and its `refinement`.
    """
    chamber = chamber or Chamber()
    shell = Wall(
        heat_transfer=chamber.wall_heat_transfer, ambient_temperature=chamber.ambient_temperature
    )
    conditions: dict[str, Condition] = {
        "inlet": air or AirSupply(),
        "outlet": Outlet(),
        "housing": Wall(),
        "wheel": Wall(angular_speed=chamber.wheel_speed),
        **dict.fromkeys(("roof", "cylinder", "cone", "pipe"), shell),
    }
    return Problem(
        mesh=mesh or chamber_mesh(chamber, refinement),
        fluid=fluid or dry_air(),
        conditions=conditions,
        gravity=GRAVITY,
    )
