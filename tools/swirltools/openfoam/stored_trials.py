"""Choose, solve and read the named simulations that a study keeps under ``data/``."""

import argparse
import fnmatch
from collections.abc import Iterable
from pathlib import Path

from swirlbook.errors import InputError
from swirltools.openfoam.devices import Trial
from swirltools.openfoam.programs import Parallel
from swirltools.openfoam.simulation import FORMAT_VERSION, Simulation, load_simulation
from swirltools.openfoam.simulator import run_trial
from swirltools.openfoam.store import store_field
from swirltools.paths import data_path
from swirltools.readers.stored_files import require_match


def load_trial(study: str, name: str, trial: Trial) -> Simulation:
    """A study's stored simulation, checked against the inputs that its name stands for."""
    path = data_path(f"{study}/{name}.nc")
    result = load_simulation(path)
    remedy = f"solve it with: python -m swirltools.studies.{study} {name}"
    require_match(result.data, path, FORMAT_VERSION, trial.inputs, remedy)
    return result


def store_trial(trial: Trial, path: Path, arguments: argparse.Namespace) -> None:
    """Solve a trial with a driver's options, and store its result at `path`."""
    parallel = Parallel(ranks=arguments.ranks, launcher=arguments.launcher)
    result = run_trial(trial, arguments.runs, parallel, arguments.max_iterations)
    store_field(result.data, path, format_version=FORMAT_VERSION)


def matching(patterns: Iterable[str], known: list[str]) -> list[str]:
    """The `known` names that fit each of the shell-style `patterns` in turn."""
    chosen = []
    for pattern in patterns:
        if not (found := fnmatch.filter(known, pattern)):
            raise InputError(f"no simulation is named {pattern!r}; known: {', '.join(known)}")
        chosen += found
    return chosen
