"""Solve one flow case and reduce it to a field with its convergence record."""

import logging
import shutil
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from swirlbook.vessel.case import VesselCase
from swirltools.openfoam.programs import SERIAL, Parallel
from swirltools.openfoam.reynolds_stress import make_transient
from swirltools.openfoam.steady import DivergenceError, Record, Settling, solve_steady
from swirltools.openfoam.vessel import snapshots
from swirltools.openfoam.vessel.case import write_case
from swirltools.openfoam.vessel.regrid import cells_to_field

MAX_ITERATIONS = 8000
#: Raise this with any change to the mesh or the numerics, so that no old run is resumed.
SETUP_VERSION = 2
_BATCHES = 4
#: The mesh from whose solution each of these starts.
COARSER = {"medium": "coarse", "fine": "medium"}
#: A transient run's step, in units of D/V. Four times as long a step diverges.
_TIME_STEP = 0.01
_LOG = logging.getLogger("swirlbook")
_Start = Callable[[], xr.Dataset | None]


class Solved(NamedTuple):
    """A mean flow, the means over successive parts of its averaging, and its last time folder."""

    field: xr.Dataset
    batches: list[xr.Dataset]
    last: Path


def settling_for(case: VesselCase, max_iterations: int = MAX_ITERATIONS) -> Settling:
    """The settling rule, which is the same for every `case`.

    The vortex core never comes to rest, so the rule compares means round the axis over the last
    two quarters of the run. It must hold at four snapshots running.
    """
    return Settling(
        drifts={"mean_velocity": 0.05, "mean_stresses": 0.15, "pressure_drop": 0.03},
        residual=0.1,
        errors={"mass_imbalance": 2e-3},
        stretch=31,
        samples=8,
        share=0.25,
        holds=4,
        max_iterations=max_iterations,
    )


def solve_flow(
    case: VesselCase,
    runs: Path,
    *,
    parallel: Parallel = SERIAL,
    max_iterations: int = MAX_ITERATIONS,
) -> xr.Dataset:
    """Solve a case in its own folder under `runs`, resuming any earlier work there.

    A medium or fine case starts from the last snapshot of the next coarser mesh, and any other
    from a plain vortex. The result is the mean over the last half of the iterations.

    Raises
    ------
    ConvergenceError
        If the run diverges or does not settle within `max_iterations`.
    """
    return solve(case, runs, parallel, max_iterations).field


def solve(case: VesselCase, runs: Path, parallel: Parallel, max_iterations: int) -> Solved:
    """As :func:`solve_flow`. A run that diverges is begun again more gently."""

    def start() -> xr.Dataset | None:
        if case.mesh not in COARSER:
            return None
        coarser = replace(case, mesh=COARSER[case.mesh])
        # In a mean the core is at rest, and the rule could hold before it moves again.
        return snapshot_field(coarser, solve(coarser, runs, parallel, max_iterations).last)

    return solve_from(runs / case.name, case, start, settling_for(case, max_iterations), parallel)


def snapshot_field(case: VesselCase, time: Path) -> xr.Dataset:
    """The field in one of a case's time folders."""
    return cells_to_field(snapshots.read(case, case.build_mesh(), time), case)


def solve_from(
    folder: Path, case: VesselCase, start: _Start, settling: Settling, parallel: Parallel
) -> Solved:
    """Solve a case in `folder` from the field that `start` gives, and gently if it diverges."""

    def attempt(place: Path, gentle: bool) -> Solved:
        def write(folder: Path) -> None:
            write_case(folder, case, start=start(), gentle=gentle)

        return _run(place, case, write, settling, parallel, "simpleFoam")

    second = folder.with_name(f"{folder.name}-gentle")
    if not second.exists():
        try:
            return attempt(folder, gentle=False)
        except DivergenceError as error:
            _LOG.info("%s; starting again more gently", error)
    return attempt(second, gentle=True)


def solve_transient(
    case: VesselCase, runs: Path, parallel: Parallel, max_iterations: int
) -> Solved:
    """Follow a solved flow on in time, and average it over time rather than over iterations.

    The limits are those of :func:`settling_for`. They must hold for 22 D/V on end, which is the
    residence time of Stairmand's cyclone, and the last 32 D/V are averaged.
    """
    step = float(f"{_TIME_STEP * case.geometry.body_diameter / case.inlet_velocity:.1e}")
    steady = settling_for(case, max_iterations)
    settling = replace(steady, time_step=step, stretch=101, samples=16, holds=22)

    def write(folder: Path) -> None:
        last = solve(case, runs, parallel, max_iterations).last
        write_case(folder, case)
        make_transient(folder)
        for name in ("U", "p", "phi", "R", "epsilon", "nut"):
            shutil.copy(last / name, folder / "0")

    return _run(runs / f"{case.name}-transient", case, write, settling, parallel, "pimpleFoam")


def _run(
    folder: Path,
    case: VesselCase,
    write: Callable[[Path], None],
    settling: Settling,
    parallel: Parallel,
    solver: str,
) -> Solved:
    read = partial(snapshots.read, case, case.build_mesh())
    record = solve_steady(
        folder,
        inputs={**case.inputs, "setup_version": SETUP_VERSION},
        write_case=write,
        monitor=read,
        settling=settling,
        parallel=parallel,
        solver=solver,
    )
    times = np.array(record.window(folder, settling, windows=2))
    parts = np.array_split(times, _BATCHES)
    means = [_mean([read(time) for time in part]) for part in parts]
    field = _reduce(case, _mean(means, [len(part) for part in parts]), means)
    field.attrs.update(window_iterations=len(times) * settling.stretch)
    batches = [cells_to_field(mean, case) for mean in means]
    return Solved(_with_record(field, record, settling), batches, times[-1])


def _mean(samples: list[dict[str, Any]], weights: list[int] | None = None) -> dict[str, Any]:
    return {name: np.average([one[name] for one in samples], 0, weights) for name in samples[0]}


def _reduce(case: VesselCase, mean: dict[str, Any], batches: list[dict[str, Any]]) -> xr.Dataset:
    def standard_error(name: str) -> float:
        spread = np.std([batch[name] for batch in batches], axis=0, ddof=1)
        return float(np.linalg.norm(spread) / np.sqrt(len(batches)))

    inflow, size = -mean["inlet_flow"], np.linalg.norm(mean["U"])
    scatter = np.sqrt(max(mean["speed_squared"] - size**2, 0))
    return cells_to_field(mean, case).assign_attrs(
        cells=len(mean["p"]),
        turbulence_model="SSG",
        setup_version=SETUP_VERSION,
        solved_flow_rate=float(inflow),
        mass_imbalance=float(mean["mass_imbalance"]),
        apex_flow_fraction=float(mean["apex_flow"] / inflow),
        pressure_drop=float(mean["pressure_drop"]),
        pressure_drop_error=standard_error("pressure_drop"),
        velocity_error=float(standard_error("U") / size),
        velocity_scatter=float(scatter / size),
        **{name: float(value) for name, value in mean.items() if name.startswith("air_core")},
        **snapshots.y_plus(case, mean["R"]),
    )


def _with_record(field: xr.Dataset, record: Record, settling: Settling) -> xr.Dataset:
    limits = {**settling.drifts, **settling.errors}
    equations, monitored = list(record.residuals[-1]), list(limits)
    residuals = [[row[name] for name in equations] for row in record.residuals]
    drifts = [[row.get(name, np.nan) for name in monitored] for row in record.drifts]
    field = field.assign(
        residual=(("iteration", "equation"), residuals),
        drift=(("iteration", "monitored"), drifts),
        drift_limit=("monitored", list(limits.values())),
    )
    return field.assign_coords(
        iteration=record.iterations, equation=equations, monitored=monitored
    ).assign_attrs(
        solver=record.solver,
        iterations=record.iteration,
        residual_limit=settling.residual,
        core_seconds=round(record.core_seconds),
        ranks=record.ranks,
    )
