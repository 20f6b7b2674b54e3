"""Simulate the measured cyclones, the thesis's two and Rietema's hydrocyclones, and store them.

Run the same command again to resume after an interruption.
"""

import argparse
import sys
from fnmatch import fnmatch
from functools import partial

from swirlbook.cfd._devices import Trial
from swirlbook.cfd._simulate import run_trial
from swirlbook.cfd._simulation import FORMAT_VERSION
from swirlbook.cfd._vessel.solve import MAX_ITERATIONS
from swirlbook.cfd.command import _solve_each, common_parser, run_command
from swirlbook.cfd.openfoam import Parallel, require_openfoam
from swirlbook.cfd.rig._trials import trials
from swirlbook.cfd.store import store_field
from swirlbook.errors import InputError
from swirlbook.paths import data_path


def _main(words: list[str] | None = None) -> int:
    parser = common_parser("rig", __doc__, MAX_ITERATIONS)
    parser.add_argument(
        "names", nargs="*", default=["*"], help="which ones, such as 'rietema-*' (default: all)"
    )
    return run_command(_solve_all, parser.parse_args(words))


def _solve_all(arguments: argparse.Namespace) -> None:
    parallel = Parallel(ranks=arguments.ranks, launcher=arguments.launcher)
    folder = arguments.output or data_path("rig")
    chosen: dict[str, Trial] = {}
    for pattern in arguments.names:
        if not (found := {name: one for name, one in trials().items() if fnmatch(name, pattern)}):
            raise InputError(f"no simulation is named {pattern!r}; known: {', '.join(trials())}")
        chosen |= found
    require_openfoam()

    def store(name: str) -> None:
        result = run_trial(chosen[name], arguments.runs, parallel, arguments.max_iterations)
        store_field(result.data, folder / f"{name}.nc", format_version=FORMAT_VERSION)

    _solve_each({name: partial(store, name) for name in chosen})


if __name__ == "__main__":
    sys.exit(_main())
