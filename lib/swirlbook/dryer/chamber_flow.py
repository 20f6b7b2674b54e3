"""The chamber as a problem for the flow solver: its mesh and boundary conditions."""

import math

import numpy as np

from swirlbook.dryer.chamber import AirSupply, Chamber
from swirlbook.flow.mesh import FLUID, HALF, SOLID, Mesh, graded_lines
from swirlbook.flow.problem import Condition, Fluid, Outlet, Problem, Wall, dry_air
from swirlbook.gas import GRAVITY
from swirlbook.validation import require, require_positive

# The paper's 2.5 mm and 20 mm cells, as fractions of the inferred 0.8 m diameter.
_FINEST, _COARSEST = 1 / 320, 1 / 40
_GROWTH = 0.1  # of the cell size with distance from a refined zone
_SLOT_CELLS = 6
_MOST_CELLS = 400_000


def chamber_mesh(chamber: Chamber, refinement: float = 1.0) -> Mesh:
    """Mesh the chamber, finest at the slot, the wheel and the outlet.

    At a `refinement` of 1 the default chamber's cells are 2.5 to 20 mm wide, as in the paper;
    2 halves them. The patches are inlet, outlet, roof, cylinder, cone, pipe, housing and wheel.

    >>> mesh = chamber_mesh(Chamber(), refinement=0.5)
    >>> round(float(mesh.volume.sum()) / Chamber().volume, 9)
    1.0
    """
    require_positive(refinement=refinement)
    require(0.4 <= refinement <= 8, "refinement must be from 0.4 to 8", refinement=refinement)
    radius, outlet = chamber.diameter / 2, chamber.outlet_diameter / 2
    wheel = chamber.wheel_diameter / 2
    slot = chamber.slot_inner_diameter / 2, chamber.slot_outer_diameter / 2
    top = chamber.wheel_depth - chamber.wheel_thickness / 2
    underside = top + chamber.wheel_thickness
    shoulder, apex = chamber.cylinder_height, chamber.cylinder_height + chamber.cone_height
    finest, coarsest = _FINEST * chamber.diameter, _COARSEST * chamber.diameter
    slope = math.tan(chamber.cone_angle / 2)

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

    r_faces = graded_lines([0, wheel, *slot, outlet, radius], width)
    # Each ring of the cone ends one row lower than the ring outside it.
    cone = shoulder + (radius - r_faces[r_faces > outlet - 1e-9][-2::-1]) / slope
    pipe = graded_lines([apex, chamber.height], lambda z: 0 * z + 2 * finest / refinement)
    z_faces = np.concatenate([graded_lines([0, top, underside, shoulder], height), cone, pipe[1:]])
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
) -> Problem:
    """The turbulent, buoyant gas flow through the chamber, ready for ``flow.solver.solve``.

    The defaults are the inferred chamber and the paper's air supply, with dry air as the fluid.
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
        mesh=chamber_mesh(chamber, refinement),
        fluid=fluid or dry_air(),
        conditions=conditions,
        gravity=GRAVITY,
    )
