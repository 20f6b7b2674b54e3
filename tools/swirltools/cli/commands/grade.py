"""Find a separator's grade or partition curve from size analyses of its streams.

Name all three streams, or any two and the overall efficiency. A name is a sample's, as
`swirlbook psd` lists it, or that of a file with one sample. The CSV, with the rig's
dimensions, is what --calibrate takes in `rate`, `design` and `hydrocyclone`.

  swirlbook grade survey.xlsx --feed Feed --coarse Underflow --fine Overflow --plot curve.png
  swirlbook grade in.csv out.csv --feed in --fine out --efficiency 92% --output run.csv \\
      --rig family=lapple diameter=150mm velocity=15m/s particle_density=2700kg/m3
"""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from swirlbook.errors import InputError
from swirltools.cli import output
from swirltools.cli.options.common import add_size_file_options, quantity, size_file_options

if TYPE_CHECKING:
    from swirlbook.particles.grade_curve import MeasuredGrade

FORMAT_VERSION = 1

_STREAMS = {
    "feed": "what enters",
    "coarse": "the underflow, or the collected dust",
    "fine": "the overflow, or the emitted dust",
}


def _setting(text: str) -> tuple[str, str]:
    name, _, value = text.partition("=")
    if not (name and value):
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME=VALUE, such as diameter=150mm")
    return name.replace("-", "_"), value


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options."""
    parser.add_argument("files", type=Path, nargs="+", metavar="FILE")
    group = parser.add_argument_group("the test")
    for name, text in _STREAMS.items():
        group.add_argument(f"--{name}", metavar="NAME", help=text)
    for flag, unit, text in (
        ("--efficiency", "", "the coarse stream's share of the solids, such as 92%%"),
        ("--efficiency-error", "", "its standard error (default: 5%% on the products' ratio)"),
        ("--particle-density", "kg/m^3", "converts aerodynamic or mobility sizes to geometric"),
    ):
        group.add_argument(flag, type=quantity(unit), metavar="X", help=text)
    group.add_argument(
        "--rig",
        type=_setting,
        nargs="+",
        action="extend",
        default=[],
        metavar="NAME=VALUE",
        help="further columns of the CSV, for --calibrate",
    )
    group.add_argument("--case", metavar="NAME", help="the test's name (default: the first file's)")
    add_size_file_options(parser)
    output.add_output_options(parser)
    group = parser.add_argument_group("more output")
    group.add_argument("--plot", type=output.figure_path, metavar="FILE", help="png, svg or pdf")
    group.add_argument("--points", type=Path, metavar="FILE", help="CSV of every size class")


def run(arguments: argparse.Namespace) -> int:
    """Print the cut size, each curve's fit and the balanced analyses."""
    from swirlbook.particles.grade_curve import summary
    from swirltools.readers.grade_columns import GRADE_COLUMNS

    output.check_writable(arguments.output, arguments.plot, arguments.points, force=arguments.force)
    found = _measure(arguments)
    record = {"case": arguments.case or arguments.files[0].stem, **summary.record(found)}
    record["format_version"] = FORMAT_VERSION
    columns = summary.point_columns(found)
    points = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    if arguments.format == "table":
        text = _text(found)
    elif arguments.format == "csv":
        cells = [*((name, record[name]) for name in GRADE_COLUMNS), *arguments.rig]
        text = output.format_csv([name for name, _ in cells], [[value for _, value in cells]])
        if found.diameter_kind != "geometric":
            output.tell("note", "a calibration needs geometric sizes: give --particle-density")
    else:
        record |= {"diameter_kind": found.diameter_kind, "rig": dict(arguments.rig)}
        record["moved_pct"] = {name: 100 * x for name, x in found.moved.items()}
        record["curves"] = [summary.curve_record(fit) for fit in found.curves.values()]
        text = output.format_json(record | {"points": points})
    output.write_output(arguments, text)
    if arguments.format != "table" or arguments.output:
        for warning in found.warnings:
            output.tell("warning", warning)
    if arguments.points:
        rows = ([*point.values(), FORMAT_VERSION] for point in points)
        content = output.format_csv([*columns, "format_version"], rows).encode()
        output.write_file(arguments.points, content, force=arguments.force)
    if arguments.plot:
        from swirltools.plots.grade_curve import plot_grade
        from swirltools.plots.style import apply_style

        apply_style()
        output.write_figure(arguments.plot, plot_grade(found)[0], force=arguments.force)
    return 0


def _measure(arguments: argparse.Namespace) -> "MeasuredGrade":
    from swirlbook.particles.equivalent_diameters import to_diameter_kind
    from swirlbook.particles.grade_curve import measure_grade
    from swirltools.readers.streams import read_streams

    names = {name: given for name in _STREAMS if (given := getattr(arguments, name)) is not None}
    if len(names) + (arguments.efficiency is not None) < len(_STREAMS):
        raise InputError("give --feed, --coarse and --fine, or two of them and --efficiency")
    if arguments.efficiency is not None and not 0 < arguments.efficiency < 1:
        raise InputError("--efficiency must lie between 0 and 100%; write 92% or 0.92")
    options = size_file_options(arguments)
    if options.pop("sample", None):
        raise InputError("name the samples with --feed, --coarse and --fine, not with --sample")
    streams, notes = read_streams(arguments.files, names, **options)
    for note in notes:
        output.tell("note", note)
    if density := arguments.particle_density:
        for name, one in streams.items():
            streams[name] = to_diameter_kind(one, "geometric", particle_density=density)
    if len({one.diameter_kind for one in streams.values()}) > 1:
        kinds = ", ".join(f"{name} {one.diameter_kind}" for name, one in streams.items())
        raise InputError(
            f"the samples mix kinds of diameter ({kinds}); give --particle-density to convert "
            "them, or --diameter-kind if they are all of one kind"
        )
    error = arguments.efficiency_error
    return measure_grade(**streams, efficiency=arguments.efficiency, efficiency_error=error)


def _text(found: "MeasuredGrade") -> str:
    from swirlbook.particles.grade_curve.curves import SHAPES
    from swirlbook.particles.grade_curve.summary import answer, in_words

    parts = ["\n".join(answer(found)) + "\n"]
    if found.best.corrected_d50.value > 0:
        header = "curve", "corrected d50 (µm)", "d50 (µm)", "bypass (%)", "its own sharpness"
        fits = (
            [
                SHAPES[name].name,
                *(in_words(size, 1e6) for size in (fit.corrected_d50, fit.d50)),
                in_words(fit.bypass, 100),
                f"{SHAPES[name].symbol} = {in_words(fit.parameter)}",
            ]
            for name, fit in found.curves.items()
        )
        parts.append(output.format_table(header, fits))
    columns = {"from (µm)": 1e6 * found.edges[:-1], "to (µm)": 1e6 * found.edges[1:]}
    shares, title = {"to coarse (%)": found.partition}, "The classes, by mass"
    for name, balanced in found.balanced.items():
        shares[f"{name} (%)"] = balanced
        if max(found.moved.values()) > 1e-6 and name in found.measured:
            shares[f"{name} moved"] = balanced - found.measured[name]
            moves = ", ".join(f"{stream} {100 * x:.1f}" for stream, x in found.moved.items())
            title = f"The balanced classes. Largest move in the share passing, in points: {moves}"
    columns |= {name: (100 * x).round(1) + 0.0 for name, x in shares.items()}
    table = output.format_table(list(columns), zip(*columns.values(), strict=True), digits=3)
    return "\n".join([*parts, f"{title}\n{table}"])
