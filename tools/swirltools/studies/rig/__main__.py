"""Simulate and store the measured cyclones and pipes, the thesis's cyclones and Rietema's.

Run the same command again to resume after an interruption.
"""

import argparse
import fnmatch
import sys
from functools import partial

from swirlbook.errors import InputError
from swirltools.openfoam.command import common_parser, run_command, solve_each
from swirltools.openfoam.programs import Parallel, require_openfoam
from swirltools.openfoam.simulation import FORMAT_VERSION
from swirltools.openfoam.simulator import run_trial
from swirltools.openfoam.store import store_field
from swirltools.openfoam.vessel.solve import MAX_ITERATIONS
from swirltools.paths import data_path
from swirltools.studies.experiments.pipe_runs import PARTS
from swirltools.studies.rig.trials import trials


def _main(words: list[str] | None = None) -> int:
    parser = common_parser("rig", __doc__, MAX_ITERATIONS)
    parser.add_argument(
        "names", nargs="*", default=["*"], help="which ones, such as 'rietema-*' (default: all)"
    )
    return run_command(_solve_all, parser.parse_args(words))


def _solve_all(arguments: argparse.Namespace) -> None:
    parallel = Parallel(ranks=arguments.ranks, launcher=arguments.launcher)
    folder = arguments.output or data_path("rig")
    known, chosen = [*trials(), *PARTS], []
    for pattern in arguments.names:
        if not (found := fnmatch.filter(known, pattern)):
            raise InputError(f"no simulation is named {pattern!r}; known: {', '.join(known)}")
        chosen += found
    require_openfoam()

    def store(name: str) -> None:
        if name in PARTS:
            data = PARTS[name](arguments.runs)
        else:
            data = run_trial(
                trials()[name], arguments.runs, parallel, arguments.max_iterations
            ).data
        store_field(data, folder / f"{name}.nc", format_version=FORMAT_VERSION)

    solve_each({name: partial(store, name) for name in chosen})


if __name__ == "__main__":
    sys.exit(_main())
