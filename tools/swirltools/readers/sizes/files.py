"""Size distributions from any file that holds them."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from swirlbook.errors import InputError
from swirlbook.particles.size_distribution import BASES, DIAMETER_KINDS, Binned
from swirlbook.validation import require_choice
from swirltools.readers.sizes.axis import SCALES, read_axis
from swirltools.readers.sizes.classes import KINDS, RowError
from swirltools.readers.sizes.cross_checks import Checks
from swirltools.readers.sizes.description import Block, Declared, Meaning, SampleError, Source
from swirltools.readers.sizes.guess.layout import find_blocks, holds_sizes
from swirltools.readers.sizes.guess.meaning import guess_labels, guess_meaning
from swirltools.readers.sizes.read import read_amounts, read_sample, unread
from swirltools.readers.sizes.refusal import explain
from swirltools.readers.sizes.samples import Sample
from swirltools.readers.tables.cells import choose_sheet, read_sheets
from swirltools.readers.units.convert import conversion

__all__ = ["SizeFile", "read_distribution", "read_samples", "sample_summary"]


class SizeFile(NamedTuple):
    """The samples of a file, and notes on what was assumed. Show the notes to the user."""

    samples: list[Sample]
    notes: tuple[str, ...]


def read_samples(
    path: str | Path,
    *,
    cell_range: str | None = None,
    size_column: str | Sequence[str] = (),
    amount_column: str | Sequence[str] = (),
    group_by: str | Sequence[str] = (),
    basis: str | None = None,
    kind: str | None = None,
    sizes: str | None = None,
    diameter_kind: str | None = None,
    size_unit: str | None = None,
    cross_check: bool = True,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    ignore: Sequence[str] = (),
) -> SizeFile:
    """Read the size distributions in a table, a sieve sheet or an instrument's export.

    What is given is obeyed, and the rest is guessed. A column is named by its letter or header.

    Parameters
    ----------
    cell_range : the table's cells, with its header if it has one, such as "A2:D6"
    size_column : the column of sizes, or the two with the lower and the upper edges
    amount_column : the columns that are samples; "C:F" stands for several
    group_by : the columns that name the samples of a long table
    basis : "number", "volume", "mass", "surface" or "length"
    kind : what the amounts are: "classes", "passing", "oversize" (cumulative retained),
        "log-density" (such as dN/dlogDp) or "density" (dN/dDp)
    sizes : whether the one size of a class is its "lower" or "upper" edge, or "midpoints"
    diameter_kind : "geometric", "aerodynamic" or "mobility"
    size_unit : a length such as "um", or "phi", or "astm" or "tyler" for sieve numbers
    cross_check : whether to stop where the file's own median, cumulative column or order disagrees
    encoding : that of a text file, such as "cp1254"
    decimal : the decimal mark, "point" or "comma"
    sheet : the name of a worksheet
    ignore : the columns to leave out

    Returns
    -------
    The samples, each with its distribution (sizes in m) and how it was read, and the notes.

    Examples
    --------
    >>> from swirltools.paths import data_path
    >>> read_samples(data_path("design/dust.csv")).samples[0].reading.split("; ")[:2]
    ['one class a row', 'cumulative undersize by mass']
    """
    for name, value, choices in (
        ("basis", basis, BASES),
        ("kind", kind, KINDS),
        ("sizes", sizes, ("lower", "upper", "midpoints")),
        ("diameter_kind", diameter_kind, DIAMETER_KINDS),
    ):
        if value is not None:
            require_choice(name, value, choices)
    if size_unit is not None and size_unit.lower() not in SCALES:
        conversion(size_unit, "m")
    named = size_column, amount_column, group_by, ignore
    columns = [(one,) if isinstance(one, str) else tuple(one or ()) for one in named]
    declared = Declared(
        cell_range=cell_range, size_column=columns[0], amount_column=columns[1],
        group_by=columns[2], ignore=columns[3], basis=basis, kind=kind, sizes=sizes,
        diameter_kind=diameter_kind, size_unit=size_unit, cross_check=cross_check, decimal=decimal,
    )  # fmt: skip
    chosen = choose_sheet(read_sheets(path, encoding=encoding, sheet=sheet), holds_sizes)
    source = Source(chosen, declared, list(chosen.notes))
    try:
        return SizeFile(sheet_samples(source), tuple(dict.fromkeys(source.notes)))
    except InputError as error:
        explain(error, replace(source, sheet=chosen))
        raise


def read_distribution(
    path: str | Path, *, sample: str | None = None, **options: Any
) -> tuple[Binned, tuple[str, ...]]:
    """Read one size distribution from a file.

    Parameters
    ----------
    path
        A table, a sieve sheet or an instrument's export.
    sample
        Its name, if the file holds several.
    **options
        As for :func:`read_samples`.

    Returns
    -------
    distribution : Binned
        With its sizes in m.
    notes : tuple of str
        The first says how the file was understood.

    Examples
    --------
    >>> from swirltools.paths import data_path
    >>> dust, notes = read_distribution(data_path("design/dust.csv"))
    >>> dust.basis
    'mass'
    """
    samples, notes = read_samples(path, **options)
    chosen = [one for one in samples if sample in (None, one.name)]
    if len(chosen) != 1:
        names = ", ".join(one.name for one in samples[:8]) + (", ..." if len(samples) > 8 else "")
        raise InputError(f"{path}: with --sample, name one of its {len(samples)} samples: {names}")
    if chosen[0].distribution is None:
        raise InputError(chosen[0].problem or f"{path}: sample {chosen[0].name} is empty")
    return chosen[0].distribution, (*sample_summary(path, chosen), *notes)


def sample_summary(path: str | Path, samples: list[Sample]) -> list[str]:
    """How the samples were read, and the faults that the instrument reports for them."""
    readings = dict.fromkeys(sample.reading for sample in samples if sample.distribution)
    lines = [f"{path}: read as {reading}" for reading in readings]
    flagged = Counter(sample.flags for sample in samples if sample.flags)
    first = {sample.flags: sample.name for sample in reversed(samples)}
    for flags, count in flagged.most_common(10):
        where = f"scan {first[flags]}" + (f" and {count - 1} more" if count > 1 else "")
        lines.append(f"{path}: the instrument flags {where}: {flags}")
    return lines


def sheet_samples(source: Source) -> list[Sample]:
    """The samples of a sheet. A remark that holds for many of them is noted once."""
    samples, faults = [], []
    remarked: dict[str, list[str]] = defaultdict(list)
    names: Counter[str] = Counter()
    for block in find_blocks(source):
        for sample, remarks, fault in block_samples(block):
            names[name := sample.name] += 1
            name += f" ({names[name]})" if names[name] > 1 else ""
            samples.append(replace(sample, name=name))
            faults += [fault] if fault and not block.scans else []
            for remark in remarks:
                subject = f"scan {name}" if block.scans else name
                alike = (
                    re.sub(r"\d[\d.e+-]*", "", remark)
                    if block.scans or len(samples) > 8
                    else remark
                )
                remarked[alike].append(f"{source.sheet.source}: {subject}: {remark}")
    if len(faults) == len(samples):
        raise faults[0] if faults else InputError(f"{source.sheet.source}: the file holds no scans")
    for first, *others in remarked.values():
        source.notes.append(first + (f" (likewise in {len(others)} more)" if others else ""))
    return samples


def block_samples(block: Block) -> Iterator[tuple[Sample, list[str], InputError | None]]:
    """Each sample of a table, what was assumed in reading it, and the fault that stopped it."""
    axis, file = read_axis(block), block.source.sheet.source
    for series in block.series:
        remarks: list[str] = []
        checks, main = Checks(block, axis), None
        meaning = Meaning("", block.source.instrument.diameter_kind or "geometric", "")
        try:
            if series.problem:
                raise SampleError(series.problem)
            meaning = guess_labels(block, axis, series, remarks)
            columns, undersize = read_amounts(block, axis, series, remarks)
            if not columns:
                yield unread(series, meaning), remarks, None
                continue
            checks, main, meaning = guess_meaning(checks, series, columns, meaning, remarks)
            yield read_sample(checks, series, main, undersize, meaning, remarks), remarks, None
        except (SampleError, RowError) as error:
            fault: InputError = error
            if isinstance(error, RowError):
                cells = main.cells if main else series.columns[0]
                fault = block.fault(cells, checks.axis.order[error.row], str(error))
            place, _, cause = str(fault).removeprefix(file).partition(": ")
            problem = f"{file}{place}: scan {series.name}: {cause}" if block.scans else str(fault)
            yield replace(unread(series, meaning), problem=problem), [], fault
