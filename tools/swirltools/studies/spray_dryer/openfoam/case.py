"""Write the gas-only case for ``rhoSimpleFoam``, with the embedded solver's physics.

Buoyancy enters as a source. ``buoyantSimpleFoam`` would be the usual choice, but Debian 12's
build gives the cone's prisms absurd velocities in its first iteration, even without gravity.
"""

from pathlib import Path
from typing import Any

import numpy as np
from foamlib import FoamFieldFile

from swirlbook.dryer.chamber import AirSupply, Chamber
from swirlbook.flow.problem import AIR_HEAT_CAPACITY, RngKEpsilon
from swirlbook.flow.solution import Solution
from swirlbook.gas import AIR_MOLAR_MASS, GRAVITY, STANDARD_PRESSURE, air_density
from swirltools.openfoam.programs import write_dictionary
from swirltools.openfoam.revolved_mesh import RevolvedMesh
from swirltools.openfoam.steady import write_control
from swirltools.studies.spray_dryer.gas_case import GasCase

SOLVER = "rhoSimpleFoam"
#: How far a 3-D run's starting jet is pushed off the axis, over the chamber's diameter.
DISTURBANCE = 1 / 80
MODEL = RngKEpsilon()
DIMENSIONS = {
    "U": [0, 1, -1, 0, 0, 0, 0],
    "T": [0, 0, 0, 1, 0, 0, 0],
    "k": [0, 2, -2, 0, 0, 0, 0],
    "epsilon": [0, 2, -3, 0, 0, 0, 0],
    "nut": [0, 2, -1, 0, 0, 0, 0],
    "alphat": [1, -1, -1, 0, 0, 0, 0],
    "p": [1, -1, -2, 0, 0, 0, 0],
}


def write_case(
    folder: Path, case: GasCase, mesh: RevolvedMesh, *, start: Solution | None = None
) -> None:
    """Write the case, to run from rest or from one of the embedded solver's solutions."""
    mesh.write(folder)
    air = case.air
    density = air_density(air.temperature, STANDARD_PRESSURE)
    datum = _mixed_density(case, mesh)
    speed, entering = slot_conditions(case.chamber, air, density)
    values: dict[str, Any] = {
        "U": [0.0, 0.0, 0.0],
        "T": air.temperature,
        "k": 0.1 * entering["k"],  # the embedded solver's cold start
        "epsilon": 0.003 * entering["epsilon"],
        **dict.fromkeys(("nut", "alphat"), 0.0),
        "p": STANDARD_PRESSURE,
    }
    if start is not None:
        values |= _starting_fields(case, mesh, start)
        values["p"] += (density - datum) * GRAVITY * (mesh.centres[:, 2] - case.chamber.height)
    patches = patch_conditions(case.chamber, air, speed, entering)
    write_fields(folder, mesh, values, patches)
    for name, entries in (physics(datum) | numerics()).items():
        write_dictionary(folder / name, entries)
    write_control(folder, SOLVER, 0, 1000, 1000)


def write_fields(
    folder: Path, mesh: RevolvedMesh, values: dict[str, Any], patches: dict[str, dict[str, Any]]
) -> None:
    """Write each field's first `values`, with the conditions that `patches` hold for it."""
    sides = {side: {"type": "wedge"} for side in ("front", "back") if mesh.sectors == 1}
    (folder / "0").mkdir(exist_ok=True)
    for name, start in values.items():
        (folder / "0" / name).write_bytes(b"")
        with FoamFieldFile(folder / "0" / name) as file:
            file.format = "binary"
            file.dimensions = DIMENSIONS.get(name, [0] * 7)
            file.internal_field = start
            file.boundary_field = {patch: rules[name] for patch, rules in patches.items()} | sides


def _mixed_density(case: GasCase, mesh: RevolvedMesh) -> float:
    """The density of a well-mixed chamber, kg/m³: a datum that keeps the buoyant force small."""
    loss = case.chamber.wall_heat_transfer * mesh.section.boundary.area.sum()
    temperature = np.average(
        [case.air.temperature, case.chamber.ambient_temperature],
        weights=[case.air.mass_flow * AIR_HEAT_CAPACITY, loss],
    )
    return float(air_density(temperature, STANDARD_PRESSURE))


def slot_conditions(
    chamber: Chamber, air: AirSupply, density: Any
) -> tuple[float, dict[str, float]]:
    """The axial speed in the slot, and the temperature and turbulence there."""
    speed = float(air.mass_flow / density / chamber.slot_area)
    energy = 1.5 * (air.turbulence_intensity * speed / np.cos(air.swirl_angle)) ** 2
    dissipation = MODEL.c_mu**0.75 * energy**1.5 / air.mixing_length
    return speed, {"T": air.temperature, "k": energy, "epsilon": dissipation}


def bent_places(chamber: Chamber, mesh: RevolvedMesh) -> np.ndarray:
    """The x, y and z at which each cell samples its start. In 3-D they bend the jet aside."""
    x, y, z = mesh.centres.T
    if mesh.sectors > 1:
        underside = chamber.wheel_depth + chamber.wheel_thickness / 2
        along = np.sin(np.pi * np.clip((z - underside) / (chamber.height - underside), 0, 1)) ** 2
        across = 1 - (np.hypot(x, y) / chamber.wall_radius(z)) ** 2
        y = y - DISTURBANCE * chamber.diameter * along * across
    return np.array([x, y, z])


def _starting_fields(case: GasCase, mesh: RevolvedMesh, start: Solution) -> dict[str, np.ndarray]:
    """The axisymmetric solution. In 3-D its jet is bent, so that symmetry must be won back."""
    x, y, z = bent_places(case.chamber, mesh)
    r = np.hypot(x, y).clip(1e-12)

    def at(name: str, odd: bool = False) -> np.ndarray:
        return start.mesh.interpolate(getattr(start, name), z, r, odd=odd)

    radial, swirl = at("radial_velocity", odd=True) / r, at("swirl_velocity", odd=True) / r
    velocity = [radial * x - swirl * y, radial * y + swirl * x, at("axial_velocity")]
    return {
        "U": np.column_stack(velocity),
        "T": at("temperature"),
        "k": at("turbulent_energy"),
        "epsilon": at("dissipation"),
        "nut": at("eddy_viscosity") / at("density"),
        "alphat": at("eddy_viscosity") / MODEL.sigma_scalar,
        "p": STANDARD_PRESSURE + at("pressure"),
    }


def patch_conditions(
    chamber: Chamber, air: AirSupply, speed: float, entering: dict[str, float]
) -> dict[str, dict[str, Any]]:
    """Each patch's conditions by field."""
    axis = {"origin": [0.0, 0.0, 0.0], "axis": [0.0, 0.0, 1.0]}
    log_law = {"Cmu": MODEL.c_mu, "kappa": MODEL.kappa, "E": MODEL.log_law_e}
    level = {"type": "zeroGradient"}
    common = {
        **{name: {"type": "calculated", "value": 0.0} for name in ("nut", "alphat")},
        "p": level,
    }
    mean_radius = (chamber.slot_inner_diameter + chamber.slot_outer_diameter) / 4
    inlet = {
        **common,
        **{name: {"type": "fixedValue", "value": value} for name, value in entering.items()},
        # Any swirl is solid-body here and uniform in the embedded solver; they agree mid-slot.
        "U": {
            "type": "cylindricalInletVelocity",
            **axis,
            "axialVelocity": speed,
            "radialVelocity": 0.0,
            "rpm": float(speed * np.tan(air.swirl_angle) / mean_radius * 30 / np.pi),
            "value": [0.0, 0.0, speed],
        },
    }
    outlet = {
        **common,
        **dict.fromkeys(entering, level),
        "U": {"type": "inletOutlet", "inletValue": [0.0] * 3, "value": [0.0, 0.0, speed]},
        "p": {"type": "fixedValue", "value": STANDARD_PRESSURE},
    }
    wall = {
        **common,
        "U": {"type": "noSlip"},
        "T": level,
        "k": {"type": "kqRWallFunction", "value": entering["k"]},
        "epsilon": {"type": "epsilonWallFunction", **log_law, "value": entering["epsilon"]},
        "nut": {"type": "nutkWallFunction", **log_law, "value": 0.0},
        "alphat": {
            "type": "compressible::alphatWallFunction",
            "Prt": MODEL.sigma_scalar,
            "value": 0.0,
        },
    }
    cooled = {
        "type": "externalWallHeatFluxTemperature",
        "mode": "coefficient",
        "kappaMethod": "fluidThermo",
        "h": ("uniform", max(chamber.wall_heat_transfer, 1e-12)),  # OpenFOAM divides by it
        "Ta": chamber.ambient_temperature,
        "value": entering["T"],
    }
    turning = {"type": "rotatingWallVelocity", **axis, "omega": chamber.wheel_speed}
    return {
        "inlet": inlet,
        "outlet": outlet,
        "housing": wall,
        "wheel": {**wall, "U": turning},
        **{name: {**wall, "T": cooled} for name in ("roof", "cylinder", "cone", "pipe")},
    }


def physics(datum: float, gravity: float = GRAVITY) -> dict[str, dict[str, Any]]:
    """The files of gravity, gas and turbulence, by path. `datum` is a density, kg/m³."""
    return {
        "constant/g": {"dimensions": [0, 1, -2, 0, 0, 0, 0], "value": [0.0, 0.0, gravity]},
        "constant/fvOptions": {
            "weight": {"type": "buoyancyForce", "fields": ["U"]},
            "datum": {
                "type": "vectorSemiImplicitSource",
                "selectionMode": "all",
                "volumeMode": "specific",
                "injectionRateSuSp": {"U": [[0.0, 0.0, -datum * gravity], 0.0]},
            },
        },
        "constant/thermophysicalProperties": {
            "thermoType": {
                "type": "heRhoThermo",
                "mixture": "pureMixture",
                "transport": "sutherland",
                "thermo": "hConst",
                "equationOfState": "incompressiblePerfectGas",
                "specie": "specie",
                "energy": "sensibleEnthalpy",
            },
            "mixture": {
                "specie": {"molWeight": 1e3 * AIR_MOLAR_MASS},
                "equationOfState": {"pRef": STANDARD_PRESSURE},
                "thermodynamics": {"Cp": AIR_HEAT_CAPACITY, "Hf": 0.0},
                "transport": {"As": 1.458e-6, "Ts": 110.4},
            },
        },
        "constant/turbulenceProperties": {
            "simulationType": "RAS",
            "RAS": {
                "RASModel": "RNGkEpsilon",
                "turbulence": True,
                "printCoeffs": True,
                "RNGkEpsilonCoeffs": {
                    "Cmu": MODEL.c_mu,
                    "C1": MODEL.c_1,
                    "C2": MODEL.c_2,
                    "C3": MODEL.c_4,
                    "sigmak": MODEL.sigma_k,
                    "sigmaEps": MODEL.sigma_epsilon,
                    "eta0": MODEL.eta_0,
                    "beta": MODEL.beta,
                    "Prt": MODEL.sigma_scalar,
                },
            },
        },
    }


def numerics() -> dict[str, dict[str, Any]]:
    """The files of schemes and solvers, by path."""
    linear, limited = ("Gauss", "linear"), ("bounded", "Gauss", "vanAlbada")
    return {
        "system/fvSchemes": {
            "ddtSchemes": {"default": "steadyState"},
            "gradSchemes": {
                "default": "leastSquares",
                "limited": ("cellLimited", "leastSquares", 1),
            },
            "divSchemes": {
                "default": linear,
                "div(phi,U)": ("bounded", "Gauss", "vanAlbadaV"),
                "div(phi,K)": ("bounded", *linear),
                **{f"div(phi,{name})": limited for name in ("k", "epsilon")},
                # Under van Albada's limiter the enthalpy flips between iterations and leaks.
                "div(phi,h)": ("bounded", "Gauss", "linearUpwind", "limited"),
            },
            "laplacianSchemes": {"default": (*linear, "corrected")},
            "interpolationSchemes": {"default": "linear"},
            "snGradSchemes": {"default": "corrected"},
        },
        "system/fvSolution": {
            "solvers": {
                "p": {
                    "solver": "GAMG",
                    "smoother": "DICGaussSeidel",
                    "tolerance": 1e-9,
                    "relTol": 0.1,
                },
                '"(U|k|epsilon)"': {
                    "solver": "smoothSolver",
                    "smoother": "symGaussSeidel",
                    "tolerance": 1e-10,
                    "relTol": 0.1,
                    "maxIter": 5,
                },
                "h": {
                    "solver": "PBiCGStab",
                    "preconditioner": "DILU",
                    "tolerance": 1e-10,
                    "relTol": 0.1,
                },
            },
            "SIMPLE": {"consistent": True},
            "relaxationFactors": {
                "fields": {"rho": 1.0, "p": 1.0},
                "equations": {"U": 0.85, "h": 0.98, '"(k|epsilon)"': 0.8},
            },
        },
    }
