"""Numerics and wall treatment of a steady SSG Reynolds-stress case for ``simpleFoam``."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from foamlib import FoamFieldFile

from swirltools.openfoam.programs import write_dictionary

C_MU = 0.09

DIMENSIONS = {
    "U": [0, 1, -1, 0, 0, 0, 0],
    "p": [0, 2, -2, 0, 0, 0, 0],
    "R": [0, 2, -2, 0, 0, 0, 0],
    "epsilon": [0, 2, -3, 0, 0, 0, 0],
    "nut": [0, 2, -1, 0, 0, 0, 0],
}

_LINEAR, _UPWIND = ("Gauss", "linear"), ("bounded", "Gauss", "upwind")
_LIMITED = ("limited", "corrected", 0.5)  # the inlet duct meets the body in a sliver
_SCHEMES = {
    "ddtSchemes": {"default": "steadyState"},
    "gradSchemes": {"default": _LINEAR},
    "divSchemes": {
        "default": _LINEAR,
        "div(phi,U)": ("bounded", "Gauss", "linearUpwind", "grad(U)"),
        # Second-order schemes make the stresses unrealizable, and the run diverges.
        "div(phi,R)": _UPWIND,
        "div(phi,epsilon)": _UPWIND,
    },
    "laplacianSchemes": {
        "default": (*_LINEAR, *_LIMITED),
        # The explicit correction could drive these positive quantities negative.
        "laplacian(DREff,R)": (*_LINEAR, "uncorrected"),
        "laplacian(DepsilonEff,epsilon)": (*_LINEAR, "uncorrected"),
    },
    "interpolationSchemes": {"default": "linear"},
    "snGradSchemes": {"default": _LIMITED},
}
_SOLVERS: dict[str, dict[str, Any]] = {
    "p": {"solver": "GAMG", "smoother": "DICGaussSeidel", "tolerance": 1e-12, "relTol": 0.03},
    '"(U|R|epsilon)"': {
        "solver": "smoothSolver",
        "smoother": "symGaussSeidel",
        "tolerance": 1e-12,
        "relTol": 0.1,
        "maxIter": 2,
    },
}
_MODEL = {
    "RASModel": "SSG",
    "turbulence": True,
    # Without the coupling, velocity and stresses zigzag beside a wall. 1.83 is the value of
    # Speziale, Sarkar and Gatski, as recalled; OpenFOAM's default is 1.92.
    "SSGCoeffs": {"couplingFactor": 1, "Ceps2": 1.83},
}


def wall_conditions(
    kinematic_viscosity: float | None = None, friction_velocity: float | None = None
) -> dict[str, Any]:
    """Conditions of each field on a smooth wall, by Spalding's law. The arguments have no effect.

    SSG has no viscous damping, so the friction is right only while the centres of the wall cells
    lie outside the viscous sublayer, at y+ of about 10 or more. The mesh must see to that.
    """
    return {
        "U": {"type": "noSlip"},
        # A zero gradient leaves half of a wall cell's centrifugal force unbalanced.
        "p": {"type": "fixedFluxExtrapolatedPressure", "value": 0.0},
        "R": {"type": "kqRWallFunction", "value": [0.0] * 6},
        "epsilon": {"type": "epsilonWallFunction", "value": 1.0},
        "nut": {"type": "nutUSpaldingWallFunction", "value": 0.0},
    }


def free_surface_conditions(faces: np.ndarray, radius_share: np.ndarray) -> dict[str, Any]:
    """Conditions of each field on a surface round the z axis that bears no shear.

    OpenFOAM's ``slip`` holds the swirl v level across the surface, which drives the liquid round.
    No shear means a level v/r, so each face gets the `radius_share` of its cell's swirl: its own
    radius over the cell's. `faces` holds their corners, m, shape (faces, 4, 3).
    """
    normal = np.cross(faces[:, 2] - faces[:, 0], faces[:, 3] - faces[:, 1])
    around = np.cross(normal, [0, 0, 1])
    normal, around = (v / np.linalg.norm(v, axis=1, keepdims=True) for v in (normal, around))
    i, j = np.triu_indices(3)
    removed = (
        normal[:, i] * normal[:, j] + (1 - radius_share[:, None]) * around[:, i] * around[:, j]
    )
    zeros = dict.fromkeys(("refValue", "refGradient", "value"), [0.0] * 3)
    # foamlib writes an array as a field only under a name that ends in "Value".
    fraction = {"fractionValue": removed, "valueFraction": "$fractionValue"}
    return {
        "U": {"type": "directionMixed", **fraction, **zeros},
        "p": wall_conditions()["p"],
        "R": {"type": "slip"},
        "epsilon": {"type": "zeroGradient"},
        "nut": {"type": "calculated", "value": 0.0},
    }


def write_fields(
    folder: Path, values: Mapping[str, Any], patches: Mapping[str, Mapping[str, Any]]
) -> None:
    """Write ``0/`` from each field's cell values and each patch's conditions by field."""
    (folder / "0").mkdir(parents=True, exist_ok=True)
    for name, dimensions in DIMENSIONS.items():
        path = folder / "0" / name
        path.write_bytes(b"")
        with FoamFieldFile(path) as file:
            file.format = "binary"
            file.dimensions = dimensions
            file.internal_field = values[name]
            file.boundary_field = {patch: rules[name] for patch, rules in patches.items()}


def write_settings(
    folder: Path,
    kinematic_viscosity: float,
    *,
    courant: float = 1.0,
    pace: float = 1.0,
    firm: bool = False,
    y_plus: float | None = None,
) -> None:
    """Write the fluid (m²/s), the turbulence model, the schemes and the SIMPLEC controls.

    The relaxation lets the flow move by about `courant` cells in an iteration. A `pace` below 1
    slows the stresses alone, and a `firm` pressure is solved ten times more exactly. `y_plus` has
    no effect.
    """
    # Any faster, the stresses of coarse wall cells flip from one iteration to the next.
    steps = {"U": courant, "epsilon": min(courant, 1), "R": 0.6 * pace * min(courant, 1)}
    relaxation = {name: round(cells / (1 + cells), 3) for name, cells in steps.items()}
    solvers = _SOLVERS | ({"p": _SOLVERS["p"] | {"relTol": 0.003}} if firm else {})
    files: dict[str, dict[str, Any]] = {
        "constant/transportProperties": {"transportModel": "Newtonian", "nu": kinematic_viscosity},
        "constant/turbulenceProperties": {"simulationType": "RAS", "RAS": _MODEL},
        "system/fvSchemes": _SCHEMES,
        "system/fvSolution": {
            "solvers": solvers,
            "SIMPLE": {"consistent": True, "pRefCell": 0, "pRefValue": 0},
            "relaxationFactors": {"equations": relaxation},
            "cache": {"grad(U)": None},
        },
    }
    for name, entries in files.items():
        write_dictionary(folder / name, entries)


def make_transient(folder: Path) -> None:
    """Replace a case's steady controls with those of ``pimpleFoam``, second order in time."""
    # A second-order step could make the stresses negative.
    steps = {"default": "backward", "ddt(R)": "Euler", "ddt(epsilon)": "Euler"}
    write_dictionary(folder / "system/fvSchemes", _SCHEMES | {"ddtSchemes": steps})
    pressure, others = _SOLVERS.values()
    solvers = {
        "p": pressure | {"relTol": 0.1},
        "pFinal": pressure,
        '"(U|R|epsilon)(Final)?"': others | {"relTol": 0.001, "maxIter": 10},
    }
    controls = {"nCorrectors": 2, "pRefCell": 0, "pRefValue": 0}
    write_dictionary(folder / "system/fvSolution", {"solvers": solvers, "PIMPLE": controls})
