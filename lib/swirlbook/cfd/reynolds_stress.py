"""Numerics and wall treatment of a steady SSG Reynolds-stress case for ``simpleFoam``."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from foamlib import FoamFieldFile

from swirlbook.cfd.openfoam import write_dictionary

C_MU = 0.09
_LOG_LAW_E = 9.8

DIMENSIONS = {
    "U": [0, 1, -1, 0, 0, 0, 0],
    "p": [0, 2, -2, 0, 0, 0, 0],
    "R": [0, 2, -2, 0, 0, 0, 0],
    "epsilon": [0, 2, -3, 0, 0, 0, 0],
    "nut": [0, 2, -1, 0, 0, 0, 0],
}


def wall_conditions(kinematic_viscosity: float, friction_velocity: float) -> dict[str, Any]:
    """Conditions of each field on a smooth wall, with the log law kept on below y+ = 11.

    SSG has no viscous damping. Under the usual wall functions, which turn laminar below y+ = 11,
    its friction doubles as the wall cell shrinks to y+ = 3. Keeping u+ = ln(1 + E y+) / κ at any
    y+, the idea behind scalable wall functions, removes most of that. OpenFOAM offers this law
    as a rough wall of length z₀ = ν / (E u_τ). The estimate of u_τ (m/s) enters only the logarithm.
    """
    length = kinematic_viscosity / (_LOG_LAW_E * friction_velocity)
    return {
        "U": {"type": "noSlip"},
        "p": {"type": "zeroGradient"},
        "R": {"type": "kqRWallFunction", "value": [0.0] * 6},
        "epsilon": {"type": "epsilonWallFunction", "value": 1.0},
        "nut": {"type": "nutkAtmRoughWallFunction", "z0": ("uniform", length), "value": 0.0},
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


def write_settings(folder: Path, kinematic_viscosity: float, *, y_plus: float) -> None:
    """Write the gas (m²/s), the turbulence model, the schemes and the SIMPLEC controls.

    The wall cells' expected `y_plus` sets the relaxation, by a rule found in trials: the larger
    they are, the sooner their stresses flip between iterations.
    """
    velocity_relaxation = round(1 / (1 + y_plus**0.5 / 7), 2)
    stress_relaxation = round(1 / (1 + y_plus / 3.5), 2)
    linear, upwind = ("Gauss", "linear"), ("bounded", "Gauss", "upwind")
    files: dict[str, dict[str, Any]] = {
        "constant/transportProperties": {"transportModel": "Newtonian", "nu": kinematic_viscosity},
        "constant/turbulenceProperties": {
            "simulationType": "RAS",
            "RAS": {"RASModel": "SSG", "turbulence": True},
        },
        "system/fvSchemes": {
            "ddtSchemes": {"default": "steadyState"},
            "gradSchemes": {"default": linear},
            "divSchemes": {
                "default": linear,
                "div(phi,U)": ("bounded", "Gauss", "linearUpwind", "grad(U)"),
                "div(phi,R)": upwind,
                "div(phi,epsilon)": upwind,
            },
            "laplacianSchemes": {
                "default": (*linear, "corrected"),
                # The explicit correction could drive these positive quantities negative.
                "laplacian(DREff,R)": (*linear, "uncorrected"),
                "laplacian(DepsilonEff,epsilon)": (*linear, "uncorrected"),
            },
            "interpolationSchemes": {"default": "linear"},
            "snGradSchemes": {"default": "corrected"},
        },
        "system/fvSolution": {
            "solvers": {
                "p": {
                    "solver": "GAMG",
                    "smoother": "DICGaussSeidel",
                    "tolerance": 1e-9,
                    "relTol": 0.02,  # at 0.1, up to 1 % of the flow goes missing
                },
                '"(U|R|epsilon)"': {
                    "solver": "smoothSolver",
                    "smoother": "symGaussSeidel",
                    "tolerance": 1e-10,
                    "relTol": 0.1,
                    "maxIter": 6,
                },
            },
            "SIMPLE": {"consistent": True, "pRefCell": 0, "pRefValue": 0},
            "relaxationFactors": {
                "equations": {"U": velocity_relaxation, '"(R|epsilon)"': stress_relaxation}
            },
        },
    }
    for name, entries in files.items():
        write_dictionary(folder / name, entries)
