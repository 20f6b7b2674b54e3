"""Write a vessel's OpenFOAM case: mesh, boundaries and starting fields."""

from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from swirlbook.vessel.case import TURBULENCE_INTENSITY, VesselCase
from swirltools.openfoam.polymesh import write_polymesh
from swirltools.openfoam.reynolds_stress import (
    C_MU,
    free_surface_conditions,
    wall_conditions,
    write_fields,
    write_settings,
)
from swirltools.openfoam.steady import write_control
from swirltools.openfoam.vessel.regrid import field_to_cells

# Assumed: the inlet's mixing length over its hydraulic diameter, as in developed pipe flow.
_MIXING_LENGTH = 0.07
# The wall cells stiffen with V D/ν, so beyond each of these their stresses need half the pace.
_HIGH_REYNOLDS = 6e5, 1.5e6
# In a body of more diameters than this, a loosely solved pressure sets the core surging.
_LONG = 5.5
_WALLS = ("outer_wall", "inner_wall", "finder_tip", "finder_bore")


def write_case(
    folder: Path, case: VesselCase, *, start: xr.Dataset | None = None, gentle: bool = False
) -> None:
    """Write a case that ``simpleFoam`` can run, from a plain vortex or from any stored field.

    The swirl turns by a 32nd of a circle in an iteration. Much faster, the iteration itself sets
    the vortex core whirling, and a quarter of the swirl is lost. An air core holds the vortex
    in place, and allows three times the speed. A `gentle` case is slower and safer.
    """
    mesh, patches = case.build_mesh(), _patches(case)
    walls = (*_WALLS, "apex") if case.apex == "closed" else _WALLS
    types = {name: "wall" if name in walls else "patch" for name in patches}
    types |= {"air_core": "patch"} if case.air_core else {}
    points, corners = mesh.hexahedra()
    faces = write_polymesh(folder, points, corners, types, mesh.name_patches)
    if case.air_core:
        share = mesh.air_core_over_cells(faces["air_core"][..., 2].mean(axis=1))
        patches["air_core"] = free_surface_conditions(faces["air_core"], share)

    values = _plain_vortex(case, points[corners].mean(axis=1))
    if start is not None:
        for name, stack in field_to_cells(start, case).items():
            values[name][: len(stack)] = stack
        inside = mesh.is_gas.sum()
        values["p"][inside:] = values["p"][:inside].max()
    energy = values["R"][:, [0, 3, 5]].sum(axis=1) / 2
    write_fields(folder, {**values, "nut": C_MU * energy**2 / values["epsilon"]}, patches)
    shape, viscosity = case.geometry, float(case.gas.kinematic_viscosity)
    reynolds = case.inlet_velocity * shape.body_diameter / viscosity
    pace = 0.5 ** (gentle + sum(reynolds > limit for limit in _HIGH_REYNOLDS))
    # With an air core's long steps, a loosely solved pressure leaves the mass unbalanced.
    firm = (
        gentle or bool(case.air_core) or shape.roof_z - shape.apex_z > _LONG * shape.body_diameter
    )
    courant = 3 * min(mesh.refinement, 1) if case.air_core and not gentle else mesh.refinement
    write_settings(folder, viscosity, courant=courant, pace=pace, firm=firm)
    write_control(folder, "simpleFoam", 0, 1000, 1000)
    (folder / "case.foam").touch()  # what ParaView opens


def _inlet_turbulence(case: VesselCase) -> dict[str, Any]:
    energy = 1.5 * (TURBULENCE_INTENSITY * case.inlet_velocity) ** 2
    length = _MIXING_LENGTH * case.geometry.inlet_hydraulic_diameter
    return {
        "R": [2 / 3 * energy * share for share in (1, 0, 0, 1, 0, 1)],
        "epsilon": C_MU**0.75 * energy**1.5 / length,
    }


def _patches(case: VesselCase) -> dict[str, dict[str, Any]]:
    """Each patch's conditions by field."""
    entering = {"U": [0.0, case.inlet_velocity, 0.0], **_inlet_turbulence(case)}
    returning = {**entering, "U": [0.0, 0.0, 0.0]}
    free = {"p": {"type": "zeroGradient"}, "nut": {"type": "calculated", "value": 0.0}}
    inlet = {name: {"type": "fixedValue", "value": value} for name, value in entering.items()}
    outlet = {
        **{n: {"type": "inletOutlet", "inletValue": v, "value": v} for n, v in returning.items()},
        "p": {"type": "fixedValue", "value": 0.0},
        "nut": free["nut"],
    }
    frictionless = {**{name: {"type": "slip"} for name in entering}, **free}
    wall = wall_conditions()
    apex = outlet if case.apex == "open" else wall
    if case.underflow is not None:
        rate = case.underflow * case.flow_rate
        valve = {"type": "flowRateOutletVelocity", "volumetricFlowRate": rate, "value": [0.0] * 3}
        apex = {**outlet, **free, "U": valve}
    return {
        "inlet": {**inlet, **free},
        "outlet": outlet,
        "apex": apex,
        "duct": frictionless,
        "lids": frictionless,
        **dict.fromkeys(_WALLS, wall),
    }


def _plain_vortex(case: VesselCase, centres: np.ndarray) -> dict[str, np.ndarray]:
    """A first guess at every cell: a uniform swirl round a rigid core."""
    shape, speed = case.geometry, case.inlet_velocity
    swirl = 0.9 * speed
    x, y, _ = centres.T
    radius, core = np.hypot(x, y), shape.finder_inner_radius
    turning = swirl / np.maximum(radius, core)
    velocity = np.column_stack([-turning * y, turning * x, 0 * x])
    velocity[radius > shape.body_radius] = 0.0, speed, 0.0
    rise = np.where(radius < core, ((radius / core) ** 2 - 1) / 2, np.log(radius.clip(core) / core))
    turbulence = _inlet_turbulence(case)
    return {
        "U": velocity,
        "p": swirl**2 * rise,
        "R": np.tile(turbulence["R"], (len(x), 1)),
        "epsilon": np.full(len(x), turbulence["epsilon"]),
    }
