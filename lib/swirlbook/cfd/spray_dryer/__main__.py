"""Solve the spray dryer's gas flow with OpenFOAM and store its profiles.

With no option that picks a case, the study's three runs are solved: a wedge without and with
heat loss, and the whole chamber in 3-D. Run the same command again to resume.
"""

import argparse
import logging
import sys
from dataclasses import asdict

from swirlbook.cfd.command import common_parser, run_command
from swirlbook.cfd.openfoam import Parallel, require_openfoam
from swirlbook.cfd.spray_dryer.solve import MAX_ITERATIONS, solve_flow
from swirlbook.cfd.store import store_field
from swirlbook.dryer.chamber import AirSupply, Chamber
from swirlbook.dryer.chamber_case import COOLED, GasCase
from swirlbook.errors import InputError
from swirlbook.reading.dryer_flow import FORMAT_VERSION, KINDS, flow_path
from swirlbook.validation import require, require_choice, require_positive

_LOG = logging.getLogger("swirlbook")
_STUDY = [("axisymmetric", GasCase()), ("axisymmetric", COOLED), ("3d", GasCase())]


def main(words: list[str] | None = None) -> int:
    """Run the command and return its exit status."""
    return run_command(_solve_all, _parser().parse_args(words))


def _parser() -> argparse.ArgumentParser:
    parser = common_parser("spray_dryer", __doc__, MAX_ITERATIONS)
    add = parser.add_argument
    add("--case", choices=KINDS, help="solve one run (default with --set: axisymmetric)")
    add(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help=f"change an input, in SI units; needs --output. Names: {', '.join(GasCase().inputs)}",
    )
    return parser


def _solve_all(arguments: argparse.Namespace) -> None:
    parallel = Parallel(ranks=arguments.ranks, launcher=arguments.launcher)
    require_positive(max_iterations=arguments.max_iterations)
    case = _case(arguments.set)
    require(
        case in (GasCase(), COOLED) or arguments.output is not None,
        "--set needs --output, so that the study's own profiles are not replaced",
    )
    require_openfoam()
    chosen = [(arguments.case or "axisymmetric", case)]
    for kind, case in chosen if arguments.case or arguments.set else _STUDY:
        flow = solve_flow(
            kind, case, arguments.runs, parallel=parallel, max_iterations=arguments.max_iterations
        )
        path = flow_path(kind, case, arguments.output)
        store_field(flow, path, format_version=FORMAT_VERSION)
        _LOG.info(
            "stored %(path)s: %(cells)d cells, mass imbalance %(mass_imbalance).0e, "
            "%(core_seconds)d core-seconds",
            {**flow.attrs, "path": path},
        )


def _case(settings: list[str]) -> GasCase:
    inputs = GasCase().inputs
    for entry in settings:
        name, _, value = entry.partition("=")
        require_choice("input", name, inputs)
        try:
            inputs[name] = float(value)
        except ValueError:
            raise InputError(f"--set needs a number, as in {name}=0.5, not {entry!r}") from None
    return GasCase(
        chamber=Chamber(**{name: inputs[name] for name in asdict(Chamber())}),
        air=AirSupply(**{name: inputs[name] for name in asdict(AirSupply())}),
        refinement=inputs["refinement"],
    )


if __name__ == "__main__":
    sys.exit(main())
