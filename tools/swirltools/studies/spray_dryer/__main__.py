"""Solve the spray dryer's gas flow with OpenFOAM and store its profiles.

With no option that picks a case, the study's runs are solved: the measured duct flows; dry air
on three wedges, without and with heat loss, and in 3-D; and the paper's dryer with its spray, on a
wedge and then in 3-D and in time, on three meshes at each of two duties. Run the same command again
to resume.
"""

import argparse
import logging
import sys
from dataclasses import asdict, replace
from pathlib import Path

import xarray as xr

from swirlbook.dryer.chamber import AirSupply, Chamber
from swirlbook.errors import InputError
from swirlbook.gas import GRAVITY
from swirlbook.validation import require, require_choice, require_positive
from swirltools.openfoam.command import common_parser, run_command
from swirltools.openfoam.programs import Parallel, require_openfoam
from swirltools.openfoam.store import store_field
from swirltools.paths import data_path
from swirltools.studies.experiments.ducts import DUCTS
from swirltools.studies.spray_dryer.gas_case import COOLED, GasCase
from swirltools.studies.spray_dryer.openfoam.ducts import solve_ducts
from swirltools.studies.spray_dryer.openfoam.in_time import PLANS, plan_for, solve_in_time
from swirltools.studies.spray_dryer.openfoam.solve import MAX_ITERATIONS, solve_flow
from swirltools.studies.spray_dryer.openfoam.wedge import solve_wedge
from swirltools.studies.spray_dryer.stored_flows import (
    FORMAT_VERSION,
    KINDS,
    coupled_path,
    flow_path,
    in_time_path,
)

_LOG = logging.getLogger("swirlbook")
_FINER = (1.41, 2.0)
_STUDY = [("axisymmetric", GasCase()), ("axisymmetric", COOLED), ("3d", GasCase())]


def main(words: list[str] | None = None) -> int:
    """Run the command and return its exit status."""
    return run_command(_solve_all, _parser().parse_args(words))


def _parser() -> argparse.ArgumentParser:
    parser = common_parser("spray_dryer", __doc__, MAX_ITERATIONS)
    add = parser.add_argument
    add("--case", choices=KINDS, help="solve one run (default with --set: axisymmetric)")
    add(
        "--spray",
        action="store_true",
        help="solve the paper's dryer with its spray (default case: 3d, in time)",
    )
    add(
        "--keep-unsettled",
        action="store_true",
        help="with --spray, store a run that stops at --max-iterations, marked as unsettled",
    )
    add("--weightless", action="store_true", help="with --spray and --output, switch gravity off")
    add("--experiment", choices=DUCTS, help="solve the cases of a measured duct flow instead")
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
    require(
        not arguments.weightless or (arguments.spray and arguments.output is not None),
        "--weightless needs --spray and --output",
    )
    require(
        not (arguments.experiment and (arguments.case or arguments.set or arguments.spray)),
        "--experiment cannot be combined with --case, --set or --spray",
    )
    require(
        not arguments.spray or all(entry.startswith("refinement=") for entry in arguments.set),
        "with --spray, --set can change only the refinement",
    )
    require_openfoam()
    limits = {"parallel": parallel, "max_iterations": arguments.max_iterations}
    study = not (arguments.experiment or arguments.case or arguments.set or arguments.spray)
    for name in DUCTS if study else filter(None, [arguments.experiment]):
        _LOG.info("stored %s", solve_ducts(name, arguments.runs, arguments.output, **limits))
    if not (arguments.experiment or arguments.spray):
        for kind, gas in _STUDY if study else [(arguments.case or "axisymmetric", case)]:
            flow = solve_flow(kind, gas, arguments.runs, **limits)
            _store(flow, flow_path(kind, gas, arguments.output))
    for refinement in _FINER if study else ():
        folder = (arguments.output or data_path("spray_dryer")) / f"refinement-{refinement:g}"
        for gas in (replace(one, refinement=refinement) for one in (GasCase(), COOLED)):
            flow = solve_flow("axisymmetric", gas, arguments.runs, **limits)
            _store(flow, flow_path("axisymmetric", gas, folder))
    if study or arguments.spray:
        for kind in KINDS if study else [arguments.case or "3d"]:
            _solve_with_spray(kind, case.refinement, arguments, parallel)


def _solve_with_spray(
    kind: str, refinement: float, arguments: argparse.Namespace, parallel: Parallel
) -> None:
    runs, output = arguments.runs, arguments.output
    limits = {"max_iterations": arguments.max_iterations, "strict": not arguments.keep_unsettled}
    gravity = 0.0 if arguments.weightless else GRAVITY
    if kind == "axisymmetric":
        flow = solve_wedge(runs, refinement=refinement, gravity=gravity, **limits)
        _store(flow, coupled_path(kind, output))
        return
    plans = {in_time_path(name, output): plan for name, plan in PLANS.items()}
    if arguments.set or arguments.weightless or arguments.keep_unsettled:
        plans = {coupled_path(kind, output): plan_for(refinement, gravity)}
    for path, plan in plans.items():
        for flow in solve_in_time(plan, runs, parallel=parallel, **limits):
            _store(flow, path)


def _store(flow: xr.Dataset, path: Path) -> None:
    store_field(flow, path, format_version=FORMAT_VERSION, bits=16)  # temperatures to 0.01 K
    _LOG.info("stored %s: %d cells, %d core-seconds", path, flow.cells, flow.core_seconds)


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
