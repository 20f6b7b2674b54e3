"""Simulate one gas cyclone or hydrocyclone in 3-D with OpenFOAM; this takes minutes.

Describe a gas cyclone as for `swirlbook rate`, by options or as a row of FILE. With
--liquid-density, describe a hydrocyclone as for `swirlbook hydrocyclone`. Progress goes
to standard error. After an interruption the same command resumes.

  swirlbook simulate --family stairmand_he --diameter 200mm --velocity 15m/s \\
      --particle-density 2700kg/m3 --ranks 2 --plot flow.png
  swirlbook simulate --diameter 75mm --flow 3m3/h --liquid-density 998kg/m3 \\
      --viscosity 1cP --solid-density 2650kg/m3 --air-core
"""

import argparse
from pathlib import Path

from swirltools.cli import output
from swirltools.cli.options import cyclone as shared
from swirltools.cli.options import simulated_device as device
from swirltools.cli.options.common import add_reading_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options."""
    device.add_options(parser)
    shared.add_dust_options(parser)
    add = parser.add_argument_group("the simulation").add_argument
    add(
        "--mesh",
        choices=("draft", "coarse", "medium", "fine"),
        default="coarse",
        help="a draft only tries the installation (default: %(default)s)",
    )
    add("--ranks", type=int, default=1, metavar="N", help="MPI ranks (default: 1, without MPI)")
    add("--launcher", metavar="COMMAND", help="starts the ranks (default: mpirun -np {ranks})")
    add("--runs", type=Path, default=Path("runs/cfd"), metavar="FOLDER", help="(default: runs/cfd)")
    add("--max-iterations", type=int, metavar="N", help="give up there; a higher limit resumes")
    add("--particles", type=int, metavar="N", help="of each size (default: 1000)")
    add("--seed", type=int, default=0, metavar="N", help="of the particles (default: 0)")
    add_reading_options(parser)
    output.add_output_options(parser)
    parser.add_argument(
        "--plot",
        type=output.figure_path,
        metavar="FILE",
        help="the flow and the grade curve (default: simulation.png in the case's folder)",
    )


def run(arguments: argparse.Namespace) -> int:
    """Simulate, and print the result beside the correlations'."""
    from swirltools.cli.reports import simulation as text
    from swirltools.openfoam import simulate
    from swirltools.openfoam.command import show_progress
    from swirltools.openfoam.correlations import correlations

    output.check_writable(arguments.output, arguments.plot, force=arguments.force)
    chosen, feed = device.read(arguments), shared.read_dust(arguments)
    others = correlations(chosen.device, chosen.conditions, chosen.options.get("flow"))
    names = "mesh", "runs", "ranks", "launcher", "max_iterations", "particles", "seed"
    show_progress()
    result = simulate(
        chosen.device, chosen.conditions, **chosen.options, **shared.given_values(arguments, names)
    )
    assert result.folder is not None
    plot = arguments.plot or result.folder / "simulation.png"
    record = text.record(result, others, feed) | {"plot": str(plot)}
    if arguments.format == "csv":
        for note in record["notes"]:
            output.tell("note", note)
    write = {"table": text.readable, "csv": text.csv, "json": output.format_json}
    output.write_output(arguments, write[arguments.format](record))

    from swirltools.plots.simulation import plot_simulation
    from swirltools.plots.style import apply_style

    apply_style()
    cut_sizes = {one["title"]: one["d50_um"] for one in others if one["d50_um"]}
    figure, _ = plot_simulation(result.data, result.d50_interval, cut_sizes)
    output.write_figure(plot, figure, force=arguments.force or not arguments.plot)
    return 0
