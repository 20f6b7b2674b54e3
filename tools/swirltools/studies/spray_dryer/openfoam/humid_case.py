"""The chamber's humid gas as an OpenFOAM case, fed by our own parcels.

A wedge is solved as steady, and the whole chamber in time. OpenFOAM's cloud holds no parcels. It
serves only because it reads its sources from the time folder, cell by cell, and keeps them when
their relaxation factors are zero. So nothing has to be compiled.

``reactingParcelFoam`` would be the usual choice in time, but Debian 12's build fails on this mesh
in its first step, as ``buoyantSimpleFoam`` does. ``sprayFoam`` solves the same equations.
"""

from collections.abc import Mapping
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from foamlib import FoamFieldFile
from numpy.polynomial import Polynomial

from swirlbook.dryer import humid_air
from swirlbook.dryer.chamber import AirSupply, Chamber
from swirlbook.flow.mesh import Mesh
from swirlbook.gas import AIR_MOLAR_MASS, GAS_CONSTANT
from swirltools.openfoam.programs import write_dictionary
from swirltools.openfoam.revolved_mesh import RevolvedMesh
from swirltools.studies.spray_dryer.openfoam import case as dry
from swirltools.studies.spray_dryer.openfoam.solve import read_snapshot

STEADY_SOLVER, TRANSIENT_SOLVER = "simpleReactingParcelFoam", "sprayFoam"
#: OpenFOAM's scalar fields, by the names that they have here.
SCALARS = {
    "temperature": "T",
    "vapour_fraction": "H2O",
    "turbulent_energy": "k",
    "dissipation": "epsilon",
    "pressure": "p",
    "kinematic_eddy_viscosity": "nut",
}
_STANDARD_TEMPERATURE = 298.15  # K, at which OpenFOAM's sensible enthalpies are zero
_CLOUDS = {STEADY_SOLVER: "reactingCloud1", TRANSIENT_SOLVER: "sprayCloud"}


def solver_of(mesh: RevolvedMesh) -> str:
    """The program that solves the gas on this mesh."""
    return STEADY_SOLVER if mesh.sectors == 1 else TRANSIENT_SOLVER


def write_humid_case(
    folder: Path,
    mesh: RevolvedMesh,
    chamber: Chamber,
    air: AirSupply,
    pressure: float,
    start: tuple[Mesh, Mapping[str, np.ndarray]],
    gravity: float,
) -> None:
    """Write the case, to run from a mesh and its fields, as :func:`read_gas` gives them.

    Axisymmetric fields have their jet bent off the axis of a whole chamber.
    """
    mesh.write(folder)
    section, fields = start
    fields = {name: cells.reshape(section.cell_count, -1) for name, cells in fields.items()}
    sectors = fields["temperature"].shape[1]
    x, y, z = dry.bent_places(chamber, mesh) if sectors == 1 else mesh.centres.T
    r = np.hypot(x, y).clip(1e-12)
    nearest = np.floor((np.arctan2(y, x) / (2 * np.pi) + 1 / 8) * sectors) % sectors
    at = {name: np.empty(r.size) for name in fields}
    for (name, cells), sector in product(fields.items(), range(sectors)):
        here, odd = nearest == sector, name in ("radial_velocity", "swirl_velocity")
        at[name][here] = section.interpolate(cells[:, sector], z[here], r[here], odd=odd)
    radial, swirl = at["radial_velocity"] / r, at["swirl_velocity"] / r
    values = {name: at[ours] for ours, name in SCALARS.items()}
    density = humid_air.density(values["T"], values["H2O"], pressure)
    values |= {
        "U": np.column_stack(
            [radial * x - swirl * y, radial * y + swirl * x, at["axial_velocity"]]
        ),
        "air": 1 - values["H2O"],
        "alphat": density * values["nut"] / dry.MODEL.sigma_scalar,
    }
    inlet_density = humid_air.density(air.temperature, air.vapour_fraction, pressure)
    speed, entering = dry.slot_conditions(chamber, air, inlet_density)
    species = {"H2O": air.vapour_fraction, "air": 1 - air.vapour_fraction}
    patches = dry.patch_conditions(chamber, air, speed, entering | species)
    for rules in patches.values():
        for name in species:
            rules.setdefault(name, {"type": "zeroGradient"})
    patches["outlet"]["p"] = {"type": "fixedValue", "value": pressure}
    dry.write_fields(folder, mesh, values, patches)
    mixed = datum(section, {name: cells.mean(axis=1) for name, cells in fields.items()}, pressure)
    for name, entries in _physics(solver_of(mesh), pressure, mixed, gravity).items():
        write_dictionary(folder / name, entries)
    if solver_of(mesh) == TRANSIENT_SOLVER:
        _write_transient_numerics(folder)


def write_steady_numerics(folder: Path, *, cautious: bool) -> None:
    """Write the schemes and the relaxation. `cautious` steps lead to the same solution."""
    files = dry.numerics()
    files["system/fvSchemes"]["divSchemes"]["div(phi,Yi_h)"] = "Gauss", "limitedLinear", 1
    solution = files["system/fvSolution"]
    solution["solvers"]["Yi"] = solution["solvers"]["h"]
    solution["SIMPLE"] = {"rhoMin": 0.1, "rhoMax": 5.0}
    pressure, velocity, turbulence = (0.2, 0.4, 0.5) if cautious else (0.3, 0.7, 0.8)
    solution["relaxationFactors"] = {
        "fields": {"rho": 1.0, "p": pressure},
        "equations": {"U": velocity, '"(h|H2O|Yi)"': 0.95, '"(k|epsilon)"': turbulence},
    }
    for name, entries in files.items():
        write_dictionary(folder / name, entries)


def _write_transient_numerics(folder: Path) -> None:
    """Write the wedge's schemes in conservative form, with two passes in each implicit step.

    The relaxation lets a step span many of the tiny cells at the wheel. After two passes it leaves
    4 % of a step's change in velocity undone, and none of that in heat or vapour.
    """
    files = dry.numerics()
    schemes, solvers = files["system/fvSchemes"], files["system/fvSolution"]["solvers"]
    schemes["ddtSchemes"]["default"] = "Euler"
    schemes["divSchemes"] = {
        term: tuple(word for word in words if word != "bounded")
        for term, words in schemes["divSchemes"].items()
    } | {"div(phi,Yi_h)": ("Gauss", "limitedLinear", 1)}
    files["system/fvSolution"] = {
        "solvers": {
            '"p.*"': solvers["p"],
            '"(U|k|epsilon).*"': solvers['"(U|k|epsilon)"'],
            '"(h|Yi).*"': solvers["h"] | {"relTol": 0.01},
            '"rho.*"': {"solver": "diagonal"},
        },
        "PIMPLE": {"nOuterCorrectors": 2, "nCorrectors": 1, "rhoMin": 0.1, "rhoMax": 5.0},
        "relaxationFactors": {
            "fields": {'"p.*"': 0.3},
            "equations": {'"U.*"': 0.8, '"(k|epsilon).*"': 0.9, '"(h|H2O|Yi).*"': 1.0},
        },
    }
    for name, entries in files.items():
        write_dictionary(folder / name, entries)


def datum(section: Mesh, fields: Mapping[str, np.ndarray], pressure: float) -> float:
    """The mean density, kg/m³, whose weight is taken out of OpenFOAM's pressure."""
    density = humid_air.density(fields["temperature"], fields["vapour_fraction"], pressure)
    return float(np.average(density, weights=section.volume))


def read_gas(time: Path, mesh: RevolvedMesh) -> dict[str, np.ndarray]:
    """A time folder's velocities and `SCALARS`, as [cell of the section, sector]."""
    return read_snapshot(time, mesh) | {
        ours: mesh.to_section(np.asarray(FoamFieldFile(time / name).internal_field))
        for ours, name in SCALARS.items()
        if name != "T"
    }


def write_sources(time: Path, mesh: RevolvedMesh, gains: Mapping[str, np.ndarray]) -> None:
    """Hand OpenFOAM what each [cell of the section, sector] gains from the spray in one step."""
    mass, cloud = gains["mass"], _CLOUDS[solver_of(mesh)]
    axial, radial = gains["axial_momentum"], gains["radial_momentum"]
    swirl = gains["angular_momentum"] / mesh.section.r[:, None]
    cosine, sine = np.cos(mesh.theta), np.sin(mesh.theta)
    force = radial * cosine - swirl * sine, radial * sine + swirl * cosine, axial
    heat = gains["enthalpy"] - mass * humid_air.vapour_enthalpy(_STANDARD_TEMPERATURE)
    for name, dimensions, values in (
        ("rhoTrans_H2O", "1 0 0", mesh.from_section(mass)),
        ("hsTrans", "1 2 -2", mesh.from_section(heat)),
        ("UTrans", "1 1 -1", np.column_stack([mesh.from_section(part) for part in force])),
    ):
        kind = "scalar" if values.ndim == 1 else "vector"
        head = (
            'FoamFile {version 2.0; format binary; arch "LSB;label=32;scalar=64"; '
            f"class vol{kind.title()}Field::Internal; object {cloud}:{name};}}\n"
            f"dimensions [{dimensions} 0 0 0 0];\nvalue nonuniform List<{kind}> {len(values)}\n("
        )
        body = head.encode() + values.astype("<f8").tobytes() + b");\n"
        (time / f"{cloud}:{name}").write_bytes(body)


def _specie(molar_mass: float, vapour: float, pressure: float) -> dict[str, Any]:
    """Dry air or vapour, with our heat capacities. Both take the viscosity of air."""
    kelvin = np.array([300.0, 400.0, 500.0])
    capacity = humid_air.heat_capacity(kelvin, vapour) * molar_mass / GAS_CONSTANT
    terms = [*Polynomial.fit(kelvin, capacity, 2).convert().coef.tolist(), 0.0, 0.0, 0.0, 0.0]
    ranges = {"Tlow": 200.0, "Thigh": 2000.0, "Tcommon": 1000.0}
    return {
        "specie": {"molWeight": 1e3 * molar_mass},
        "equationOfState": {"pRef": pressure},
        "thermodynamics": {**ranges, "highCpCoeffs": terms, "lowCpCoeffs": terms},
        "transport": {"As": 1.458e-6, "Ts": 110.4},
    }


def _physics(solver: str, pressure: float, datum: float, gravity: float) -> dict[str, Any]:
    files = dry.physics(datum, gravity)
    del files["constant/fvOptions"]["weight"]  # this solver has gravity of its own
    kinds = files["constant/thermophysicalProperties"]["thermoType"]
    if solver == TRANSIENT_SOLVER:
        kinds |= {"type": "hePsiThermo", "equationOfState": "perfectGas"}
    return files | {
        "constant/thermophysicalProperties": {
            "thermoType": kinds | {"mixture": "multiComponentMixture", "thermo": "janaf"},
            "species": ["air", "H2O"],
            "inertSpecie": "air",
            "air": _specie(AIR_MOLAR_MASS, 0.0, pressure),
            "H2O": _specie(humid_air.WATER_MOLAR_MASS, 1.0, pressure),
            "liquids": {"H2O": {}},
            "solids": {},
            "dpdt": False,
        },
        "constant/combustionProperties": {"combustionModel": "none"},
        "constant/radiationProperties": {"radiation": False, "radiationModel": "none"},
        f"constant/{_CLOUDS[solver]}Properties": _empty_cloud(solver),
    }


def _empty_cloud(solver: str) -> dict[str, Any]:
    held = dict.fromkeys(("rho", "U", "Yi", "h", "radiation"), ("explicit", 0))
    unused = (
        *("dispersion", "patchInteraction", "heatTransfer", "phaseChange", "devolatilisation"),
        *("surfaceReaction", "stochasticCollision", "surfaceFilm", "atomization", "breakup"),
    )
    # sprayFoam divides by the number of its parcels, so it is promised one that never comes.
    never = {
        **{"type": "patchInjection", "patch": "inlet", "SOI": 1e9, "duration": 1.0},
        **{"massFlowRate": 1e-20, "massTotal": 1e-20, "parcelBasisType": "mass"},
        **{"parcelsPerSecond": 1, "U0": [0.0] * 3, "flowRateProfile": ("constant", 1)},
        "sizeDistribution": {"type": "fixedValue", "fixedValueDistribution": {"value": 1e-6}},
    }
    spray = {
        "injectionModels": {"never": never},
        "compositionModel": "singlePhaseMixture",
        "singlePhaseMixtureCoeffs": {"phases": [("liquid", {"H2O": 1})]},
    }
    return {
        "solution": {
            "active": True,
            "coupled": True,
            "calcFrequency": 10**9,
            "maxTrackTime": 1.0,
            "cellValueSourceCorrection": False,
            "sourceTerms": {"resetOnStartup": False, "schemes": held},
            "interpolationSchemes": dict.fromkeys(
                ("rho", "U", "thermo:mu", "T", "Cp", "kappa", "p"), "cell"
            ),
            "integrationSchemes": {"U": "Euler", "T": "analytical"},
        },
        "constantProperties": {"rho0": 1000, "T0": 300, "Cp0": 4186, "constantVolume": False},
        "subModels": {
            "particleForces": {},
            "injectionModels": {},
            **{f"{name}Model": "none" for name in unused},
            "radiation": False,
            "compositionModel": "singleMixtureFraction",
            "singleMixtureFractionCoeffs": {
                "phases": [("gas", {}), ("liquid", {"H2O": 1}), ("solid", {})],
                **{"YGasTot0": 0, "YLiquidTot0": 1, "YSolidTot0": 0},
            },
            **(spray if solver == TRANSIENT_SOLVER else {}),
        },
    }
