"""What the OpenFOAM commands share: their options, progress log and exit status."""

import argparse
import logging
import sys
from collections.abc import Callable
from pathlib import Path

from swirlbook.cfd.openfoam import DEFAULT_LAUNCHER
from swirlbook.errors import SwirlbookError


def common_parser(study: str, description: str | None, iterations: int) -> argparse.ArgumentParser:
    """The parser of ``python -m swirlbook.cfd.<study>``, before its options for one case."""
    parser = argparse.ArgumentParser(
        prog=f"python -m swirlbook.cfd.{study}", description=description, allow_abbrev=False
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
    logging.basicConfig(format="%(asctime)s %(message)s", datefmt="%H:%M:%S")
    logging.getLogger("swirlbook").setLevel(logging.INFO)
    try:
        solve(arguments)
    except (SwirlbookError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("interrupted; the same command resumes", file=sys.stderr)
        return 130
    return 0
