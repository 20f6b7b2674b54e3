"""Follow the whole dryer in time, and reduce the run to its mean and that mean's error.

The gas never comes to rest, so a run is cut into batches of about one residence time. The first
are discarded. The scatter of the others' means gives the standard error of their joint mean.
"""

import logging
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import xarray as xr

from swirlbook.dryer.parcels import FIELDS
from swirlbook.dryer.results import POINTS
from swirlbook.dryer.simulation import simulate_dryer
from swirlbook.errors import ConvergenceError
from swirlbook.gas import GRAVITY
from swirltools.openfoam.programs import Parallel
from swirltools.studies.spray_dryer.openfoam.coupled import UNITS, CoupledRun, Pace
from swirltools.studies.spray_dryer.stored_flows import SECOND_DUTY, SPRAY

_LOG = logging.getLogger("swirlbook")
_TURN = 0.4  # s
_BATCH = 42  # turns: 16.8 s, where the paper's air stays for 16.6 s
_LEAST_BATCHES = 4
_PARCELS_PER_SECTOR, _BLEND = 25, 0.5


@dataclass(frozen=True, kw_only=True)
class Plan:
    """The settings of a run in time.

    Attributes
    ----------
    refinement
        Of ``layered_mesh``.
    sectors
        Cells round the axis.
    steps
        Time steps in a turn of 0.4 s.
    discarded
        Batches that let the start die away.
    averaged
        Batches in the mean.
    start
        The run from whose last gas this one begins; by default, the axisymmetric model's.
    duty
        Inputs of ``simulate_dryer`` that are not the paper's.
    gravity
        m/s².
    """

    refinement: float
    sectors: int
    steps: int
    discarded: int = 3
    averaged: int = 6
    start: "Plan | None" = None
    duty: dict[str, float] = field(default_factory=dict)
    gravity: float = GRAVITY


_COARSE = Plan(refinement=0.4, sectors=16, steps=10, averaged=5)
_SECOND = replace(_COARSE, discarded=2, averaged=4, start=_COARSE, duty=SECOND_DUTY)
_MEDIUM = Plan(refinement=0.6, sectors=32, steps=25, averaged=4, start=_COARSE)
_SECOND_MEDIUM = replace(_MEDIUM, start=_SECOND, duty=SECOND_DUTY)
_FINE = Plan(refinement=1.0, sectors=64, steps=40, discarded=2, averaged=4, start=_MEDIUM)
#: The study's runs, in the order in which they are solved.
PLANS = {
    "coarse": _COARSE,
    "second-coarse": _SECOND,
    "medium": _MEDIUM,
    "second-medium": _SECOND_MEDIUM,
    "fine": _FINE,
    "second-fine": replace(_FINE, start=_SECOND_MEDIUM, duty=SECOND_DUTY),
}


def plan_for(refinement: float, gravity: float = GRAVITY) -> Plan:
    """A run of the paper's dryer whose sectors and steps are in the fine run's proportions."""
    sectors, steps = 4 * round(16 * refinement), max(20, round(40 * refinement))
    return Plan(refinement=refinement, sectors=sectors, steps=steps, gravity=gravity)


def solve_in_time(
    plan: Plan, runs: Path, *, parallel: Parallel, max_iterations: int, strict: bool = True
) -> Iterator[xr.Dataset]:
    """Solve or resume a run under `runs`, and yield its mean after each batch from the fourth on.

    Unless `strict`, a run that `max_iterations` time steps leave shorter than that yields the mean
    of its second half, with the attribute ``settled`` 0.

    Raises
    ------
    ConvergenceError
        If the run diverges, or is `strict` and stops short of its plan.
    """
    run, start = _run(plan, runs), _run(plan.start, runs) if plan.start else None
    if start and plan.start:
        with start.opened():
            if start.record.iteration < _length(plan.start):
                raise ConvergenceError(f"the run that {run.folder.name} starts from is unfinished")
    first, last = plan.discarded * _BATCH, min(_length(plan), -(-max_iterations // plan.steps))
    with run.opened(start):
        while True:
            done = run.record.iteration
            batches, extra = divmod(done - first, _BATCH)
            if batches >= _LEAST_BATCHES and (not extra or done >= last):
                yield _reduce(run, first, batches, _BATCH).assign_attrs(settled=1)
            if done >= last:
                break
            run.take_turn(parallel)
            seconds = run.record.iteration * _TURN, _length(plan) * _TURN, run.record.core_seconds
            _LOG.info("%s: %.1f of %.1f s, after %.0f core-seconds", run.folder.name, *seconds)
    if done < _length(plan) and (strict or done < 4):
        raise ConvergenceError(
            f"{run.folder.name} has done {done * plan.steps} of its {_length(plan) * plan.steps} "
            "time steps; raise --max-iterations"
        )
    if batches < _LEAST_BATCHES:
        yield _reduce(run, done - 2 * (done // 4), 2, done // 4).assign_attrs(settled=0)


def _length(plan: Plan) -> int:
    return (plan.discarded + plan.averaged) * _BATCH


def _run(plan: Plan, runs: Path) -> CoupledRun:
    return CoupledRun(
        simulate_dryer(resolution="coarse", exchange=None, **SPRAY, **plan.duty),  # type: ignore[arg-type]
        runs,
        refinement=plan.refinement,
        sectors=plan.sectors,
        pace=Pace(plan.steps, _TURN, _PARCELS_PER_SECTOR * plan.sectors, _BLEND),
        gravity=plan.gravity,
    )


def _reduce(run: CoupledRun, first: int, batches: int, length: int) -> xr.Dataset:
    """The mean over time and round the axis of `batches` of `length` turns, after the `first`."""
    turns = run.turns()
    kept = {name: one[first : first + batches * length] for name, one in turns.items()}
    parts = [
        run.profiles({name: kept[name][start : start + length] for name in UNITS}, "batch")
        for start in range(0, batches * length, length)
    ]
    flow = run.profiles(kept).merge(xr.concat(parts, "batch"))
    section = run.section
    for name in ("temperature", "humidity"):
        units = {"units": UNITS[name]}
        spread = np.sqrt(kept[f"{name}_variance"].mean(axis=0) + kept[name].var(axis=0))
        flow[f"spread_{name}"] = ("level", "position"), run.on_levels(spread, flow.position), units
        history = [run.on_levels(cells, POINTS) for cells in turns[name]]
        flow[f"history_{name}"] = ("time", "level", "point"), history, units
        flow[f"outlet_{name}"] = "time", turns[f"outlet_{name}"], units
    for name in FIELDS:
        flow[name] = ("z", "r"), section.to_grid(kept[name].mean(axis=0))
    return flow.assign_coords(
        time=("time", _TURN * np.arange(1, run.record.iteration + 1), {"units": "s"}),
        point=list(POINTS),
        z=("z", section.z_centres, {"units": "m"}),
        r=("r", section.r_centres, {"units": "m"}),
    ).assign_attrs(
        run.attributes(),
        time_step=_TURN / run.pace.steps,
        discarded_time=first * _TURN,
        averaged_time=batches * length * _TURN,
        repeated_turns=int(turns["repeated"].sum()),
        evaporation=kept["evaporation"].mean(),
        water_imbalance=kept["water_carried"].sum() / kept["evaporation"].sum() - 1,
    )
