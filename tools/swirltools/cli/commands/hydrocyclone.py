"""Design hydrocyclones for a duty, or rate given ones, by six models side by side.

To design, give --cut-size, --pressure-drop and --flow. To rate, give --diameter and
either --flow or --pressure-drop. Every quantity needs its unit. --calibrate fits each
model's cut size and pressure drop to your own runs.

  swirlbook hydrocyclone --cut-size 4um --pressure-drop 4atm --flow 1000t/day \\
      --liquid-density 700kg/m^3 --viscosity 0.7mPa*s --solid-density 1800kg/m^3
"""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from swirlbook.errors import InputError
from swirltools.cli import output
from swirltools.cli.options.common import (
    add_reading_options,
    add_size_table_options,
    quantity,
    quantity_in,
    reading_options,
    size_table_options,
)
from swirltools.cli.options.hydrocyclone import DIMENSION_OPTIONS

if TYPE_CHECKING:
    from swirlbook.hydrocyclone import Rating, Slurry
    from swirlbook.hydrocyclone.calibration import RigCalibration
    from swirlbook.particles.size_distribution import SizeDistribution

# Named here so that --help need not load the models; a test keeps the two in step.
MODEL_NAMES = (
    "rietema",
    "medronho_rietema",
    "medronho_bradley",
    "coelho_medronho",
    "plitt",
    "plitt_king",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's options."""
    duty = parser.add_argument_group("duty")
    size = duty.add_mutually_exclusive_group(required=True)
    size.add_argument("--cut-size", type=quantity("m"), help="design for this d50, as in 4um")
    size.add_argument("--diameter", type=quantity("m"), help="rate units of this body diameter")
    duty.add_argument("--pressure-drop", type=quantity("Pa"))
    duty.add_argument(
        "--flow", type=quantity_in("m^3/s", "kg/s"), help="of all units, by volume or by mass"
    )
    duty.add_argument(
        "--count", "--units", type=int, help="units in parallel, when rating (default: 1)"
    )
    duty.add_argument(
        "--fit-flow",
        action="store_true",
        help="design for exactly this flow, with smaller units and less pressure drop",
    )
    duty.add_argument(
        "--model",
        choices=MODEL_NAMES,
        default="rietema",
        metavar="MODEL",
        help=f"the one shown first, plotted, and given as JSON: {', '.join(MODEL_NAMES)}",
    )

    duty.add_argument(
        "--calibrate",
        type=Path,
        metavar="RUNS",
        help="a table with diameter, and two or more of flow, measured_pressure_drop, measured_d50",
    )
    duty.add_argument("--calibrate-sheet", metavar="NAME", help="the worksheet of RUNS")
    _add_feed_and_shape(parser)
    parser.add_argument(
        "--plot", type=output.figure_path, metavar="FILE", help="partition curves and products"
    )
    add_size_table_options(parser)
    add_reading_options(parser)
    output.add_output_options(parser)


def _add_feed_and_shape(parser: argparse.ArgumentParser) -> None:
    feed = parser.add_argument_group("feed")
    feed.add_argument("--liquid-density", type=quantity("kg/m^3"), required=True)
    feed.add_argument("--viscosity", type=quantity("Pa*s"), required=True)
    feed.add_argument("--solid-density", type=quantity("kg/m^3"), required=True)
    solids = feed.add_mutually_exclusive_group()
    solids.add_argument("--solids-by-volume", type=quantity(""), help="as in 5%% (default: 0)")
    solids.add_argument("--solids-by-mass", type=quantity(""), help="as in 0.1%%")
    sizes = feed.add_mutually_exclusive_group()
    sizes.add_argument("--psd", type=Path, metavar="FILE", help="sizes, as `swirlbook psd` reads")
    sizes.add_argument("--feed-median", type=quantity("m"), help="mass median of a log-normal")
    feed.add_argument("--feed-gsd", type=float, help="its geometric standard deviation")
    feed.add_argument("--sample", help="which sample of the --psd file")

    shape = parser.add_argument_group(
        "shape",
        "Each is a length, or a plain ratio to the body diameter. The defaults are Rietema's\n"
        "proportions (Bradley's for medronho_bradley), with an underflow of 0.15.",
    )
    for name, flag in DIMENSION_OPTIONS.items():
        shape.add_argument(flag, dest=name, type=quantity_in("m", ""), metavar="SIZE")


def run(arguments: argparse.Namespace) -> int:
    """Print every model's result. Only a failure of the chosen model fails the command."""
    from swirltools.cli.reports import hydrocyclone as report

    _check_combination(arguments)
    output.check_writable(arguments.output, arguments.plot, force=arguments.force)
    slurry, feed = _slurry(arguments), _feed(arguments)
    flow = None
    if arguments.flow:
        value, unit = arguments.flow
        flow = value / slurry.density if unit == "kg/s" else value
    calibrations = _calibrations(arguments, slurry)

    def solve(model: str) -> "Rating":
        options = {"feed": feed, "flow": flow, "calibration": calibrations.get(model)}
        return _solve(model, arguments, slurry, **options)

    ratings = [solve(arguments.model)]
    failures = []
    for model in MODEL_NAMES:
        try:
            if model != arguments.model:
                ratings.append(solve(model))
        except InputError as error:
            failures.append(f"{model} has no result: {error}")

    duty_flow = flow if arguments.cut_size else None
    records = [report.record(rating, duty_flow) for rating in ratings]
    assumptions = _assumptions(arguments, feed)
    if arguments.format == "table":
        text = report.table(records, assumptions + failures)
    elif arguments.format == "json":
        text = output.format_json(report.detailed(ratings[0], records[0], assumptions))
    else:
        text = report.csv(records)
        for note in assumptions + failures:
            output.tell("note", note)
    output.write_output(arguments, text)
    if arguments.plot:
        from swirltools.plots.hydrocyclone import plot_separation
        from swirltools.plots.style import apply_style

        apply_style()
        figure, _ = plot_separation(ratings, feed)
        output.write_figure(arguments.plot, figure, force=arguments.force)
    return 0


def _check_combination(arguments: argparse.Namespace) -> None:
    given = [arguments.flow is not None, arguments.pressure_drop is not None]
    if arguments.diameter is not None:
        if sum(given) != 1 or arguments.fit_flow:
            raise InputError("a rating takes one of --flow and --pressure-drop, and no --fit-flow")
    elif not all(given) or arguments.count is not None:
        raise InputError("a design takes both --flow and --pressure-drop, and no --count")
    if (arguments.feed_median is None) != (arguments.feed_gsd is None):
        raise InputError("--feed-median and --feed-gsd go together")


def _slurry(arguments: argparse.Namespace) -> "Slurry":
    from swirlbook.hydrocyclone import Slurry

    slurry = Slurry(
        liquid_density=arguments.liquid_density,
        viscosity=arguments.viscosity,
        solid_density=arguments.solid_density,
        volume_fraction=arguments.solids_by_volume or 0.0,
    )
    by_mass = arguments.solids_by_mass
    return slurry if by_mass is None else slurry.with_mass_fraction(by_mass)


def _feed(arguments: argparse.Namespace) -> "SizeDistribution | None":
    from swirlbook.particles.size_distribution import LogNormal
    from swirltools.readers.sizes.files import read_distribution

    if arguments.feed_median is not None:
        return LogNormal(median=arguments.feed_median, gsd=arguments.feed_gsd, basis="mass")
    if arguments.psd is None:
        return None
    feed, notes = read_distribution(
        arguments.psd,
        sample=arguments.sample,
        **size_table_options(arguments),
        **reading_options(arguments),
    )
    if feed.diameter_kind != "geometric":
        from swirlbook.particles.equivalent_diameters import to_diameter_kind

        notes += (f"{feed.diameter_kind} sizes are converted for spheres measured in room air",)
        feed = to_diameter_kind(feed, "geometric", particle_density=arguments.solid_density)
    for note in notes:
        output.tell("note", note)
    return feed


def _shape(arguments: argparse.Namespace) -> tuple[dict[str, float], dict[str, float]]:
    """The dimensions that were given as ratios, and those given as lengths."""
    given = {name: size for name in DIMENSION_OPTIONS if (size := getattr(arguments, name))}
    ratios = {name: value for name, (value, unit) in given.items() if not unit}
    return ratios, {name: value for name, (value, unit) in given.items() if unit}


def _calibrations(arguments: argparse.Namespace, slurry: "Slurry") -> "dict[str, RigCalibration]":
    """Each model's calibration. The options describe what the runs leave out."""
    if arguments.calibrate is None:
        return {}
    from swirlbook.hydrocyclone import MODELS
    from swirlbook.hydrocyclone.calibration import calibrate_to
    from swirltools.readers.hydrocyclone_runs import read_hydrocyclone_runs

    ratios, lengths = _shape(arguments)
    defaults = {
        DIMENSION_OPTIONS[name][2:].replace("-", "_"): size for name, size in lengths.items()
    }
    if arguments.diameter is not None:
        defaults["diameter"] = arguments.diameter
    options = reading_options(arguments) | {"sheet": arguments.calibrate_sheet}
    found, read = {}, {}
    for name, model in MODELS.items():
        if (shape := replace(model.proportions, **ratios)) not in read:
            read[shape] = read_hydrocyclone_runs(
                arguments.calibrate, slurry=slurry, proportions=shape, defaults=defaults, **options
            )
        runs, notes = read[shape]
        found[name] = calibrate_to(runs, model=name)
    for note in notes:
        output.tell("note", note)
    for flag in found[arguments.model].flags:
        output.tell("warning", flag)
    return found


def _solve(model: str, arguments: argparse.Namespace, slurry: "Slurry", **common: Any) -> "Rating":
    from swirlbook.hydrocyclone import MODELS, Hydrocyclone, design, rate
    from swirlbook.validation import require_positive

    ratios, lengths = _shape(arguments)
    common |= {"model": model, "pressure_drop": arguments.pressure_drop}
    if arguments.diameter is not None:
        require_positive(diameter=arguments.diameter)
        ratios |= {name: value / arguments.diameter for name, value in lengths.items()}
        unit = Hydrocyclone(arguments.diameter, replace(MODELS[model].proportions, **ratios))
        return rate(unit, slurry, units=arguments.count, **common)
    if fixed := [DIMENSION_OPTIONS[name] for name in lengths if name != "underflow"]:
        raise InputError(f"in a design, give {fixed[0]} as a ratio to the body diameter")
    return design(
        slurry,
        cut_size=arguments.cut_size,
        proportions=replace(MODELS[model].proportions, **ratios),
        underflow_diameter=lengths.get("underflow"),
        fit_flow=arguments.fit_flow,
        **common,
    )


def _assumptions(arguments: argparse.Namespace, feed: "SizeDistribution | None") -> list[str]:
    from swirlbook.hydrocyclone import RIETEMA

    notes = []
    if arguments.underflow is None:
        notes.append(
            f"Underflow diameter: {RIETEMA.underflow:g} of the body's, by default "
            "(--underflow-diameter)."
        )
    if arguments.solids_by_volume is None and arguments.solids_by_mass is None:
        notes.append(
            "Solids concentration: 0 %, a dilute feed, by default "
            "(--solids-by-volume or --solids-by-mass)."
        )
    if feed is None:
        notes.append("For both products' sizes, give --psd FILE or --feed-median and --feed-gsd.")
    return notes
