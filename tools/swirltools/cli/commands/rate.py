"""Rate gas cyclones: their cut size, pressure drop and efficiency, by every model.

FILE has one cyclone a row (CSV, TSV, text or xlsx). Its columns are named like the
options below, with a unit in the header: body_diameter_mm, "Flow (m3/h)". The columns
case, study, measured_d50, measured_efficiency and measured_pressure_drop are optional.
Options fill what the file leaves empty, or describe one cyclone without a file.

  swirlbook rate --family stairmand_he --diameter 200mm --velocity 15m/s \\
      --particle-density 2700kg/m3
  swirlbook rate cyclones.csv --psd dust.csv --format csv --plot rating.png
  swirlbook rate cyclones.csv --calibrate runs.csv
"""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

from swirlbook.errors import InputError
from swirltools.cli import output
from swirltools.cli.options import cyclone as shared
from swirltools.cli.options.calibration import add_plant_options, read_calibration
from swirltools.cli.options.common import add_reading_options, quantity, reading_options

if TYPE_CHECKING:
    from swirlbook.cyclone.rating import Rating
    from swirlbook.cyclone.rating.arithmetic import Tables
    from swirlbook.particles.size_distribution import SizeDistribution
    from swirltools.cli.reports.rating_records import Cases
    from swirltools.readers.cyclones import CycloneList

FORMAT_VERSION = 1

_COMPARISONS = ("parity", "ratios", "deviation")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options."""
    parser.add_argument("file", type=Path, nargs="?", metavar="FILE")
    group = parser.add_argument_group("the cyclone")
    group.add_argument(
        "--body-diameter", "--diameter", type=quantity("m"), metavar="X", help="such as 200mm"
    )
    shared.add_quantities(group, shared.SHAPE)
    group.add_argument(
        "--connect",
        choices=("series", "parallel"),
        help="also rate all rows of FILE as one plant, under the case name 'plant'",
    )
    group = parser.add_argument_group("the gas and the particles")
    group.add_argument(
        "--inlet-velocity", "--velocity", type=quantity("m/s"), metavar="X", help="or give --flow"
    )
    shared.add_quantities(group, shared.CONDITIONS, by_mass=True)
    shared.add_dust_options(parser)
    add_plant_options(parser)
    add_reading_options(parser)
    output.add_output_options(parser)
    group = parser.add_argument_group("more output")
    group.add_argument(
        "--plot",
        type=output.figure_path,
        metavar="FILE",
        help="a png, svg or pdf; measured cut sizes add FILE-parity, -ratios and -deviation",
    )
    group.add_argument(
        "--also",
        action="append",
        default=[],
        choices=("barth_lapple", "spiral_duct"),
        help="a further cut-size model: the earlier recommended fit, or the thesis's",
    )
    group.add_argument("--emitted", type=Path, metavar="FILE", help="CSV of the emitted sizes")
    group.add_argument("--errors", type=Path, metavar="FILE", help="CSV of each model's errors")


def run(arguments: argparse.Namespace) -> int:
    """Rate every row. The status is 1 if any is bad; the others are still rated."""
    written = arguments.output, arguments.plot, arguments.emitted, arguments.errors
    output.check_writable(*written, force=arguments.force)
    cyclones = _read(arguments)
    feed, measured = _feed(cyclones, arguments), _measured(cyclones)
    if arguments.emitted and feed is None:
        raise InputError("--emitted needs the dust's sizes: give --psd")
    if "efficiency" in measured and feed is None:
        measured.remove("efficiency")
        output.tell("note", "to compare the file's efficiencies with the models', give --psd")
    if arguments.errors and not measured:
        raise InputError("--errors needs a column measured_d50 or measured_pressure_drop")
    if arguments.plot and "d50" in measured:
        more = (_beside(arguments.plot, name) for name in _COMPARISONS)
        output.check_writable(*written, *more, force=arguments.force)
    calibration = read_calibration(arguments, feed, None if arguments.file else _given(arguments))
    tables, cases = _rate(cyclones, arguments, feed=feed, calibration=calibration)
    problems = [error for error in cases["error"] if error]
    for problem in problems:
        output.tell("error", problem)

    rated = len(problems) < len(cases["error"])
    rating = _as_rating(tables, cases) if measured or arguments.plot else None
    errors = _errors(cyclones, rating) if rating and measured else {}
    emitted = tables.pop("emitted", {})
    _write_results(tables, cases, errors, arguments)
    if arguments.emitted and feed is not None and rated:
        _write(arguments.emitted, _emitted(emitted, cases, feed.diameter_kind), arguments)
    if arguments.plot and rating and rated:
        _plot(cyclones, rating, cases, feed, arguments)
    return 1 if problems else 0


def _given(arguments: argparse.Namespace) -> dict[str, Any]:
    names = "body_diameter", "inlet_velocity", *shared.SHAPE, *shared.CONDITIONS
    return shared.given_values(arguments, names)


def _read(arguments: argparse.Namespace) -> "CycloneList":
    from swirltools.readers.cyclones import one_cyclone, read_cyclones

    given = _given(arguments)
    if arguments.file is None:
        if not given:
            raise InputError("give a FILE of cyclones, or one cyclone by options (see --help)")
        if arguments.connect:
            raise InputError("--connect joins the rows of a FILE; for equal units give --series")
        return one_cyclone(**given)
    cyclones = read_cyclones(arguments.file, defaults=given, **reading_options(arguments))
    for note in cyclones.notes:
        output.tell("note", note)
    return cyclones


def _feed(cyclones: "CycloneList", arguments: argparse.Namespace) -> "SizeDistribution | None":
    """The dust that the file's columns describe, or else the options."""
    feed = shared.read_dust(arguments)
    if arguments.file is None:
        return feed
    from swirltools.readers.cyclone_runs import listed_feed

    own, notes = listed_feed(cyclones, arguments.file)
    if own and feed:
        notes += (f"{arguments.file.name}: its own dust is used, not the one that you gave",)
    for note in notes:
        output.tell("note", note)
    return own or feed


def _measured(cyclones: "CycloneList") -> list[str]:
    """The quantities of which a good row holds a measurement."""
    good = cyclones.columns["error"] == ""
    names = "d50", "pressure_drop", "efficiency"
    return [name for name in names if (cyclones.columns[f"measured_{name}"][good] > 0).any()]


def _rate(
    cyclones: "CycloneList", arguments: argparse.Namespace, **options: Any
) -> "tuple[Tables, Cases]":
    """The results of all cases, which are empty for the bad ones."""
    import numpy as np

    from swirlbook.cyclone.rating import rate_tables
    from swirlbook.cyclone.rating.arithmetic import joined

    columns = cyclones.columns
    cases, good = (
        {name: columns[name] for name in ("case", "line", "error")},
        columns["error"] == "",
    )
    options |= {name: columns[name][good] for name in ("series", "parallel")}
    options |= {"fan_efficiency": arguments.fan_efficiency, "also": arguments.also}
    options["emitted_classes"] = bool(arguments.emitted or arguments.plot)
    tables = rate_tables(*cyclones.cases(), **options)
    if arguments.connect:
        error = "" if good.all() else "the plant is not rated, because it has a bad row"
        if not error:
            plant = rate_tables(*cyclones.cases(), **options, connect=arguments.connect)
            tables = joined([tables, plant])
        added = {"case": "plant", "line": None, "error": error}
        cases = {name: np.array([*cases[name].tolist(), x], object) for name, x in added.items()}
        good = cases["error"] == ""

    def with_gaps(values: np.ndarray) -> np.ndarray:
        spread = np.full(len(good), "" if values.dtype == object else np.nan, values.dtype)
        spread[good] = values
        return spread

    if not good.all():
        tables = {
            name: {key: with_gaps(x) for key, x in one.items()} for name, one in tables.items()
        }
    return tables, cases


def _as_rating(tables: "Tables", cases: "Cases") -> "Rating":
    """The good cases, under their numbers among all."""
    from swirlbook.cyclone.rating import Rating

    (good,) = (cases["error"] == "").nonzero()
    own = {name: {key: x[good] for key, x in table.items()} for name, table in tables.items()}
    return Rating._of(own, good)


def _errors(cyclones: "CycloneList", rating: "Rating") -> dict[str, list[dict[str, Any]]]:
    """By title, the records of each model's errors on the measurements."""
    from swirlbook.cyclone.accuracy import error_table
    from swirlbook.cyclone.rating.comparison import among, error_tables
    from swirltools.readers.measured_runs import measured_cut_sizes

    tables = error_tables(cyclones.good, rating)
    measured = 100 * cyclones.good["measured_efficiency"].dropna()
    if rating.efficiency is not None and len(measured):
        table = error_table(measured, 100 * rating.efficiency.loc[measured.index])
        title = "Errors in the efficiency (absolute in points of per cent)"
        tables[title] = table.assign(runs=len(measured), quantity="efficiency_pct")
    fitted = cyclones.good["case"][among(cyclones.good, measured_cut_sizes())]
    for title, table in tables.items():
        ours = table.index.isin(["recommended", "barth_lapple"]) & (table["quantity"] == "d50_um")
        tables[title] = table.assign(
            fitted_runs=ours * len(fitted),
            fitted_cases=["; ".join(fitted) if one else "" for one in ours],
        )
    return {title: table.reset_index().to_dict("records") for title, table in tables.items()}


def _write_results(
    tables: "Tables",
    cases: "Cases",
    errors: dict[str, list[dict[str, Any]]],
    arguments: argparse.Namespace,
) -> None:
    from swirltools.cli.reports.rating_records import csv_pieces, json_pieces
    from swirltools.cli.reports.rating_text import readable

    listed = [record for records in errors.values() for record in records]
    if arguments.format == "table":
        output.write_output(arguments, readable(tables, cases, errors))
    elif arguments.format == "csv":
        output.write_output(arguments, csv_pieces(tables, cases, FORMAT_VERSION))
        if errors and not arguments.errors:
            output.tell("note", "--errors FILE writes the models' errors on your measurements")
    else:
        before = {"format_version": FORMAT_VERSION, "errors": listed}
        output.write_output(arguments, json_pieces(tables, cases, before))
    if arguments.errors:
        rows = ([*record.values(), FORMAT_VERSION] for record in listed)
        _write(arguments.errors, output.format_csv([*listed[0], "format_version"], rows), arguments)


def _emitted(classes: dict[tuple[float, float], Any], cases: "Cases", diameter_kind: str) -> str:
    """A class table that ``swirlbook psd`` and ``--psd`` can read, with a column for each case."""
    good = cases["error"] == ""
    header = [f"{end} {diameter_kind} diameter (um)" for end in ("lower", "upper")]
    header += [f"mass fraction, case {name}" for name in cases["case"][good]]
    rows = ([1e6 * lower, 1e6 * upper, *shares[good]] for (lower, upper), shares in classes.items())
    return output.format_csv(header, rows)


def _write(path: Path, text: str, arguments: argparse.Namespace) -> None:
    output.write_file(path, text.encode(errors="replace"), force=arguments.force)


def _beside(path: Path, name: str) -> Path:
    return path.with_stem(f"{path.stem}-{name}")


def _plot(
    cyclones: "CycloneList",
    rating: "Rating",
    cases: "Cases",
    dust: Any,
    arguments: argparse.Namespace,
) -> None:
    import pandas as pd

    from swirltools.plots.rating import comparison_figures, plot_rating
    from swirltools.plots.style import apply_style

    apply_style()
    figure, _ = plot_rating(rating, pd.Series(cases["case"]), dust)
    output.write_figure(arguments.plot, figure, force=arguments.force)
    for name, (figure, _) in comparison_figures(cyclones.good, rating).items():
        output.write_figure(_beside(arguments.plot, name), figure, force=arguments.force)
