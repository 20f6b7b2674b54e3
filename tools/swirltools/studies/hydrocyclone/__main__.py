"""Simulate and store the hydrocyclones from which Rietema's charts are drawn.

Without names it solves those that are not stored yet, the most telling first. Run the same
command again to resume after an interruption.
"""

import argparse
import sys
from functools import partial

from swirltools.openfoam.command import common_parser, run_command, solve_each
from swirltools.openfoam.programs import require_openfoam
from swirltools.openfoam.stored_trials import matching, store_trial
from swirltools.openfoam.vessel.solve import MAX_ITERATIONS
from swirltools.paths import data_path
from swirltools.studies.hydrocyclone.cases import cases


def _main(words: list[str] | None = None) -> int:
    parser = common_parser("hydrocyclone", __doc__, MAX_ITERATIONS)
    parser.add_argument("names", nargs="*", help="solve these, stored or not, such as 'core-b28-*'")
    return run_command(_solve_all, parser.parse_args(words))


def _solve_all(arguments: argparse.Namespace) -> None:
    folder, known = arguments.output or data_path("hydrocyclone"), cases()
    paths = {name: folder / f"{name}.nc" for name in known}
    chosen = matching(arguments.names, list(known)) or [n for n in known if not paths[n].exists()]
    require_openfoam()
    solve_each({n: partial(store_trial, known[n].trial, paths[n], arguments) for n in chosen})


if __name__ == "__main__":
    sys.exit(_main())
