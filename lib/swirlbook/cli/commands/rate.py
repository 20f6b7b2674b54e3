"""Rate gas cyclones: every model's cut size and pressure drop, with range warnings.

FILE has one cyclone a row (CSV, TSV, text or xlsx). Its columns are named like the
options below, with a unit in the header: body_diameter_mm, "Flow (m3/h)". The columns
case, study, measured_d50 and measured_pressure_drop are optional. Options fill what
the file leaves empty, or describe one cyclone without a file.

  swirlbook rate --family stairmand_he --diameter 200mm --velocity 15m/s \\
      --particle-density 2700kg/m3
  swirlbook rate cyclones.csv --psd dust.csv --format csv --plot rating.png
"""

import argparse
from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from swirlbook.cli import output
from swirlbook.cli.commands import _cyclone_options as shared
from swirlbook.cli.options import add_reading_options, quantity, reading_options
from swirlbook.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from swirlbook.cyclone.rating import Rating
    from swirlbook.reading.cyclones import CycloneList

FORMAT_VERSION = 1

_SHAPE = {
    "family": (None, "standard proportions, such as stairmand_he, swift_gp or lapple"),
    "inlet_height": ("m", "along the axis"),
    "inlet_width": ("m", "along the radius"),
    "outlet_diameter": ("m", "of the gas outlet pipe (vortex finder)"),
    "outlet_length": ("m", "of that pipe, from the roof"),
    "cylinder_height": ("m", "without the cone"),
    "total_height": ("m", "with the cone"),
    "dust_outlet_diameter": ("m", "at the bottom of the cone"),
    "roughness": ("m", "of the wall (default: smooth)"),
    "series": ("", "equal units behind each other (default: 1)"),
    "parallel": ("", "equal units that share the flow (default: 1)"),
}
_COMPARISONS = ("parity", "ratios", "deviation")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options."""
    parser.add_argument("file", type=Path, nargs="?", metavar="FILE")
    group = parser.add_argument_group("the cyclone")
    group.add_argument(
        "--body-diameter", "--diameter", type=quantity("m"), metavar="X", help="such as 200mm"
    )
    shared.add_quantities(group, _SHAPE)
    group.add_argument(
        "--connect",
        choices=("series", "parallel"),
        help="also rate all rows of FILE as one plant, under the case name 'plant'",
    )
    group = parser.add_argument_group("the gas and the particles")
    group.add_argument(
        "--inlet-velocity", "--velocity", type=quantity("m/s"), metavar="X", help="or give --flow"
    )
    shared.add_quantities(group, shared.CONDITIONS)
    shared.add_dust_options(parser)
    add_reading_options(parser)
    output.add_output_options(parser)
    group = parser.add_argument_group("more output")
    group.add_argument(
        "--plot",
        type=output.figure_path,
        metavar="FILE",
        help="a png, svg or pdf; measured cut sizes add FILE-parity, -ratios and -deviation",
    )
    group.add_argument("--emitted", type=Path, metavar="FILE", help="CSV of the emitted sizes")
    group.add_argument("--errors", type=Path, metavar="FILE", help="CSV of each model's errors")


def run(arguments: argparse.Namespace) -> int:
    """Rate every row. The status is 1 if any is bad; the others are still rated."""
    import pandas as pd

    from swirlbook.cli.commands import _rating_text as text
    from swirlbook.cyclone.comparison import error_tables

    written = arguments.output, arguments.plot, arguments.emitted, arguments.errors
    output.check_writable(*written, force=arguments.force)
    cyclones, dust = _read(arguments), shared.read_dust(arguments)
    if arguments.emitted and dust is None:
        raise InputError("--emitted needs the dust's sizes: give --psd")
    measured = cyclones.good[["measured_d50", "measured_pressure_drop"]].notna().any()
    if arguments.errors and not measured.any():
        raise InputError("--errors needs a column measured_d50 or measured_pressure_drop")
    if arguments.plot and measured["measured_d50"]:
        more = (_beside(arguments.plot, name) for name in _COMPARISONS)
        output.check_writable(*written, *more, force=arguments.force)
    problems = [error for error in cyclones.rows["error"] if error]
    for problem in problems:
        output.tell("error", problem)

    rating, cases = _rate(cyclones, dust, arguments.connect)
    errors = error_tables(cyclones.good, rating)
    listed = pd.concat([one.reset_index() for one in errors.values()] or [pd.DataFrame()])
    if arguments.format == "table":
        parts = [text.readable(rating, cases)]
        for title, one in errors.items():
            shown = one.reset_index().drop(columns="quantity")
            parts.append(f"{title}\n" + output.format_table(list(shown), shown.to_numpy(object)))
        output.write_output(arguments, "\n".join(parts))
    elif arguments.format == "csv":
        table = _long_table(rating, cases).assign(format_version=FORMAT_VERSION)
        output.write_output(arguments, text.csv_text(table))
        if errors and not arguments.errors:
            output.tell("note", "--errors FILE writes the models' errors on your measurements")
    else:
        tables = {"ratings": _long_table(rating, cases), "errors": listed}
        output.write_output(arguments, text.json_text(tables, FORMAT_VERSION))
    if arguments.errors:
        _write(
            arguments.errors, text.csv_text(listed.assign(format_version=FORMAT_VERSION)), arguments
        )
    if arguments.emitted and dust is not None and len(cyclones.good):
        _write(arguments.emitted, _emitted(rating, cases, dust.diameter_kind), arguments)
    if arguments.plot and len(cyclones.good):
        _plot(cyclones, rating, cases, dust, arguments)
    return 1 if problems else 0


def _read(arguments: argparse.Namespace) -> "CycloneList":
    from swirlbook.reading.cyclones import one_cyclone, read_cyclones

    names = "body_diameter", "inlet_velocity", *_SHAPE, *shared.CONDITIONS
    given = shared.given_values(arguments, names)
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


def _rate(cyclones: "CycloneList", dust: Any, connect: str | None) -> "tuple[Rating, pd.DataFrame]":
    """The rating of the good rows, and all cases, under the same row numbers."""
    from swirlbook.cyclone.rating import concatenate, rate

    cases, good = cyclones.rows[["case", "line", "error"]].astype(object), cyclones.good
    options = {"dust": dust, **{name: good[name].to_numpy() for name in ("series", "parallel")}}
    rating, index = rate(*cyclones.cases(), **options), list(good.index)
    if connect:
        error = "the plant is not rated, because it has a bad row" if len(good) < len(cases) else ""
        if error:
            output.tell("error", error)
        else:
            rating = concatenate([rating, rate(*cyclones.cases(), **options, connect=connect)])
            index.append(len(cases))
        cases.loc[len(cases)] = "plant", None, error
    tables = {field.name: getattr(rating, field.name) for field in fields(rating)}
    renumbered = {name: one.set_axis(index) for name, one in tables.items() if one is not None}
    return replace(rating, **renumbered), cases


def _long_table(rating: "Rating", cases: "pd.DataFrame") -> "pd.DataFrame":
    """One row for each case and model; those of a bad case are empty but for the error."""
    import pandas as pd

    table, models = rating.table(), list(rating.d50)
    if len(bad := cases.index[cases["error"] != ""]):
        empty: dict[str, Any] = {"model": models * len(bad), "warnings": ""}
        empty |= {"in_range": False, "pressure_drop_in_range": False}
        table = pd.concat([table, pd.DataFrame(empty, bad.repeat(len(models)))])
        table = table.sort_index(kind="stable")
    table.insert(0, "case", cases["case"])
    return table.assign(line=cases["line"], error=cases["error"])


def _emitted(rating: "Rating", cases: "pd.DataFrame", diameter_kind: str) -> str:
    """A class table that ``swirlbook psd`` and ``--psd`` can read, with a column for each case."""
    assert rating.emitted is not None
    classes = rating.emitted.columns
    header = [f"{end} {diameter_kind} diameter (um)" for end in ("lower", "upper")]
    header += [f"mass fraction, case {name}" for name in cases.loc[rating.emitted.index, "case"]]
    rows = zip(1e6 * classes.left, 1e6 * classes.right, rating.emitted.to_numpy().T, strict=True)
    return output.format_csv(header, ([lower, upper, *shares] for lower, upper, shares in rows))


def _write(path: Path, text: str, arguments: argparse.Namespace) -> None:
    output.write_file(path, text.encode(errors="replace"), force=arguments.force)


def _beside(path: Path, name: str) -> Path:
    return path.with_stem(f"{path.stem}-{name}")


def _plot(
    cyclones: "CycloneList",
    rating: "Rating",
    cases: "pd.DataFrame",
    dust: Any,
    arguments: argparse.Namespace,
) -> None:
    from swirlbook.report.plots.rating import comparison_figures, plot_rating
    from swirlbook.report.style import apply_style

    apply_style()
    figure, _ = plot_rating(rating, cases["case"], dust)
    output.write_figure(arguments.plot, figure, force=arguments.force)
    for name, (figure, _) in comparison_figures(cyclones.good, rating).items():
        output.write_figure(_beside(arguments.plot, name), figure, force=arguments.force)
