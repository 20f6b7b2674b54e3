"""Solve one flow case and reduce it to a field with its convergence record."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from foamlib import FoamFieldFile

from swirlbook.cfd.electrocyclone.case import write_case
from swirlbook.cfd.electrocyclone.regrid import cells_to_field
from swirlbook.cfd.openfoam import SERIAL, Parallel
from swirlbook.cfd.reynolds_stress import C_MU
from swirlbook.cfd.steady import Record, Settling, solve_steady
from swirlbook.electrocyclone.flow_case import MESH_REFINEMENTS, FlowCase
from swirlbook.electrocyclone.mesh import midpoints
from swirlbook.errors import ConvergenceError

MAX_ITERATIONS = 5000
_MASS_IMBALANCE = 1e-3
# Raise this with any change to the mesh or the numerics, so that no old run is resumed.
_SETUP_VERSION = 1


def settling_for(case: FlowCase, max_iterations: int = MAX_ITERATIONS) -> Settling:
    """The settling criterion. Finer meshes move less per iteration, so their window is longer."""
    return Settling(
        drifts={"velocity": 3e-3, "stresses": 1e-2, "pressure_drop": 3e-3, "outlet_flow": 2e-3},
        residual=5e-3,
        stretch=2 * round(12 * max(1.0, MESH_REFINEMENTS[case.mesh])) + 1,
        max_iterations=max_iterations,
    )


def solve_flow(
    case: FlowCase,
    runs: Path,
    *,
    parallel: Parallel = SERIAL,
    max_iterations: int = MAX_ITERATIONS,
) -> xr.Dataset:
    """Solve a case in its own folder under `runs`, resuming any earlier work there.

    It starts from the same case on the next coarser mesh, solved likewise; the draft mesh starts
    from rest. The result is the mean over the last window of iterations.

    Raises
    ------
    ConvergenceError
        If the run diverges, does not settle within `max_iterations`, or loses mass.
    """
    folder, settling = runs / case.name, settling_for(case, max_iterations)

    def write(folder: Path) -> None:
        meshes = list(MESH_REFINEMENTS)
        level = meshes.index(case.mesh)
        start = None
        if level:
            coarser = replace(case, mesh=meshes[level - 1])
            start = solve_flow(coarser, runs, parallel=parallel, max_iterations=max_iterations)
        write_case(folder, case, start=start)

    read = _snapshot_reader(case)
    record = solve_steady(
        folder,
        inputs={**case.inputs, "setup_version": _SETUP_VERSION},
        write_case=write,
        monitor=read,
        settling=settling,
        parallel=parallel,
    )
    return _reduce(case, [read(time) for time in record.window(folder, settling)], record, settling)


def _snapshot_reader(case: FlowCase) -> Callable[[Path], dict[str, Any]]:
    mesh, shape = case.build_mesh(), case.geometry
    # Each wall cell's share of the inlet, seen along the duct.
    heights = np.diff(mesh.z) * (midpoints(mesh.z) > shape.roof_z - shape.inlet_height)
    widths = np.diff(np.cos(mesh.theta)) * (midpoints(mesh.theta) > 2 * np.pi - shape.inlet_angle)
    inlet = np.zeros(mesh.is_gas.shape)
    inlet[:, -mesh.sectors :] = np.outer(heights, widths)
    weights = inlet[mesh.is_gas]

    def read(time: Path) -> dict[str, Any]:
        cells = {
            name: np.asarray(FoamFieldFile(time / name).internal_field)
            for name in ("U", "R", "epsilon", "p")
        }
        fluxes: Any = FoamFieldFile(time / "phi").boundary_field
        return {
            "velocity": cells["U"],
            "stresses": cells["R"],
            "epsilon": cells["epsilon"],
            "p": cells["p"],
            "pressure_drop": case.gas.density * np.average(cells["p"], weights=weights),
            **{f"{name}_flow": np.sum(fluxes[name].value) for name in ("inlet", "outlet", "apex")},
        }

    return read


def _reduce(
    case: FlowCase, window: list[dict[str, Any]], record: Record, settling: Settling
) -> xr.Dataset:
    mean = {name: np.mean([snapshot[name] for snapshot in window], axis=0) for name in window[0]}
    inflow = -mean["inlet_flow"]
    imbalance = float((mean["outlet_flow"] + mean["apex_flow"]) / inflow - 1)
    if not abs(imbalance) <= _MASS_IMBALANCE:
        raise ConvergenceError(f"{case.name} does not conserve mass: it is out by {imbalance:.1e}")
    field = cells_to_field({**mean, "U": mean["velocity"], "R": mean["stresses"]}, case)
    scatter = np.array([snapshot["velocity"] for snapshot in window]).std(axis=0)
    field.attrs.update(
        cells=len(mean["p"]),
        solver=record.solver,
        turbulence_model="SSG",
        iterations=record.iteration,
        window_iterations=settling.samples * settling.stretch,
        residual_limit=settling.residual,
        core_seconds=round(record.core_seconds),
        ranks=record.ranks,
        solved_flow_rate=float(inflow),
        mass_imbalance=imbalance,
        apex_flow_fraction=float(mean["apex_flow"] / inflow),
        pressure_drop=float(mean["pressure_drop"]),
        velocity_scatter=float(np.linalg.norm(scatter) / np.linalg.norm(mean["velocity"])),
        **_y_plus(case, mean["stresses"]),
    )
    equations, monitored = list(record.residuals[-1]), list(settling.drifts)
    residuals = [[row[name] for name in equations] for row in record.residuals]
    drifts = [[row.get(name, np.nan) for name in monitored] for row in record.drifts]
    return field.assign(
        residual=(("iteration", "equation"), residuals),
        drift=(("iteration", "monitored"), drifts),
        drift_limit=("monitored", list(settling.drifts.values())),
    ).assign_coords(iteration=record.iterations, equation=equations, monitored=monitored)


def _y_plus(case: FlowCase, stresses: np.ndarray) -> dict[str, float]:
    """y+ of the wall cells as the wall function sees it, with u_τ = C_μ^¼ √k."""
    mesh, shape = case.build_mesh(), case.geometry
    friction = np.full(mesh.is_gas.shape, np.nan)
    friction[mesh.is_gas] = C_MU**0.25 * np.sqrt(stresses[:, [0, 3, 5]].sum(axis=1) / 2)
    z = midpoints(mesh.z)
    distance = np.outer(shape.wall_radius(z), np.diff(mesh.eta) / 2)[..., None]
    rings = friction[:, mesh.core_cells :].reshape(len(z), -1, mesh.sectors)
    y_plus = rings * distance / case.gas.kinematic_viscosity
    solid = np.flatnonzero(np.isnan(rings[-1, :, 0]))
    upper = z > shape.finder_tip_z
    walls = {
        "outer_electrode": y_plus[upper, -1],
        "inner_electrode": y_plus[upper, solid[-1] + 1],
        "bore": y_plus[upper, solid[0] - 1],
        "cone": y_plus[~upper, -1],
    }
    return {
        **{f"y_plus_{name}": float(values.mean()) for name, values in walls.items()},
        "y_plus_min": float(min(values.min() for values in walls.values())),
        "y_plus_max": float(max(values.max() for values in walls.values())),
    }
