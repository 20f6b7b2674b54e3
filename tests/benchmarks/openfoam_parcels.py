"""Run OpenFOAM's parcel solver on a frozen flow of the electro-cyclone: drag and gravity."""

import re
import resource
from collections import Counter
from unittest import mock

import numpy as np
from foamlib import FoamFile

from swirlbook.gas import GRAVITY
from swirlbook.vessel.mesh import midpoints
from swirltools.openfoam.polymesh import write_polymesh
from swirltools.openfoam.programs import run_tool, write_dictionary
from swirltools.openfoam.reynolds_stress import DIMENSIONS, write_fields, write_settings
from swirltools.openfoam.vessel.regrid import field_to_cells

SOLVER = "icoUncoupledKinematicParcelFoam"
# The solver rebuilds its interpolation on every time step, so it is fastest with few of them.
# Within one, `max_courant` sets each parcel's own steps.
TIME_STEP = 0.1
PATCH_FATES = {
    "outlet": "outlet",
    "apex": "apex",
    "outer_wall": "outer_wall",
    **dict.fromkeys(("inner_wall", "finder_tip", "finder_bore"), "inner_wall"),
}


def lines_between(nodes, walls):
    """Mesh lines for stored nodes, which are the cells' centres and the walls."""
    nodes = nodes.to_numpy().astype(float)
    on_wall = np.isclose(nodes[:, None], walls, rtol=0, atol=1e-6).any(axis=1)
    return np.union1d(walls, midpoints(nodes)[~(on_wall[1:] | on_wall[:-1])])


def write_frozen_flow(folder, case, field):
    """A case on the cells of the stored field, without the inlet duct and the outlet pipes."""
    mesh, shape = case.build_mesh(), case.geometry
    eta = lines_between(field["eta"], shape.landmarks()[1])
    z = lines_between(field["z"], [shape.apex_z, shape.finder_tip_z, shape.roof_z])
    vars(mesh).update(z=z, eta=eta[eta > 0.95 * mesh.eta[0]])
    points, corners = mesh.hexahedra()
    corners = corners[: mesh.is_gas.sum()]

    def name_patches(faces):
        x, y, z = faces.mean(axis=1).T
        window = (z > shape.roof_z - shape.inlet_height) & (z < shape.roof_z - 1e-9) & (y < 0)
        cut = {
            "outlet": np.isclose(z, shape.roof_z) & (np.hypot(x, y) < shape.finder_inner_radius),
            "apex": np.isclose(z, shape.apex_z),
            "inlet": window & (x > shape.body_radius - shape.inlet_width),
        }
        return np.select(list(cut.values()), list(cut), case.build_mesh().name_patches(faces))

    walls = [patch for patch, fate in PATCH_FATES.items() if fate.endswith("wall")]
    types = dict.fromkeys(("inlet", "outlet", "apex"), "patch") | dict.fromkeys(walls, "wall")
    write_polymesh(folder, points, corners, types, name_patches)
    with mock.patch.object(type(case), "build_mesh", return_value=mesh):
        cells = field_to_cells(field, case)
    free = {name: {"type": "zeroGradient"} for name in DIMENSIONS}
    still = free | {"U": {"type": "noSlip"}}
    write_fields(folder, cells | {"nut": 0.0}, {p: still if p in walls else free for p in types})
    write_settings(folder, case.gas.kinematic_viscosity)


def run_parcels(folder, case, *, positions, diameter, density, max_courant, time_limit):
    """Track parcels from (r, θ, z) in a written case. Returns their fates and the CPU seconds."""
    r, theta, z = positions.T
    points = np.column_stack([r * np.cos(theta), r * np.sin(theta), z])
    header = "FoamFile {{ version 2.0; format ascii; class {}; object {}; }}\n"
    listed = "\n".join(f"({x:.12g} {y:.12g} {z:.12g})" for x, y, z in points)
    constant = folder / "constant"
    (constant / "starts").write_text(header.format("vectorField", "starts") + f"({listed})\n")
    (constant / "g").write_text(
        header.format("uniformDimensionedVectorField", "g")
        + f"dimensions [0 1 -2 0 0 0 0]; value (0 0 {-GRAVITY});\n"
    )
    gas = {"transportModel": "Newtonian", "nu": case.gas.kinematic_viscosity}
    write_dictionary(constant / "transportProperties", gas | {"rhoInf": case.gas.density})
    write_dictionary(constant / "turbulenceProperties", {"simulationType": "laminar"})
    FoamFile(folder / "system" / "fvSchemes")["ddtSchemes", "default"] = "Euler"
    speed = case.geometry.inlet_velocity(case.flow_rate)
    cloud = _cloud(speed, diameter, density, max_courant)
    write_dictionary(constant / "kinematicCloudProperties", cloud)
    write_dictionary(
        folder / "system" / "controlDict",
        {
            "startFrom": "startTime",
            "startTime": 0,
            "stopAt": "endTime",
            "endTime": time_limit,
            "deltaT": TIME_STEP,
            "writeControl": "timeStep",
            "writeInterval": 10**6,
        },
    )

    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    log = run_tool(folder, SOLVER)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime

    last = log.rpartition("Cloud: kinematicCloud")[2]
    fates = Counter(in_flight=int(re.search(r"Current number of parcels\s*= (\d+)", last)[1]))
    for patch, count in re.findall(r"Parcel fate: patch (\w+).*\s*- escape\s*= (\d+)", last):
        if patch in PATCH_FATES:
            fates[PATCH_FATES[patch]] += int(count)
    if fates.total() != len(points):
        raise RuntimeError(f"{SOLVER} accounts for {fates.total()} of {len(points)} parcels")
    return fates, seconds


def _cloud(speed, diameter, density, max_courant):
    return {
        "solution": {
            "active": True,
            "coupled": False,
            "transient": True,
            "cellValueSourceCorrection": False,
            "maxCo": max_courant,
            "interpolationSchemes": {"rho": "cell", "U": "cellPoint", "mu": "cell"},
            "integrationSchemes": {"U": "analytical"},
        },
        # The elastic constants are required, but unused without collisions.
        "constantProperties": {"rho0": density, "youngsModulus": 1.0, "poissonsRatio": 0.3},
        "subModels": {
            "particleForces": {"sphereDrag": {}, "gravity": {}},
            "injectionModels": {
                "starts": {
                    "type": "manualInjection",
                    "massTotal": 0,
                    "parcelBasisType": "fixed",
                    "nParticle": 1,
                    "SOI": 0,
                    "positionsFile": '"starts"',
                    "U0": [0.0, speed, 0.0],
                    "sizeDistribution": {
                        "type": "fixedValue",
                        "fixedValueDistribution": {"value": diameter},
                    },
                }
            },
            "patchInteractionModel": "localInteraction",
            "localInteractionCoeffs": {
                "patches": [
                    ("inlet", {"type": "rebound", "e": 1.0, "mu": 0.0}),
                    *((patch, {"type": "escape"}) for patch in PATCH_FATES),
                ]
            },
            **{
                f"{name}Model": "none"
                for name in ("dispersion", "surfaceFilm", "stochasticCollision", "collision")
            },
        },
        "cloudFunctions": {},
    }
