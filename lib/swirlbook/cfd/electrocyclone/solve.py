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
from swirlbook.electrocyclone.flow_case import MESH_REFINEMENTS, STUDY_CASES, FlowCase
from swirlbook.electrocyclone.mesh import midpoints

MAX_ITERATIONS = 5000
# Raise this with any change to the mesh or the numerics, so that no old run is resumed.
_SETUP_VERSION = 1


def settling_for(case: FlowCase, max_iterations: int = MAX_ITERATIONS) -> Settling:
    """The settling criterion.

    The vortex core never comes to rest, so the test is on means over 200 iterations or more:
    round the axis for the whole device, and node by node in the annulus. The limits lie just
    above what that motion alone leaves in G1 at 40 L/min.
    """
    return Settling(
        drifts={
            "mean_velocity": 0.05,
            "mean_stresses": 0.1,
            "annulus_velocity": 0.05,
            "pressure_drop": 0.02,
            "outlet_flow": 0.03,
        },
        residual=0.03,
        errors={"mass_imbalance": 2e-3},
        # Finer meshes move less in an iteration, so their window is longer.
        stretch=2 * round(12 * max(1.0, MESH_REFINEMENTS[case.mesh]) ** 0.5) + 1,
        samples=8,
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

    A coarse case starts from the study's first flow in a body as wide, or else from G1 at
    40 L/min. That flow, and any finer case, starts from the next coarser mesh, solved likewise.
    A draft starts from rest. The result is the mean over the last window of iterations.

    Raises
    ------
    ConvergenceError
        If the run diverges or does not settle within `max_iterations`.
    """
    folder, settling = runs / case.name, settling_for(case, max_iterations)

    def write(folder: Path) -> None:
        start = None
        if earlier := _starting_case(case):
            start = solve_flow(earlier, runs, parallel=parallel, max_iterations=max_iterations)
        write_case(folder, case, start=start)

    read = _snapshot_reader(case)
    record = solve_steady(
        folder,
        inputs={**case.inputs, "setup_version": _SETUP_VERSION},
        write_case=write,
        monitor=lambda time: _monitored(case, read(time)),
        settling=settling,
        parallel=parallel,
    )
    return _reduce(case, [read(time) for time in record.window(folder, settling)], record, settling)


def _starting_case(case: FlowCase) -> FlowCase | None:
    if case.mesh == "coarse":
        alike = [c for c in STUDY_CASES if c.geometry.body_diameter == case.geometry.body_diameter]
        for earlier in (*alike[:1], STUDY_CASES[0]):
            if earlier.name != case.name:
                return earlier
    meshes = list(MESH_REFINEMENTS)
    level = meshes.index(case.mesh)
    return replace(case, mesh=meshes[level - 1]) if level else None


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
        flows = {f"{name}_flow": np.sum(fluxes[name].value) for name in ("inlet", "outlet", "apex")}
        return {
            **cells,
            "pressure_drop": case.gas.density * np.average(cells["p"], weights=weights),
            **flows,
            "mass_imbalance": sum(flows.values()) / case.flow_rate,
        }

    return read


def _monitored(case: FlowCase, snapshot: dict[str, Any]) -> dict[str, Any]:
    shape, field = case.geometry, cells_to_field(snapshot, case)
    velocity = field[["u_r", "u_theta", "u_z"]].to_dataarray()
    stresses = field[[name for name in field if str(name).startswith("stress")]].to_dataarray()
    annulus = velocity.sel(
        z=slice(shape.finder_tip_z, None),
        eta=slice(shape.finder_outer_diameter / shape.body_diameter, None),
    )
    return {
        "mean_velocity": velocity.to_numpy().mean(axis=-1),
        "mean_stresses": stresses.to_numpy().mean(axis=-1),
        "annulus_velocity": annulus.to_numpy().copy(),
        **{name: snapshot[name] for name in ("pressure_drop", "outlet_flow", "mass_imbalance")},
    }


def _reduce(
    case: FlowCase, window: list[dict[str, Any]], record: Record, settling: Settling
) -> xr.Dataset:
    mean = {name: np.mean([snapshot[name] for snapshot in window], axis=0) for name in window[0]}
    inflow = -mean["inlet_flow"]
    field = cells_to_field(mean, case)
    scatter = np.array([snapshot["U"] for snapshot in window]).std(axis=0)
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
        mass_imbalance=float(mean["mass_imbalance"]),
        apex_flow_fraction=float(mean["apex_flow"] / inflow),
        pressure_drop=float(mean["pressure_drop"]),
        velocity_scatter=float(np.linalg.norm(scatter) / np.linalg.norm(mean["U"])),
        **_y_plus(case, mean["R"]),
    )
    limits = {**settling.drifts, **settling.errors}
    equations, monitored = list(record.residuals[-1]), list(limits)
    residuals = [[row[name] for name in equations] for row in record.residuals]
    drifts = [[row.get(name, np.nan) for name in monitored] for row in record.drifts]
    return field.assign(
        residual=(("iteration", "equation"), residuals),
        drift=(("iteration", "monitored"), drifts),
        drift_limit=("monitored", list(limits.values())),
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
