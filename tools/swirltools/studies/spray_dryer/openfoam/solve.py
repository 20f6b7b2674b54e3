"""Run the gas-only case in OpenFOAM until it settles, and reduce it to profiles."""

import hashlib
import json
import re
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from foamlib import FoamFieldFile

from swirlbook.dryer.chamber import LEVELS
from swirlbook.errors import ConvergenceError
from swirlbook.flow.solver import solve
from swirlbook.validation import require_choice
from swirltools.openfoam.programs import SERIAL, Parallel, run_tool, write_dictionary
from swirltools.openfoam.revolved_mesh import RevolvedMesh
from swirltools.openfoam.steady import Record, Settling, solve_steady
from swirltools.studies.spray_dryer.gas_case import VELOCITIES, GasCase, on_levels
from swirltools.studies.spray_dryer.openfoam.case import SOLVER, write_case
from swirltools.studies.spray_dryer.stored_flows import KINDS

MAX_ITERATIONS = 20_000
_SECTORS = 72  # at a refinement of 1, for about the paper's number of cells
_MASS_IMBALANCE = 1e-3
# The swirl is slow beside the jet and settles last, so a wedge watches it on its own scale.
_DRIFTS = {
    "axisymmetric": {"velocity": 0.001, "temperature": 1e-4, "circulation": 0.005},
    "3d": {"velocity": 0.005, "temperature": 1e-3},
}
# Raise this with any change to the mesh or the numerics, so that no old run is resumed.
_SETUP_VERSION = 1


def solve_flow(
    kind: str,
    case: GasCase,
    runs: Path,
    *,
    parallel: Parallel = SERIAL,
    max_iterations: int = MAX_ITERATIONS,
) -> xr.Dataset:
    """Solve a case in its own folder under `runs`, resuming any earlier work there.

    The ``"axisymmetric"`` run starts from rest, so it owes nothing to the embedded solver. The
    ``"3d"`` run starts from the embedded solution with its jet bent off the axis.

    Raises
    ------
    ConvergenceError
        If the run diverges, does not settle within `max_iterations`, or loses mass.
    """
    require_choice("kind", kind, KINDS)
    problem, whole = case.problem(), kind == "3d"
    mesh = RevolvedMesh(problem.mesh, 4 * round(_SECTORS * case.refinement / 4) if whole else 1)
    digest = hashlib.sha256(json.dumps(case.inputs).encode()).hexdigest()[:8]
    folder = runs / f"spray-dryer-{kind}-{digest}"
    settling = Settling(
        drifts=_DRIFTS[kind],
        residual=0.01,
        stretch=25 if whole else 125,
        max_iterations=max_iterations,
    )

    def monitor(time: Path) -> dict[str, np.ndarray]:
        fields = read_snapshot(time, mesh)
        velocity = np.array([_profiles(mesh, fields[name], 0.0) for name in VELOCITIES])
        watched = {
            "velocity": velocity,
            "temperature": _profiles(mesh, fields["temperature"], 0.0),
            "circulation": velocity[2] * mesh.section.r_centres[:, None],
        }
        return {name: watched[name] for name in settling.drifts}

    record = solve_steady(
        folder,
        inputs={**case.inputs, "setup_version": _SETUP_VERSION},
        write_case=lambda to: write_case(to, case, mesh, start=solve(problem) if whole else None),
        monitor=monitor,
        settling=settling,
        parallel=parallel,
        solver=SOLVER,
    )
    return _reduce(case, mesh, folder, record, settling)


def read_snapshot(time: Path, mesh: RevolvedMesh) -> dict[str, np.ndarray]:
    """A time folder's velocity components and temperature, as [cell of the section, sector]."""
    velocity = np.asarray(FoamFieldFile(time / "U").internal_field)
    x, y, axial = (mesh.to_section(component) for component in velocity.T)
    cosine, sine = np.cos(mesh.theta), np.sin(mesh.theta)
    return {
        "axial_velocity": axial,
        "radial_velocity": x * cosine + y * sine,
        "swirl_velocity": y * cosine - x * sine,
        "temperature": mesh.to_section(np.asarray(FoamFieldFile(time / "T").internal_field)),
    }


def _profiles(mesh: RevolvedMesh, values: np.ndarray, outside: float = np.nan) -> np.ndarray:
    profiles = np.stack([on_levels(mesh.section, sector) for sector in values.T], axis=-1)
    gas = mesh.section.locate(np.array(LEVELS)[:, None], mesh.section.r_centres) >= 0
    return np.where(gas[..., None], profiles, outside)


def _torques(case: GasCase, mesh: RevolvedMesh, last: Path) -> dict[str, float]:
    """The wheel's torque, N m, and the share of it that neither a wall nor the outlet takes."""
    folder, section = last.parent, mesh.section
    groups = {"wheel": ["wheel"], "walls": ["housing", "roof", "cylinder", "cone", "pipe"]}
    forces = {"type": "forces", "libs": ['"libforces.so"'], "CofR": [0.0, 0.0, 0.0], "log": True}
    functions = {name: forces | {"patches": patches} for name, patches in groups.items()}
    write_dictionary(folder / "system/torques", {"functions": functions})
    log = run_tool(folder, SOLVER, "-postProcess", "-dict", "system/torques", "-time", last.name)
    fluxes: Any = FoamFieldFile(last / "phi").boundary_field
    whole_circle = case.air.mass_flow / -np.sum(fluxes["inlet"].value)
    moments = re.findall(r"Sum of moments.*?Viscous *: \(\S+ \S+ (\S+)\)", log, re.DOTALL)
    wheel, walls = whole_circle * np.array(moments, dtype=float)
    faces = section.patches["outlet"]
    cells, fields = section.boundary.owner[faces], read_snapshot(last, mesh)
    turning = section.r[cells, None] * fields["swirl_velocity"][cells]
    flow = section.boundary.area[faces, None] * fields["axial_velocity"][cells]
    leaving = case.air.mass_flow * np.average(turning, weights=flow)
    return {"wheel_torque": -wheel, "torque_imbalance": 1 + (walls + leaving) / wheel}


def _reduce(
    case: GasCase, mesh: RevolvedMesh, folder: Path, record: Record, settling: Settling
) -> xr.Dataset:
    last = folder / str(record.iteration)
    fluxes: Any = FoamFieldFile(last / "phi").boundary_field
    imbalance = float(np.sum(fluxes["outlet"].value) / -np.sum(fluxes["inlet"].value) - 1)
    if not abs(imbalance) <= _MASS_IMBALANCE:
        raise ConvergenceError(f"{folder.name} does not conserve mass: out by {imbalance:.1e}")
    # The start and the snapshots that are kept show whether a disturbance grows or dies.
    times = [0] * (mesh.sectors > 1) + record.iterations[-2 * settling.samples :]
    snapshots = [read_snapshot(folder / str(time), mesh) for time in times]
    axial = np.array([_profiles(mesh, fields["axial_velocity"]) for fields in snapshots])
    departure = np.nanmax(np.abs(axial - axial.mean(axis=-1, keepdims=True)), axis=(2, 3))
    equations = list(record.residuals[-1])
    wheel_alone = mesh.sectors == 1 and case.chamber.wheel_speed and not case.air.swirl_angle
    return xr.Dataset(
        {
            **{
                name: (
                    ("level", "r", "theta"),
                    _profiles(mesh, values),
                    {"units": "K" if name == "temperature" else "m/s"},
                )
                for name, values in snapshots[-1].items()
            },
            "asymmetry": (("snapshot", "level"), departure, {"units": "m/s"}),
            "residual": (
                ("iteration", "equation"),
                [[row[name] for name in equations] for row in record.residuals],
            ),
        },
        coords={
            "level": ("level", list(LEVELS), {"units": "m"}),
            "r": ("r", mesh.section.r_centres, {"units": "m"}),
            "theta": ("theta", mesh.theta, {"units": "rad"}),
            "snapshot": times,
            "iteration": record.iterations,
            "equation": equations,
        },
        attrs={
            **case.inputs,
            "cells": len(mesh.hexahedra),
            "solver": record.solver,
            "iterations": record.iteration,
            "window_iterations": settling.samples * settling.stretch,
            **{f"{name}_drift": drift for name, drift in record.drifts[-1].items()},
            "core_seconds": round(record.core_seconds),
            "ranks": record.ranks,
            "mass_imbalance": imbalance,
            **(_torques(case, mesh, last) if wheel_alone else {}),
        },
    )
