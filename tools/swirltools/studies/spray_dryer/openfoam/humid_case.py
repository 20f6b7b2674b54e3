"""The chamber's humid gas as a case for ``simpleReactingParcelFoam``, fed by our own parcels.

OpenFOAM's cloud holds no parcels. It serves only because it reads its sources from the time folder,
cell by cell, and keeps them when their relaxation factors are zero. So nothing has to be compiled.
"""

from collections.abc import Mapping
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

SOLVER = "simpleReactingParcelFoam"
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
_CLOUD = "reactingCloud1"


def write_humid_case(
    folder: Path,
    mesh: RevolvedMesh,
    chamber: Chamber,
    air: AirSupply,
    pressure: float,
    start: tuple[Mesh, Mapping[str, np.ndarray]],
    gravity: float,
) -> None:
    """Write the case, to run from the axisymmetric fields `start`; see :func:`read_gas`."""
    mesh.write(folder)
    section, fields = start
    x, y, z = dry._bent_places(chamber, mesh)
    r = np.hypot(x, y).clip(1e-12)
    at = {
        name: section.interpolate(cells, z, r, odd=name in ("radial_velocity", "swirl_velocity"))
        for name, cells in fields.items()
    }
    radial, swirl = at["radial_velocity"] / r, at["swirl_velocity"] / r
    values = {name: at[ours] for ours, name in SCALARS.items()}
    density = humid_air.density(values["T"], values["H2O"], pressure)
    values |= {
        "U": np.column_stack(
            [radial * x - swirl * y, radial * y + swirl * x, at["axial_velocity"]]
        ),
        "air": 1 - values["H2O"],
        "alphat": density * values["nut"] / dry._MODEL.sigma_scalar,
    }
    inlet_density = humid_air.density(air.temperature, air.vapour_fraction, pressure)
    speed, entering = dry._entering(chamber, air, inlet_density)
    species = {"H2O": air.vapour_fraction, "air": 1 - air.vapour_fraction}
    patches = dry._patches(chamber, air, speed, entering | species)
    for rules in patches.values():
        for name in species:
            rules.setdefault(name, {"type": "zeroGradient"})
    dry._write_fields(folder, mesh, values, patches)
    for name, entries in _physics(pressure, datum(*start, pressure), gravity).items():
        write_dictionary(folder / name, entries)


def write_numerics(folder: Path, *, cautious: bool) -> None:
    """Write the schemes and the relaxation. `cautious` steps lead to the same solution."""
    files = dry._numerics()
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


def write_sources(
    time: Path, mesh: RevolvedMesh, gains: Mapping[str, np.ndarray], gas: Mapping[str, np.ndarray]
) -> None:
    """Hand OpenFOAM what each [cell of the section, sector] gains per second from the spray."""
    mass = gains["mass"]
    # The bounded scheme for momentum already gives the vapour the gas's own velocity.
    axial = gains["axial_momentum"] - mass * gas["axial_velocity"]
    radial = gains["radial_momentum"] - mass * gas["radial_velocity"]
    swirl = gains["angular_momentum"] / mesh.section.r[:, None] - mass * gas["swirl_velocity"]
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
            f"class vol{kind.title()}Field::Internal; object {_CLOUD}:{name};}}\n"
            f"dimensions [{dimensions} 0 0 0 0];\nvalue nonuniform List<{kind}> {len(values)}\n("
        )
        body = head.encode() + values.astype("<f8").tobytes() + b");\n"
        (time / f"{_CLOUD}:{name}").write_bytes(body)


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


def _physics(pressure: float, datum: float, gravity: float) -> dict[str, dict[str, Any]]:
    files = dry._physics(datum, gravity)
    del files["constant/fvOptions"]["weight"]  # this solver has gravity of its own
    kinds = files["constant/thermophysicalProperties"]["thermoType"]
    return files | {
        "constant/thermophysicalProperties": {
            "thermoType": kinds | {"mixture": "multiComponentMixture", "thermo": "janaf"},
            "species": ["air", "H2O"],
            "inertSpecie": "air",
            "air": _specie(AIR_MOLAR_MASS, 0.0, pressure),
            "H2O": _specie(humid_air.WATER_MOLAR_MASS, 1.0, pressure),
            "liquids": {"H2O": {}},
            "solids": {},
        },
        "constant/combustionProperties": {"combustionModel": "none"},
        "constant/radiationProperties": {"radiation": False, "radiationModel": "none"},
        f"constant/{_CLOUD}Properties": _empty_cloud(),
    }


def _empty_cloud() -> dict[str, Any]:
    held = dict.fromkeys(("rho", "U", "Yi", "h", "radiation"), ("explicit", 0))
    unused = (
        *("dispersion", "patchInteraction", "heatTransfer", "phaseChange", "devolatilisation"),
        *("surfaceReaction", "stochasticCollision", "surfaceFilm"),
    )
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
        },
    }
