"""Read what OpenFOAM saved at one iteration, and measure it."""

from pathlib import Path
from typing import Any

import numpy as np
from foamlib import FoamFieldFile

from swirlbook.vessel.case import VesselCase
from swirlbook.vessel.mesh import Mesh, midpoints
from swirltools.openfoam.reynolds_stress import C_MU
from swirltools.openfoam.vessel.regrid import rotate


def read(case: VesselCase, mesh: Mesh, time: Path) -> dict[str, Any]:
    """The cells' values in a time folder, with the flows and all that the settling rule watches."""
    cells = {
        name: np.asarray(FoamFieldFile(time / name).internal_field)
        for name in ("U", "R", "epsilon", "p")
    }
    fluxes: Any = FoamFieldFile(time / "phi").boundary_field
    flows = {f"{name}_flow": np.sum(fluxes[name].value) for name in ("inlet", "outlet", "apex")}
    duct = cells["p"][mesh.is_gas.sum() :].reshape(mesh.duct_shape)
    inlet_pressure = np.average(duct[..., -1].mean(axis=1), 0, np.diff(mesh.z)[mesh.window_layers])
    z = midpoints(mesh.z)
    body = (z > case.geometry.apex_z) & (z < case.geometry.roof_z)
    rings = _rings(mesh, np.column_stack([cells["U"], cells["R"]]))
    around = rotate(rings, midpoints(mesh.theta)).mean(axis=2)
    core = _on_air_core(case, mesh, cells["p"], around[:, 0, 1], body) if case.air_core else {}
    return {
        **cells,
        **core,
        **flows,
        "mass_imbalance": sum(flows.values()) / case.flow_rate,
        "pressure_drop": case.gas.density * inlet_pressure + core.get("air_core_suction", 0.0),
        "mean_velocity": around[body, :, :3],
        "mean_stresses": around[body, :, 3:],
        "speed_squared": np.sum(cells["U"] ** 2),
    }


def _on_air_core(
    case: VesselCase, mesh: Mesh, pressure: np.ndarray, swirl: np.ndarray, body: np.ndarray
) -> dict[str, Any]:
    """Means over the core's surface between apex and roof, from its cells' pressure and swirl.

    In the overflow pipe a real core is open to the air, but a rigid one holds a suction there.
    That would draw the liquid out for nothing, so it belongs to the pressure drop.
    """
    shape, z, heights = case.geometry, midpoints(mesh.z), np.diff(mesh.z)
    share = mesh.air_core_over_cells(z)
    beside = _rings(mesh, pressure[:, None])[:, 0, :, 0].mean(axis=1)
    on_surface = case.gas.density * (beside - swirl**2 * (1 - share**2) / 2)
    area = body * shape.air_core_share(case.air_core, z) * shape.wall_radius(z) * heights
    pipe = heights * ((z > shape.roof_z) & (z < mesh.outlet_z))
    mean = np.average(on_surface, weights=area)
    return {
        "air_core_pressure": mean,
        "air_core_pressure_spread": np.sqrt(np.average((on_surface - mean) ** 2, weights=area)),
        "air_core_swirl_head": case.gas.density / 2 * np.average((share * swirl) ** 2, 0, area),
        "air_core_suction": -np.average(on_surface, weights=pipe),
    }


def y_plus(case: VesselCase, stresses: np.ndarray) -> dict[str, float]:
    """y+ of the wall cells' centres, with the friction velocity C_μ^¼ √k."""
    mesh, shape = case.build_mesh(), case.geometry
    friction = C_MU**0.25 * np.sqrt(_rings(mesh, stresses)[..., [0, 3, 5]].sum(axis=-1) / 2)
    z = midpoints(mesh.z)
    distance = np.outer(shape.wall_radius(z), np.diff(mesh.eta) / 2)[..., None]
    values = friction * distance / case.gas.kinematic_viscosity
    upper = (z > shape.finder_tip_z) & (z < shape.roof_z)
    solid = np.flatnonzero(friction[upper][0, :, 0] == 0)
    walls = {
        "outer_electrode": values[upper, -1],
        "inner_electrode": values[upper, solid[-1] + 1],
        "bore": values[upper, solid[0] - 1],
        "cone": values[(z < shape.finder_tip_z) & (z > shape.apex_z), -1],
    }
    return {
        **{f"y_plus_{name}": float(wall.mean()) for name, wall in walls.items()},
        "y_plus_min": float(min(wall.min() for wall in walls.values())),
        "y_plus_max": float(max(wall.max() for wall in walls.values())),
    }


def _rings(mesh: Mesh, cells: np.ndarray) -> np.ndarray:
    """Values by layer, ring and sector, without the core and the duct; zero in the solid."""
    stack = np.zeros((*mesh.is_gas.shape, cells.shape[1]))
    stack[mesh.is_gas] = cells[: mesh.is_gas.sum()]
    return stack[:, mesh.core_cells :].reshape(len(stack), -1, mesh.sectors, cells.shape[1])
