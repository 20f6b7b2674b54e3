"""Simulate and store the measured cyclones and pipes, Stairmand's cyclone and the thesis's.

Run the same command again to resume after an interruption.
"""

import argparse
import sys
from functools import partial

from swirltools.openfoam.command import common_parser, run_command, solve_each
from swirltools.openfoam.programs import require_openfoam
from swirltools.openfoam.simulation import FORMAT_VERSION
from swirltools.openfoam.store import store_field
from swirltools.openfoam.stored_trials import matching, store_trial
from swirltools.openfoam.vessel.solve import MAX_ITERATIONS
from swirltools.paths import data_path
from swirltools.studies.experiments.pipe_runs import PARTS
from swirltools.studies.rig.stored import trials


def _main(words: list[str] | None = None) -> int:
    parser = common_parser("rig", __doc__, MAX_ITERATIONS)
    parser.add_argument(
        "names", nargs="*", default=["*"], help="which ones, such as 'measured-*' (default: all)"
    )
    return run_command(_solve_all, parser.parse_args(words))


def _solve_all(arguments: argparse.Namespace) -> None:
    folder = arguments.output or data_path("rig")
    chosen = matching(arguments.names, [*trials(), *PARTS])
    require_openfoam()

    def store(name: str) -> None:
        path = folder / f"{name}.nc"
        if name in PARTS:
            store_field(PARTS[name](arguments.runs), path, format_version=FORMAT_VERSION)
        else:
            store_trial(trials()[name], path, arguments)

    solve_each({name: partial(store, name) for name in chosen})


if __name__ == "__main__":
    sys.exit(_main())
