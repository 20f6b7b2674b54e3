"""What the OpenFOAM commands share: their options, progress log and exit status."""

import argparse
import logging
import sys
from collections.abc import Callable, Mapping
from pathlib import Path

from swirlbook.errors import ConvergenceError, SwirlbookError
from swirltools.openfoam.programs import DEFAULT_LAUNCHER, OpenFoamError

_LOG = logging.getLogger("swirlbook")


def common_parser(study: str, description: str | None, iterations: int) -> argparse.ArgumentParser:
    """The parser of ``python -m swirltools.studies.<study>``, before its options for one case."""
    parser = argparse.ArgumentParser(
        prog=f"python -m swirltools.studies.{study}", description=description, allow_abbrev=False
    )
    add = parser.add_argument
    add("--ranks", type=int, default=1, help="MPI ranks (default: 1, without MPI)")
    add("--launcher", default=DEFAULT_LAUNCHER, help="starts the ranks (default: %(default)s)")
    add("--runs", type=Path, default=Path("runs/cfd"), help="case folders (default: %(default)s)")
    add("--output", type=Path, help=f"folder for the results (default: data/{study})")
    add("--max-iterations", type=int, default=iterations, help="default: %(default)s")
    return parser


def run_command(solve: Callable[[argparse.Namespace], None], arguments: argparse.Namespace) -> int:
    """Call `solve`, showing its progress, and return the exit status."""
    show_progress()
    try:
        solve(arguments)
    except (SwirlbookError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("interrupted; the same command resumes", file=sys.stderr)
        return 130
    return 0


def show_progress() -> None:
    logging.basicConfig(format="%(asctime)s %(message)s", datefmt="%H:%M:%S")
    _LOG.setLevel(logging.INFO)


def solve_each(jobs: Mapping[str, Callable[[], None]]) -> None:
    """Run every job that solves and stores a case. One that fails does not stop the others."""
    failures = []
    for number, (name, job) in enumerate(jobs.items(), start=1):
        _LOG.info("case %d of %d: %s", number, len(jobs), name)
        try:
            job()
        except (ConvergenceError, OpenFoamError) as error:
            _LOG.info("%s is not stored", name)
            failures.append(str(error))
    if failures:
        raise ConvergenceError("\n".join(failures))
