"""Design hydrocyclones for a duty, or rate given ones, by the model that suits the feed.

To design, give --cut-size or --overflow-p80, the --flow, and the most --pressure-drop.
To rate, give --diameter and either --flow or --pressure-drop. Every quantity needs its
unit. --calibrate fits the models to your own runs.

  swirlbook hydrocyclone --cut-size 4um --pressure-drop 4atm --flow 1000t/day \\
      --liquid-density 700kg/m^3 --viscosity 0.7mPa*s --solid-density 1800kg/m^3
"""

import argparse
import contextlib
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from swirlbook.errors import InputError
from swirltools.cli import output
from swirltools.cli.options.common import (
    add_size_file_options,
    quantity,
    quantity_in,
    read_size_file,
    reading_options,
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
_TARGETS = "cut_size", "overflow_p80"
_BURSTING = 1e7  # Pa, ten times what hydrocyclones are run at


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's options."""
    duty = parser.add_argument_group("duty")
    size = duty.add_mutually_exclusive_group(required=True)
    size.add_argument("--cut-size", type=quantity("m"), help="design for this d50, as in 4um")
    size.add_argument(
        "--overflow-p80", type=quantity("m"), help="design for 80 %% of the overflow to pass this"
    )
    size.add_argument("--diameter", type=quantity("m"), help="rate units of this body diameter")
    duty.add_argument("--pressure-drop", type=quantity("Pa"), help="in a design, the most allowed")
    duty.add_argument(
        "--flow", type=quantity_in("m^3/s", "kg/s"), help="of slurry to all units, volume or mass"
    )
    duty.add_argument(
        "--count", "--units", type=int, help="units in parallel, when rating (default: 1)"
    )
    duty.add_argument(
        "--fit-flow",
        action=argparse.BooleanOptionalAction,
        help="design for exactly this flow (the default), or use the whole pressure drop",
    )
    duty.add_argument("--min-pressure-drop", type=quantity("Pa"), help="of a design (20kPa)")
    duty.add_argument("--max-diameter", type=quantity("m"), help="of a design (1m)")
    duty.add_argument(
        "--model",
        choices=MODEL_NAMES,
        metavar="MODEL",
        help=f"the one that leads (default: the first in range of {', '.join(MODEL_NAMES)})",
    )
    duty.add_argument(
        "--calibrate",
        type=Path,
        metavar="RUNS",
        help="a table of measured runs, or the CSV of `swirlbook grade`",
    )
    duty.add_argument("--calibrate-sheet", metavar="NAME", help="the worksheet of RUNS")
    _add_feed_and_shape(parser)
    parser.add_argument(
        "--plot", type=output.figure_path, metavar="FILE", help="partition curves and products"
    )
    add_size_file_options(parser)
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
    feed.add_argument(
        "--underflow-solids",
        type=quantity(""),
        help="by mass, as in 75%%; sizes the apex, or with a given apex sets the water split",
    )

    shape = parser.add_argument_group(
        "shape",
        "Each is a length, or a plain ratio to the body diameter. The defaults are Rietema's\n"
        "proportions (Bradley's for medronho_bradley), and an apex that lets the underflow flow.",
    )
    for name, flag in DIMENSION_OPTIONS.items():
        shape.add_argument(flag, dest=name, type=quantity_in("m", ""), metavar="SIZE")


def run(arguments: argparse.Namespace) -> int:
    """Print the leading model's answer, and then the others'. Only its failure is an error."""
    from swirltools.cli.reports import hydrocyclone as report

    _check_combination(arguments)
    output.check_writable(arguments.output, arguments.plot, force=arguments.force)
    slurry, feed = _slurry(arguments), _feed(arguments)
    flow = None
    if arguments.flow:
        value, unit = arguments.flow
        flow = value / slurry.density if unit == "kg/s" else value
    duty_flow = flow if arguments.diameter is None else None
    common = {"feed": feed, "flow": flow, "underflow_solids": arguments.underflow_solids}
    common["calibration"] = _calibrations(arguments, slurry, feed, flow)

    def solve(model: str | None) -> "Rating":
        return _solve(model, arguments, slurry, **common)

    try:
        best = solve(arguments.model)
    except InputError as error:
        advice = _dilution(arguments, slurry, **common) if "dilute" in str(error) else ""
        if (others := _each(MODEL_NAMES, solve)[0]) and arguments.output is None:
            records = [report.record(rating, duty_flow) for rating in others]
            output.write_output(arguments, report.without_leader(records, arguments.format, advice))
        cause = str(error).removesuffix(", or dilute the feed")
        raise InputError(f"{cause}. {advice}" if advice else str(error)) from None
    if best.pressure_drop > _BURSTING:
        raise InputError("this needs over 10 MPa; lower the flow or pressure, or give more --units")
    rest = [model for model in MODEL_NAMES if model != best.model]
    others, failures = _each(rest, solve)
    records = [report.record(rating, duty_flow) for rating in (best, *others)]
    checks, unrated = _each(rest, lambda model: _rerate(model, best, arguments, **common))
    for flag in best.calibration.flags if best.calibration else ():
        output.tell("warning", flag)
    notes = _assumptions(arguments, best, feed)
    advice = _dilution(arguments, slurry, **common) if duty_flow and _is_unwieldy(best) else ""
    failures += [advice] if advice else []
    if arguments.format == "table":
        compared = [records[0], *(report.record(rating, None) for rating in checks)]
        target = next((name for name in _TARGETS if getattr(arguments, name)), "")
        given = {"flow": flow, "pressure_drop": arguments.pressure_drop}
        opening = report.answer(best, checks, **given, target=target, advice=advice)
        designs = records if target else []
        text = report.table(compared, notes + unrated, opening=opening, designs=designs)
    elif arguments.format == "json":
        result = report.detailed(best, records[0], notes + failures)
        text = output.format_json(result | {"other_models": records[1:]})
    else:
        text = report.csv(records)
        for note in notes + failures:
            output.tell("note", note)
    output.write_output(arguments, text)
    if arguments.plot:
        from swirltools.plots.hydrocyclone import plot_separation
        from swirltools.plots.style import add_note, apply_style

        apply_style()
        shown = [best, *(rating for rating in checks if not rating.out_of_range)]
        figure, _ = plot_separation(shown, feed)
        if warnings := report.warnings_of(shown):
            add_note(figure, " ".join(warnings))
        output.write_figure(arguments.plot, figure, force=arguments.force)
    return 0


def _each(
    models: Iterable[str], solve: Callable[[str], "Rating"]
) -> tuple[list["Rating"], list[str]]:
    """The results of the models that have one, and a sentence for each of the others."""
    from swirlbook.hydrocyclone import MODELS

    ratings, failures = [], []
    for model in models:
        try:
            ratings.append(solve(model))
        except InputError as error:
            failures.append(f"{MODELS[model].label} has no result: {str(error).split(';')[0]}.")
    return ratings, failures


def _check_combination(arguments: argparse.Namespace) -> None:
    given = [arguments.flow is not None, arguments.pressure_drop is not None]
    if arguments.diameter is not None:
        if sum(given) != 1:
            raise InputError("a rating takes one of --flow and --pressure-drop")
        for name in _design_options(arguments):
            raise InputError(f"--{name.replace('_', '-')} is for a design, not for a rating")
    elif not all(given) or arguments.count is not None:
        raise InputError("a design takes both --flow and --pressure-drop, and no --count")
    if (arguments.feed_median is None) != (arguments.feed_gsd is None):
        raise InputError("--feed-median and --feed-gsd go together")
    if arguments.feed_gsd is not None and not 1 < arguments.feed_gsd <= 30:
        raise InputError("--feed-gsd must be above 1 and at most 30; it is d84 over d50")
    if arguments.overflow_p80 is not None and not (arguments.psd or arguments.feed_gsd):
        raise InputError("--overflow-p80 needs --psd FILE, or --feed-median and --feed-gsd")


def _design_options(arguments: argparse.Namespace) -> dict[str, Any]:
    names = *_TARGETS, "fit_flow", "min_pressure_drop", "max_diameter"
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}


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

    feed: SizeDistribution | None = read_size_file(arguments.psd, arguments)
    if arguments.feed_median is not None:
        return LogNormal(median=arguments.feed_median, gsd=arguments.feed_gsd, basis="mass")
    if feed and (kind := feed.diameter_kind) != "geometric":
        from swirlbook.particles.equivalent_diameters import to_diameter_kind

        output.tell("note", f"{kind} sizes are converted for spheres measured in room air")
        feed = to_diameter_kind(feed, "geometric", particle_density=arguments.solid_density)
    return feed


def _shape(arguments: argparse.Namespace) -> tuple[dict[str, float], dict[str, float]]:
    """The dimensions that were given as ratios, and those given as lengths."""
    given = {name: size for name in DIMENSION_OPTIONS if (size := getattr(arguments, name))}
    ratios = {name: value for name, (value, unit) in given.items() if not unit}
    return ratios, {name: value for name, (value, unit) in given.items() if unit}


def _calibrations(
    arguments: argparse.Namespace,
    slurry: "Slurry",
    feed: "SizeDistribution | None",
    flow: float | None,
) -> "dict[str, RigCalibration]":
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
        if flow is None:
            defaults["measured_pressure_drop"] = arguments.pressure_drop
        else:
            defaults["flow"] = flow / max(arguments.count or 1, 1)
    options = reading_options(arguments) | {"sheet": arguments.calibrate_sheet}
    found, read = {}, {}
    for name, model in MODELS.items():
        if (shape := replace(model.proportions, **ratios)) not in read:
            read[shape] = read_hydrocyclone_runs(
                arguments.calibrate, slurry=slurry, proportions=shape, defaults=defaults, **options
            )
        runs, notes = read[shape]
        found[name] = calibrate_to(runs, model=name, feed=feed)
    for note in notes:
        output.tell("note", note)
    return found


def _solve(
    model: str | None, arguments: argparse.Namespace, slurry: "Slurry", **common: Any
) -> "Rating":
    from swirlbook.hydrocyclone import MODELS, RIETEMA, Hydrocyclone, design, rate
    from swirlbook.validation import require_positive

    ratios, lengths = _shape(arguments)
    usual = MODELS[model].proportions if model else RIETEMA
    common |= {"model": model, "pressure_drop": arguments.pressure_drop}
    common["size_apex"] = arguments.underflow is None
    if arguments.diameter is not None:
        require_positive(diameter=arguments.diameter)
        ratios |= {name: value / arguments.diameter for name, value in lengths.items()}
        unit = Hydrocyclone(arguments.diameter, replace(usual, **ratios))
        return rate(unit, slurry, units=arguments.count, **common)
    if fixed := [DIMENSION_OPTIONS[name] for name in lengths if name != "underflow"]:
        raise InputError(f"in a design, give {fixed[0]} as a ratio to the body diameter")
    return design(
        slurry,
        proportions=replace(usual, **ratios) if ratios else None,
        underflow_diameter=lengths.get("underflow"),
        **_design_options(arguments),
        **common,
    )


def _is_unwieldy(design: "Rating") -> bool:
    """Whether it takes tiny units, or a host of small ones, to cut a thick feed so finely."""
    least = 0.5 if design.count > 40 else 0.05 if design.count > 1 else 0
    return design.slurry.volume_fraction > 0.1 and float(design.unit.diameter) < least


def _dilution(arguments: argparse.Namespace, slurry: "Slurry", **common: Any) -> str:
    """Advice on the least dilution, in steps of 5 % by mass, that gives a handy design, if any."""
    from swirltools.cli.reports.hydrocyclone import dilution

    solids = common["flow"] * slurry.volume_fraction
    by_mass = slurry.volume_fraction * slurry.solid_density / slurry.density
    for percent in range(5 * int(20 * by_mass - 0.01), 10, -5):
        thinner = slurry.with_mass_fraction(percent / 100)
        common["flow"] = solids / thinner.volume_fraction
        with contextlib.suppress(InputError):
            found = _solve(arguments.model, arguments, thinner, **common)
            if found.count <= 40 and not _is_unwieldy(found):
                return dilution(found)
    return ""


def _rerate(model: str, best: "Rating", arguments: argparse.Namespace, **common: Any) -> "Rating":
    """The leading model's battery by another model."""
    from swirlbook.hydrocyclone import rate

    point = {"flow": best.flow} if common["flow"] else {"pressure_drop": arguments.pressure_drop}
    if arguments.underflow is None:
        common["underflow_solids"] = None  # it has sized the apex, and is not a measurement
    return rate(best.unit, best.slurry, units=best.count, model=model, **common | point)


def _assumptions(
    arguments: argparse.Namespace, best: "Rating", feed: "SizeDistribution | None"
) -> list[str]:
    notes = []
    if arguments.underflow is None:
        notes.append(
            f"The apex is {best.unit.proportions.underflow:.2g} of the body's diameter, sized for "
            "an underflow that flows (--underflow-diameter, --underflow-solids)."
        )
    elif arguments.underflow_solids is not None:
        notes.append("The water split follows from --underflow-solids, not from the model.")
    elif any("choke" in flag for flag in best.flags):
        notes.append("If this apex does flow, give --underflow-solids to get both streams.")
    if any("finer than asked" in flag for flag in best.flags):
        notes.append("For exactly the size that you asked for, lower --min-pressure-drop.")
    if arguments.solids_by_volume is None and arguments.solids_by_mass is None:
        notes.append("The feed is taken as dilute (--solids-by-mass, --solids-by-volume).")
    if feed is None:
        notes.append("For both streams, give --psd FILE, or --feed-median and --feed-gsd.")
    return notes
