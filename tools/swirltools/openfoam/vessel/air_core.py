"""Solve a hydrocyclone's flow round an air core, and find the core's size on the way."""

import json
import logging
import shutil
from dataclasses import replace
from pathlib import Path

import xarray as xr

from swirlbook.errors import ConvergenceError, InputError
from swirlbook.vessel.air_core import CoreTrial, next_air_core
from swirlbook.vessel.case import VesselCase
from swirltools.files import replacing
from swirltools.openfoam.programs import Parallel
from swirltools.openfoam.vessel.solve import (
    COARSER,
    SETUP_VERSION,
    Solved,
    settling_for,
    snapshot_field,
    solve,
    solve_from,
)

#: The surface's mean pressure may differ from the outlets' by this share of the pressure drop.
TOLERANCE = 0.03
_FIRST_GUESS = 0.6  # of the bore
_MOST_STAGES = 30
_LOG = logging.getLogger("swirlbook")


def solve_with_air_core(
    case: VesselCase,
    runs: Path,
    parallel: Parallel,
    max_iterations: int,
    near: VesselCase | None = None,
) -> Solved:
    """Solve a case round the air core whose surface has the outlets' pressure on average.

    The radius is corrected between short stages, each of which starts from the one before, so it
    is found while the flow develops. Once it fits, a stage runs until it has settled, and must
    then fit still. If even the narrowest core is squeezed, the case is solved without one.

    Parameters
    ----------
    case
        The case, without a core.
    runs
        The folder under which it is kept and resumed.
    parallel
        How OpenFOAM is started.
    max_iterations
        The limit of each stage.
    near
        A similar case to start from. By default that is the next coarser mesh, if there is one.
    """
    folder, bore = runs / f"{case.name}-air-core", _bore(case)
    tried, previous = _read_search(folder)
    if near is None and case.mesh in COARSER:
        near = replace(case, mesh=COARSER[case.mesh])
    usual = settling_for(case, max_iterations)
    # Round a core the flow comes to rest, but so slowly that the usual limits would stop it early.
    full = replace(usual, drifts={**usual.drifts, "mean_stresses": 0.08, "pressure_drop": 0.01})
    short = replace(full, drifts={"pressure_drop": 0.1}, errors={}, samples=4, share=0, holds=1)

    def start() -> xr.Dataset | None:
        if tried:
            return snapshot_field(replace(case, air_core=tried[-1].ratio), folder / previous)
        if near is None:
            return None
        field, _, last = solve_with_air_core(near, runs, parallel, max_iterations)
        return snapshot_field(replace(near, air_core=field.attrs.get("air_core_ratio", 0.0)), last)

    while len(tried) < _MOST_STAGES:
        ratio = next_air_core(tried, bore) if tried else round(_FIRST_GUESS * bore, 3)
        stuck = len(tried) > 2 and all(one.ratio == ratio for one in tried[-3:])
        if stuck and all(one.misfit > 3 * TOLERANCE for one in tried[-3:]):
            return solve(case, runs, parallel, max_iterations)  # no long stage could save this core
        final = stuck or _is_near(tried)
        stage, trial_case = folder / f"stage-{len(tried) + 1}", replace(case, air_core=ratio)
        solved = solve_from(stage, trial_case, start, full if final else short, parallel)
        names = "air_core_pressure", "air_core_swirl_head", "pressure_drop"
        pressure, head, drop = (solved.field.attrs[name] for name in names)
        trial = CoreTrial(ratio, pressure, head, drop, settled=final)
        _LOG.info("%s: a core of %.3f D is %+.1f %% off", case.name, ratio, 100 * trial.misfit)
        if final and _fits(trial, 1):
            return solved
        if stuck and next_air_core([trial], bore) == ratio:
            if trial.misfit > 0:
                return solve(case, runs, parallel, max_iterations)
            raise ConvergenceError(f"{case.name}: the air core would fill the vortex finder")
        tried.append(trial)
        superseded, previous = Path(previous).parent.name, str(solved.last.relative_to(folder))
        _save_search(folder, tried, previous)
        if superseded:
            shutil.rmtree(folder / superseded)
    raise ConvergenceError(f"{case.name}: the air core's size has not settled; see {folder}")


def _bore(case: VesselCase) -> float:
    return case.geometry.finder_inner_diameter / case.geometry.body_diameter


def _fits(trial: CoreTrial, share: float) -> bool:
    return abs(trial.misfit) <= share * TOLERANCE


def _is_near(tried: list[CoreTrial]) -> bool:
    """Whether the next radius is worth a long stage. A young flow can fit once by chance."""
    if any(trial.settled for trial in tried):
        return _fits(tried[-1], 3)
    if len(tried) < 2:
        return False
    steady = abs(tried[-1].pressure_drop / tried[-2].pressure_drop - 1) < 0.05
    return steady and _fits(tried[-2], 2) and _fits(tried[-1], 1)


def _read_search(folder: Path) -> tuple[list[CoreTrial], str]:
    """The finished stages, and the last one's time folder."""
    path = folder / "search.json"
    if not path.exists():
        return [], ""
    try:
        search = json.loads(path.read_text())
        if search["setup_version"] == SETUP_VERSION:
            return [CoreTrial(**one) for one in search["tried"]], search["last"]
    except (ValueError, TypeError, KeyError):
        pass
    raise InputError(f"{path} is damaged or of another version; delete its folder to start afresh")


def _save_search(folder: Path, tried: list[CoreTrial], last: str) -> None:
    search = {"setup_version": SETUP_VERSION, "tried": [t._asdict() for t in tried], "last": last}
    with replacing(folder / "search.json") as draft:
        draft.write_text(json.dumps(search))
