"""Solve the dryer with its spray on OpenFOAM's steady wedge: a check of the embedded solver."""

import logging
from pathlib import Path

import numpy as np
import xarray as xr

from swirlbook.dryer.results import POINTS
from swirlbook.dryer.simulation import simulate_dryer
from swirlbook.errors import ConvergenceError
from swirlbook.gas import GRAVITY
from swirltools.openfoam.programs import SERIAL
from swirltools.studies.spray_dryer.openfoam.coupled import CoupledRun, Pace
from swirltools.studies.spray_dryer.stored_flows import SPRAY

_LOG = logging.getLogger("swirlbook")
_PACE = Pace(steps=301, length=301, parcels=1000, blend=0.3)
_WINDOW = 4  # turns; the result is the mean of the last window
#: A run has settled when the means of its last two windows differ by less than the first two, in
#: root mean square at the 18 points, and its outlet carries the evaporated water within the third.
_LIMITS = {"temperature_drift": 0.5, "humidity_drift": 3e-4, "water_imbalance": 0.02}


def solve_wedge(
    runs: Path, *, refinement: float, max_iterations: int, strict: bool, gravity: float = GRAVITY
) -> xr.Dataset:
    """Solve the paper's dryer under `runs` from the embedded solution, or resume it there.

    Unless `strict`, a run that has not settled within `max_iterations` is returned too, with the
    attribute ``settled`` 0.
    """
    embedded = simulate_dryer(refinement=refinement, exchange=None, **SPRAY)  # type: ignore[arg-type]
    run = CoupledRun(embedded, runs, refinement=refinement, sectors=1, pace=_PACE, gravity=gravity)
    with run.opened():
        while (unmet := _unmet(run)) and run.record.iteration * _PACE.steps < max_iterations:
            _LOG.info("%s: turn %d; %s", run.folder.name, run.record.iteration + 1, unmet)
            run.take_turn(SERIAL)
    done = run.record.iteration
    if unmet and (strict or done < 2):
        raise ConvergenceError(
            f"{run.folder.name} has not settled in {done * _PACE.steps} iterations: {unmet}"
        )
    window, turns = min(_WINDOW, done // 2), run.turns()
    flow = run.profiles(run.turns(window))
    for name, unit in (("outlet_temperature", "K"), ("outlet_humidity", "kg/kg")):
        flow[name] = "iteration", turns[name], {"units": unit}
    return flow.assign_coords(iteration=_PACE.steps * np.arange(1, done + 1)).assign_attrs(
        run.attributes() | _drifts(run, window),
        settled=int(not unmet),
        window_iterations=window * _PACE.steps,
    )


def _unmet(run: CoupledRun) -> str:
    if run.record.iteration < 2 * _WINDOW:
        return "too few iterations to judge"
    found = _drifts(run, _WINDOW)
    return "; ".join(
        f"{n} {found[n]:.2g} > {top:g}" for n, top in _LIMITS.items() if not abs(found[n]) <= top
    )


def _drifts(run: CoupledRun, window: int) -> dict[str, float]:
    turns, drifts = run.turns(2 * window), {}
    for name in ("temperature", "humidity"):
        change = turns[name][window:].mean(axis=0) - turns[name][:window].mean(axis=0)
        drifts[f"{name}_drift"] = float(np.sqrt(np.mean(run.on_levels(change, POINTS) ** 2)))
    carried = turns["water_carried"][window:].sum() / turns["evaporation"][window:].sum()
    return drifts | {"water_imbalance": float(carried - 1)}
