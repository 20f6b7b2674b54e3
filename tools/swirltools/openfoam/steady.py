"""Drive a steady OpenFOAM solver until it settles, and resume it after an interruption.

The solver saves a snapshot after each stretch of iterations. Then the residuals go into
``record.json``, which is replaced in one step. Only snapshots that the record vouches for are
trusted, so a killed run loses one stretch at most.
Nothing here depends on function objects, which fail on some packaged builds.
"""

import json
import logging
import math
import re
import shutil
from collections.abc import Callable, Generator, Mapping
from contextlib import AbstractContextManager, closing
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from filelock import FileLock, Timeout

from swirlbook.errors import ConvergenceError, InputError
from swirltools.files import replacing
from swirltools.openfoam.programs import (
    SERIAL,
    OpenFoamError,
    Parallel,
    follow_tool,
    run_tool,
    solver_version,
    write_dictionary,
)

FORMAT_VERSION = 1
_RECORD = "record.json"
_LOG = logging.getLogger("swirlbook")

#: Reads named numbers or whole fields from a time folder.
Monitor = Callable[[Path], Mapping[str, Any]]


class DivergenceError(ConvergenceError):
    """The run blew up, so more iterations cannot help."""


@dataclass(frozen=True, kw_only=True)
class Settling:
    """When a run counts as settled.

    A snapshot is taken every `stretch` iterations, and `samples` of them make a window. The
    drift of a monitored quantity is the root-mean-square difference between its means over the
    last two windows, relative to its own root mean square. Every drift must be within its entry
    of `drifts`, and every initial residual, averaged over the last stretch, within `residual`.
    `errors` bounds monitored numbers that should vanish, as means over the last window. All of
    this must hold at `holds` snapshots running. A window grows so that it always spans the
    `share` of the run, which lets a longer run average out more of a flow's own motion. For a
    transient solver, an iteration is one `time_step` (s).
    """

    drifts: Mapping[str, float]
    residual: float
    errors: Mapping[str, float] = field(default_factory=dict)
    stretch: int = 25  # odd, so that a flip-flop between iterations cannot hide
    samples: int = 4
    max_iterations: int = 5000
    holds: int = 1
    share: float = 0.0
    time_step: float = 1

    def _time(self, iteration: int) -> str:
        return f"{iteration * self.time_step:.10g}"

    def _window(self, snapshots: int) -> int:
        return max(self.samples, int(self.share * snapshots))


@dataclass(kw_only=True)
class Record:
    """A run so far: `residuals` and `drifts` (with errors) have an entry for each snapshot."""

    inputs: dict[str, Any]
    format_version: int = FORMAT_VERSION
    solver: str = ""
    iterations: list[int] = field(default_factory=list)
    residuals: list[dict[str, float]] = field(default_factory=list)
    drifts: list[dict[str, float]] = field(default_factory=list)
    core_seconds: float = 0.0
    ranks: int = 1

    @property
    def iteration(self) -> int:
        """The last iteration whose fields are whole."""
        return self.iterations[-1] if self.iterations else 0

    def window(self, folder: Path, settling: Settling, *, windows: int = 1) -> list[Path]:
        """The time folders of the last window, or of the last two."""
        count = windows * settling._window(len(self.iterations))
        return [folder / settling._time(iteration) for iteration in self.iterations[-count:]]

    def unmet(self, settling: Settling) -> list[str]:
        """What keeps the run from counting as settled; empty once it has."""
        for back in range(1, settling.holds + 1):
            if len(self.drifts) < back or not self.drifts[-back]:
                return ["too few iterations to judge"]
            drifts, residuals = self.drifts[-back], self.residuals[-back]
            # A run that was begun without watching a quantity has to go on.
            limits = [
                (f"{n} drift", drifts.get(n, math.inf), top) for n, top in settling.drifts.items()
            ]
            limits += [(n, drifts[n], top) for n, top in settling.errors.items()]
            limits += [(f"{n} residual", r, settling.residual) for n, r in residuals.items()]
            unmet = [
                f"{name} {value:.1e} > {top:g}" for name, value, top in limits if not value <= top
            ]
            if unmet:
                return unmet if back == 1 else [f"steady at {back - 1} of {settling.holds} checks"]
        return []


def solve_steady(
    folder: Path,
    *,
    inputs: Mapping[str, Any],
    write_case: Callable[[Path], None],
    monitor: Monitor,
    settling: Settling,
    parallel: Parallel = SERIAL,
    solver: str = "simpleFoam",
) -> Record:
    """Start or resume the case in `folder`, and return its record once it has settled.

    Parameters
    ----------
    inputs
        JSON values that identify the case. A folder begun with others is refused.
    write_case
        Writes ``0/``, ``constant/``, ``fvSchemes`` and ``fvSolution``; called only for a new run.
    monitor
        Returns every quantity that `settling` names.

    Raises
    ------
    ConvergenceError
        If the run diverges or is unsettled at the iteration limit. The folder is kept.
    """
    with locked(folder):
        record = open_record(folder, dict(inputs), write_case)
        if record.unmet(settling) and record.iteration < settling.max_iterations:
            _iterate(folder, record, monitor, settling, parallel, solver)
        if unmet := record.unmet(settling):
            raise ConvergenceError(
                f"{folder.name} has not settled in {record.iteration} iterations: "
                + "; ".join(unmet)
            )
        _LOG.info("%s: settled after %d iterations", folder.name, record.iteration)
        return record


def write_control(
    folder: Path, solver: str, start: int, end: int, interval: int, time_step: float = 1
) -> None:
    """Write a ``controlDict``: iterate from `start` to `end`, saving at every `interval`."""
    write_dictionary(
        folder / "system" / "controlDict",
        {
            "application": solver,
            "startFrom": "startTime",
            "startTime": start * time_step,
            "stopAt": "endTime",
            "endTime": end * time_step,
            "deltaT": time_step,
            "writeControl": "runTime",
            "writeInterval": interval * time_step,
            "writeFormat": "binary",
            "timePrecision": 10,
            "runTimeModifiable": False,
        },
    )


def locked(folder: Path) -> AbstractContextManager[object]:
    """Hold a case's folder, which no second run may then use."""
    folder.mkdir(parents=True, exist_ok=True)
    try:
        return FileLock(folder / ".lock").acquire(timeout=0)
    except Timeout:
        raise InputError(f"another run is already solving {folder}") from None


def open_record(folder: Path, inputs: dict[str, Any], write_case: Callable[[Path], None]) -> Record:
    """The record of the case in `folder`. A new case is written first."""
    path = folder / _RECORD
    if not path.exists():
        write_case(folder)
        save_record(folder, Record(inputs=inputs))
    try:
        record = Record(**json.loads(path.read_text()))
    except (ValueError, TypeError) as error:
        raise InputError(f"{path} is damaged; delete its folder to start afresh") from error
    if record.format_version != FORMAT_VERSION or record.inputs != json.loads(json.dumps(inputs)):
        raise InputError(
            f"{folder} was begun with other inputs or another version; delete it to start afresh"
        )
    return record


def save_record(folder: Path, record: Record) -> None:
    """Store the record, whole or not at all."""
    with replacing(folder / _RECORD) as draft:
        draft.write_text(json.dumps(asdict(record)))


def delete_times(folder: Path, unwanted: Callable[[int], bool], time_step: float = 1) -> None:
    """Delete the time folders of the `unwanted` steps."""
    for path in [*folder.glob("[0-9]*"), *folder.glob("processor*/[0-9]*")]:
        is_time = path.name != "0" and re.fullmatch(r"\d+(\.\d+)?(e-\d+)?", path.name)
        if is_time and unwanted(round(float(path.name) / time_step)):
            shutil.rmtree(path)


def decompose(folder: Path, time: int | str, ranks: int) -> None:
    """Share the fields of one `time` among the `ranks`."""
    # Slices along z need no partitioning library, which packaged builds may lack.
    write_dictionary(
        folder / "system" / "decomposeParDict",
        {"numberOfSubdomains": ranks, "method": "simple", "coeffs": {"n": [1, 1, ranks]}},
    )
    run_tool(folder, "decomposePar", "-force", "-time", str(time))


def _iterate(
    folder: Path,
    record: Record,
    monitor: Monitor,
    settling: Settling,
    parallel: Parallel,
    solver: str,
) -> None:
    """Run the solver without a break, as a restart jolts the wall stresses, until it settles."""
    start, spent = record.iteration, record.core_seconds
    delete_times(folder, lambda time: time > start, settling.time_step)
    # One iteration past the last snapshot shows that every rank has finished writing it.
    end = start + settling.stretch * math.ceil((settling.max_iterations - start) / settling.stretch)
    write_control(folder, solver, start, end + 1, settling.stretch, settling.time_step)
    if parallel.ranks > 1:
        decompose(folder, settling._time(start), parallel.ranks)
    _LOG.info("%s: running from iteration %d", folder.name, start)
    kept = (folder / settling._time(time) for time in record.iterations)
    seen = [monitor(time) for time in kept if time.is_dir()]
    with closing(_stretches(folder, solver, settling.stretch, parallel)) as stretches:
        for output in stretches:
            time = record.iteration + settling.stretch
            residuals = mean_residuals(output)
            if parallel.ranks > 1:
                run_tool(folder, "reconstructPar", "-time", settling._time(time))
            seen.append(monitor(folder / settling._time(time)))
            if not all(np.isfinite(v).all() for v in [*residuals.values(), *seen[-1].values()]):
                raise DivergenceError(f"{folder.name} diverged before iteration {time}")
            if record.iteration == start:
                record.solver, record.ranks = f"{solver}, {solver_version(output)}", parallel.ranks
            seconds = float(re.findall(r"ExecutionTime = (\S+)", output)[-1])
            record.core_seconds = spent + parallel.ranks * seconds
            record.iterations.append(time)
            record.residuals.append(residuals)
            window = settling._window(len(record.iterations))
            record.drifts.append(_drifts(seen[-2 * window :], window, settling))
            save_record(folder, record)
            del seen[: -2 * settling._window(len(record.iterations) + 1)]
            oldest = record.iterations[-len(seen)]
            delete_times(folder, oldest.__gt__, settling.time_step)
            if not (unmet := record.unmet(settling)):
                return
            _LOG.info("%s: iteration %d; %s", folder.name, time, "; ".join(unmet[:3]))


def _stretches(
    folder: Path, solver: str, stretch: int, parallel: Parallel
) -> Generator[str, None, None]:
    """The solver's output in pieces, each ending one iteration after a snapshot."""
    lines, finished = [], 0
    try:
        with closing(follow_tool(folder, solver, parallel=parallel)) as output:
            for line in output:
                lines.append(line)
                if line.startswith("ExecutionTime"):
                    finished += 1
                    if finished > 1 and (finished - 1) % stretch == 0:
                        yield "".join(lines)
                        lines = []
    except OpenFoamError as error:
        if any("sigFpe::sigHandler" in line for line in lines):
            log = folder / f"log.{solver}"
            raise DivergenceError(f"{folder.name} diverged; see {log}") from error
        raise


def mean_residuals(output: str) -> dict[str, float]:
    """Each equation's mean initial residual in a solver's `output`."""
    found: dict[str, list[float]] = {}
    for name, value in re.findall(r"Solving for (\S+), Initial residual = ([^,]+),", output):
        found.setdefault(name, []).append(float(value))
    return {name: float(np.mean(values)) for name, values in found.items()}


def _drifts(seen: list[Mapping[str, Any]], window: int, settling: Settling) -> dict[str, float]:
    if len(seen) < 2 * window:
        return {}
    drifts = {}
    for name in settling.drifts:
        values = np.array([snapshot[name] for snapshot in seen])
        before, now = values[:window].mean(0), values[window:].mean(0)
        drifts[name] = float(np.linalg.norm(now - before) / (np.linalg.norm(now) or 1.0))
    for name in settling.errors:
        drifts[name] = abs(float(np.mean([last[name] for last in seen[window:]])))
    return drifts
