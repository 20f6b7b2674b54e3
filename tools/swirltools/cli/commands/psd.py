"""Summarize and plot the particle size distributions in a file.

Reads class, cumulative and density tables, sieve and impactor sheets, and the exports
of laser, image and aerosol sizers, from text, xlsx, xls or ods files of up to 200 MB.
Percentiles are on the file's own basis. How the file was understood, and what was
assumed, is noted on standard error.

  swirlbook psd sieves.xlsx --plot sieves.png
  swirlbook psd lab.xlsx --range A7:F20 --size-column B --amount-column D:F
  swirlbook psd smps.txt --format json
"""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

from swirlbook.errors import InputError
from swirltools.cli import output
from swirltools.cli.options.common import BASIS_NAMES, add_size_file_options, size_file_options

if TYPE_CHECKING:
    from swirltools.readers.sizes.samples import Sample

FORMAT_VERSION = 1

_STATISTICS = {
    "d10_um": "d10 (µm)",
    "d50_um": "d50 (µm)",
    "d90_um": "d90 (µm)",
    "d32_um": "D[3,2] (µm)",
    "d43_um": "D[4,3] (µm)",
    "mean_um": "mean (µm)",
    "geometric_mean_um": "geo. mean (µm)",
    "gsd": "GSD",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's options."""
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--to-basis", choices=BASIS_NAMES, help="convert to this basis first")
    parser.add_argument(
        "--plot", type=output.figure_path, metavar="FILE", help="draw to a png, svg or pdf file"
    )
    add_size_file_options(parser)
    output.add_output_options(parser)


def run(arguments: argparse.Namespace) -> int:
    """Print one summary per sample. The status is 1 if any sample could not be read."""
    from swirltools.readers.sizes.files import one_sample, read_samples, sample_summary

    output.check_writable(arguments.output, arguments.plot, force=arguments.force)
    options = size_file_options(arguments)
    name = options.pop("sample", None)
    samples, notes = read_samples(arguments.file, **options)
    samples = [one_sample(arguments.file, samples, name)] if name else samples
    notes = (*sample_summary(arguments.file, samples), *notes)
    if arguments.to_basis:
        samples = [sample.to_basis(arguments.to_basis) for sample in samples]
    records = [_record(sample) for sample in samples]
    formats = {"table": _table, "csv": _csv, "json": output.format_json}
    output.write_output(arguments, formats[arguments.format](records))
    for note in notes:
        output.tell("note", note)
    problems = [sample.problem for sample in samples if sample.problem]
    for problem in problems:
        output.tell("error", problem)
    if arguments.plot:
        _plot(samples, arguments)
    return 1 if problems else 0


def _record(sample: "Sample") -> dict[str, Any]:
    from swirlbook.particles.size_distribution import BASES

    statistics: dict[str, float | None] = dict.fromkeys(_STATISTICS)
    if (found := sample.distribution) is not None:
        power = BASES[found.basis]
        means = found.mean(3, 2), found.mean(4, 3), found.mean(power + 1, power)
        sizes = (*found.percentile([10, 50, 90]), *means, found.geometric_mean)
        values = (*(1e6 * size for size in sizes), found.geometric_standard_deviation)
        statistics = {key: float(f"{x:.8g}") for key, x in zip(_STATISTICS, values, strict=True)}
    return {
        "sample": sample.name,
        "time": sample.time or None,
        "status": "unreadable" if sample.problem else "empty" if found is None else "ok",
        "basis": sample.basis or None,
        "diameter_kind": sample.diameter_kind,
        **statistics,
        "total": None if sample.total is None else float(f"{sample.total:.8g}"),
        "total_unit": sample.total_unit or None,
        "format_version": FORMAT_VERSION,
        "flags": sample.flags or None,
    }


def _csv(records: list[dict[str, Any]]) -> str:
    return output.format_csv(list(records[0]), (list(record.values()) for record in records))


def _table(records: list[dict[str, Any]]) -> str:
    labels = {"sample": "sample", "time": "time", "status": "status", "basis": "basis"}
    labels |= {"diameter_kind": "diameter", **_STATISTICS, "total": "total", "total_unit": "unit"}
    labels["flags"] = "flags"
    del labels["mean_um"]
    shown = [key for key in labels if any(record[key] not in (None, "ok") for record in records)]
    rows = ([record[key] for key in shown] for record in records)
    return output.format_table([labels[key] for key in shown], rows)


def _plot(samples: "list[Sample]", arguments: argparse.Namespace) -> None:
    from swirltools.plots.size_distributions import plot_distributions
    from swirltools.plots.style import apply_style

    named = [(one.name, one.distribution) for one in samples if one.distribution is not None]
    if not named:
        raise InputError(f"{arguments.file}: nothing to plot, because no sample holds particles")
    apply_style()
    output.write_figure(arguments.plot, plot_distributions(named), force=arguments.force)
