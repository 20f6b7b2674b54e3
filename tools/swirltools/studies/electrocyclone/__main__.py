"""Solve the electro-cyclone's gas flows with OpenFOAM and store them.

With no option that picks a case, all the flows of the study are solved. Run the same command
again to resume after an interruption.
"""

import argparse
import logging
import sys
from dataclasses import fields, replace
from functools import partial

from swirlbook.electrocyclone.flow_case import STUDY_CASES, FlowCase
from swirlbook.electrocyclone.geometry import GEOMETRIES, LITRE_PER_MINUTE, Geometry
from swirlbook.errors import InputError
from swirlbook.gas import Gas, air
from swirlbook.validation import require_choice, require_positive
from swirlbook.vessel.case import MESH_REFINEMENTS
from swirltools.openfoam.command import common_parser, run_command, solve_each
from swirltools.openfoam.programs import Parallel, require_openfoam
from swirltools.openfoam.store import store_field
from swirltools.openfoam.vessel.solve import MAX_ITERATIONS, solve_flow
from swirltools.studies.electrocyclone.stored_flows import FORMAT_VERSION, field_path

_LOG = logging.getLogger("swirlbook")
_ONE_CASE = {
    "design": "G1",
    "flow_rate_l_min": 40.0,
    "size_mm": [],
    "density_kg_m3": air().density,
    "viscosity_pa_s": air().viscosity,
    "mesh": "coarse",
    "apex": "open",
}


def main(words: list[str] | None = None) -> int:
    """Run the command and return its exit status."""
    return run_command(_solve_all, _parser().parse_args(words))


def _parser() -> argparse.ArgumentParser:
    parser = common_parser("electrocyclone", __doc__, MAX_ITERATIONS)
    add = parser.add_argument_group("one case", argument_default=argparse.SUPPRESS).add_argument
    add("--design", choices=GEOMETRIES, help="default: G1")
    add("--flow-rate-l-min", type=float, help="default: 40")
    add("--size-mm", action="append", metavar="NAME=MM", help="change a size of the design")
    add("--density-kg-m3", type=float, help="default: air at 20 °C")
    add("--viscosity-pa-s", type=float, help="default: air at 20 °C")
    add("--mesh", choices=MESH_REFINEMENTS, help="default: coarse")
    add("--apex", choices=("open", "closed"), help="default: open")
    return parser


def _solve_all(arguments: argparse.Namespace) -> None:
    parallel = Parallel(ranks=arguments.ranks, launcher=arguments.launcher)
    require_positive(max_iterations=arguments.max_iterations)
    cases = [_one_case(arguments)] if _ONE_CASE.keys() & vars(arguments) else STUDY_CASES
    require_openfoam()

    def store(case: FlowCase) -> None:
        field = solve_flow(
            case, arguments.runs, parallel=parallel, max_iterations=arguments.max_iterations
        )
        path = field_path(case, arguments.output)
        store_field(field, path, format_version=FORMAT_VERSION)
        _LOG.info(
            "stored %(path)s: mass imbalance %(mass_imbalance).0e, y+ %(y_plus_min).1f to "
            "%(y_plus_max).1f, %(core_seconds)d core-seconds",
            {**field.attrs, "path": path},
        )

    solve_each({case.name: partial(store, case) for case in cases})


def _one_case(arguments: argparse.Namespace) -> FlowCase:
    chosen = {**_ONE_CASE, **vars(arguments)}
    require_positive(flow_rate_l_min=chosen["flow_rate_l_min"])
    sizes = {}
    for entry in chosen["size_mm"]:
        name, _, millimetres = entry.partition("=")
        require_choice("size", name, [size.name for size in fields(Geometry)])
        try:
            sizes[name] = float(millimetres) / 1e3
        except ValueError:
            raise InputError(f"--size-mm needs a number, as in {name}=40, not {entry!r}") from None
    return FlowCase(
        geometry=replace(GEOMETRIES[chosen["design"]], **sizes),
        flow_rate=chosen["flow_rate_l_min"] * LITRE_PER_MINUTE,
        gas=Gas(density=chosen["density_kg_m3"], viscosity=chosen["viscosity_pa_s"]),
        mesh=chosen["mesh"],
        apex=chosen["apex"],
    )


if __name__ == "__main__":
    sys.exit(main())
