"""Solve a co-current spray dryer, from the atomizer to the cyclone.

Prints the outlet air, the powder's moisture and sizes, the wall deposit and the balances. What you
leave out is that of the pilot dryer of Özdemir and Nasün Saygılı (2009), or our assumption about
it, scaled with --diameter and --air-flow; a note lists those. A run takes seconds to minutes.

example:
  swirlbook dryer --air-flow 1500kg/h --diameter 2.5m --air-temperature 180degC \\
      --outlet-temperature 95degC --material maltodextrin --solids 40% \\
      --atomizer nozzle --cyclone design --resolution coarse --plot dryer.png
"""

import argparse
import contextlib
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from swirlbook.errors import InputError
from swirltools.cli import output
from swirltools.cli.options.common import (
    add_reading_options,
    add_size_file_options,
    read_size_file,
    reading_options,
)
from swirltools.cli.options.dryer import add_dryer_options, cyclone_inputs, dryer_inputs
from swirltools.cli.options.drying import progress, show_note

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

_UNTESTED = (
    "The model has not been validated against a whole dryer. Its stirring of the air is fitted to "
    "3-D runs of the pilot chamber alone, and leaves the profiles 2 to 5 K from them."
)
_FOUND = ("feed_rate", "wheel_speed", "feed_viscosity")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options."""
    add_dryer_options(parser)
    add = parser.add_argument_group("solving and showing").add_argument
    add(
        "--resolution",
        choices=("coarse", "standard", "fine"),
        default="standard",
        help="of the mesh and the spray (default: %(default)s)",
    )
    add("--seed", type=int, default=0, help="of the random eddies (default: 0)")
    add("--measurements", type=Path, metavar="FILE", help="your points, to compare and to plot")
    add("--plot", type=output.figure_path, metavar="FILE", help="profiles and maps: png, svg, pdf")
    add("--netcdf", type=Path, metavar="FILE", help="save the whole result")
    add("--quiet", action="store_true", help="show no progress")
    add_reading_options(parser)
    add_size_file_options(parser, prefix="psd-")
    output.add_output_options(parser)


def run(arguments: argparse.Namespace) -> int:
    """Solve the dryer and report it."""
    files = arguments.output, arguments.plot, arguments.netcdf
    output.check_writable(*files, force=arguments.force)
    if any(path and path.resolve() == Path(arguments.material).resolve() for path in files):
        raise InputError("an output would replace an input file")

    from swirlbook.dryer.probing import compare_measurements, measured_levels
    from swirlbook.dryer.simulation import simulate_dryer
    from swirltools.cli.reports.dryer import report
    from swirltools.readers.material import read_material

    material = read_material(arguments.material)
    inputs, assumed = dryer_inputs(arguments, glassy=material.glass_transition is not None)
    collector = cyclone_inputs(arguments)
    if collector is not None and inputs["solids"] == 0:
        raise InputError("a feed of pure water leaves no powder for --cyclone")
    measured = _measurements(arguments, inputs) if arguments.measurements else None
    named = {name: getattr(arguments, name) for name in ("atomizer", "resolution", "seed")}
    sizes = read_size_file(arguments.psd, arguments, prefix="psd-")
    others: dict[str, Any] = {"feed": sizes, "material": material}
    about = {"material": arguments.material, "note": material.note}
    with _doubts_last(assumed):
        with progress(quiet=arguments.quiet):
            result = simulate_dryer(**inputs | named | others, levels=measured_levels(measured))
        compared = None if measured is None else compare_measurements(result, measured)
        found = {"median_diameter": float(result.droplet_d50)}
        found |= {name: result.attrs[name] for name in _FOUND if name in result.attrs}
        bag = None
        try:
            if collector is not None:
                from swirlbook.train import collect_powder

                bag = collect_powder(result, **collector)
        finally:  # a cyclone that cannot be found must not cost the dryer's result
            record = found | inputs | named | about
            output.write_output(arguments, report(arguments.format, result, bag, record, compared))
            _save(arguments, result.assign_attrs(about), measured)
    show_note(material, inputs["solids"])
    output.tell("note", _UNTESTED)
    return 0


@contextlib.contextmanager
def _doubts_last(assumed: list[str]) -> Iterator[None]:
    """Hold back the warnings and the `assumed` options until the answer has been printed."""
    try:
        with warnings.catch_warnings(record=True) as caught:
            yield
    finally:
        sys.stdout.flush()
        for warning in caught:
            output.tell("warning", str(warning.message))
        if assumed:
            output.tell("note", f"assumed {' '.join(assumed)}")


def _measurements(arguments: argparse.Namespace, inputs: dict[str, Any]) -> "pd.DataFrame":
    """Read the points, and refuse any outside the chamber before the long solve."""
    from swirlbook.dryer.chamber import Chamber
    from swirlbook.dryer.chamber_flow import layered_mesh
    from swirlbook.dryer.probing import require_in_air
    from swirltools.readers.dryer import read_profiles

    options = reading_options(arguments)
    measured = read_profiles(arguments.measurements, pressure=inputs["pressure"], **options)
    chamber = Chamber(
        **{name: inputs[name] for name in Chamber.__dataclass_fields__ if name in inputs}
    )
    require_in_air(layered_mesh(chamber, 0.5), measured)
    return measured


def _save(
    arguments: argparse.Namespace, result: "xr.Dataset", measured: "pd.DataFrame | None"
) -> None:
    if arguments.netcdf:
        import io

        content = io.BytesIO()
        result.to_netcdf(content, engine="h5netcdf")
        output.write_file(arguments.netcdf, content.getvalue(), force=arguments.force)
    if arguments.plot:
        import matplotlib as mpl

        mpl.use("agg")
        from swirltools.plots.dryer import plot_dryer
        from swirltools.plots.style import apply_style

        apply_style()
        output.write_figure(arguments.plot, plot_dryer(result, measured), force=arguments.force)
