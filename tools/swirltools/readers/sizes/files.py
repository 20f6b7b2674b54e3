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
from swirltools.readers.sizes.classes import KINDS, Reading, RowError
from swirltools.readers.sizes.description import Block, Declared, SampleError, Source
from swirltools.readers.sizes.guess.layout import find_blocks, holds_sizes
from swirltools.readers.sizes.guess.meaning import guess_labels, guess_meaning
from swirltools.readers.sizes.read import read_amounts, read_sample
from swirltools.readers.sizes.refusal import explain
from swirltools.readers.sizes.samples import Sample
from swirltools.readers.tables.addresses import called
from swirltools.readers.tables.cells import choose_sheet, read_sheets
from swirltools.readers.units.convert import conversion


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
    said: Any = {"basis": basis, "kind": kind, "sizes": sizes, "diameter_kind": diameter_kind}
    choices = BASES, KINDS, ("lower", "upper", "midpoints"), DIAMETER_KINDS
    for (name, value), own in zip(said.items(), choices, strict=True):
        if value is not None:
            require_choice(name, value, own)
    if size_unit is not None and size_unit.lower() not in SCALES:
        conversion(size_unit, "m")
    named = size_column, amount_column, group_by, ignore
    size, amount, keys, ignore = ((n,) if isinstance(n, str) else tuple(n or ()) for n in named)
    declared = Declared(
        cell_range=cell_range, size_column=size, amount_column=amount, group_by=keys, ignore=ignore,
        size_unit=size_unit, cross_check=cross_check, decimal=decimal, **said,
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
    path : a table, a sieve sheet or an instrument's export
    sample : its name, if the file holds several
    options : as for :func:`read_samples`

    Returns
    -------
    The distribution (sizes in m), and the notes. The first says how the file was understood.

    Examples
    --------
    >>> from swirltools.paths import data_path
    >>> dust, notes = read_distribution(data_path("design/dust.csv"))
    >>> dust.basis
    'mass'
    """
    samples, notes = read_samples(path, **options)
    chosen = one_sample(path, samples, sample)
    if chosen.distribution is None:
        raise InputError(chosen.problem or f"{path}: sample {chosen.name} is empty")
    return chosen.distribution, (*sample_summary(path, [chosen]), *notes)


def one_sample(path: str | Path, samples: list[Sample], name: str | None) -> Sample:
    """The sample that answers to `name`, or the only one."""
    chosen = [samples[i] for i in called(name, [[s.name] for s in samples])] if name else samples
    if len(chosen) != 1:
        names = ", ".join(one.name for one in samples[:8]) + ", ..." * (len(samples) > 8)
        raise InputError(f"{path}: with --sample, name one of its {len(samples)} samples: {names}")
    return chosen[0]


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
    samples, remarked, names, scans = [], defaultdict(list), Counter[str](), False
    for block in find_blocks(source):
        scans = block.scans
        for sample, remarks in block_samples(block):
            names[name := sample.name] += 1
            name += f" ({names[name]})" if names[name] > 1 else ""
            samples.append(replace(sample, name=name))
            for remark in remarks:
                alike = re.sub(r"\d[\d.e+-]*", "", remark) if scans or samples[8:9] else remark
                remarked[alike].append(f"{source.sheet.source}: {'scan ' * scans}{name}: {remark}")
    if not samples:
        raise InputError(f"{source.sheet.source}: the export holds no scans")
    if not scans and all(sample.problem for sample in samples):
        raise InputError(samples[0].problem)
    for first, *others in remarked.values():
        source.notes.append(first + (f" (likewise in {len(others)} more)" if others else ""))
    return samples


def block_samples(block: Block) -> Iterator[tuple[Sample, list[str]]]:
    """Each sample of a table, with what was assumed. A damaged one leaves the others standing."""
    axis, file = read_axis(block), block.source.sheet.source
    for series in block.series:
        reading, problem = Reading(block, axis, series), series.problem
        kind = block.instrument.diameter_kind or "geometric"
        sample = Sample(name=series.name, basis="", diameter_kind=kind)
        sample = replace(sample, time=series.time, flags=series.flags)
        try:
            if not problem:
                meaning = guess_labels(reading)
                sample = replace(sample, basis=meaning.basis, diameter_kind=meaning.diameter_kind)
                if columns := read_amounts(reading):
                    sample = read_sample(reading, sample, *guess_meaning(reading, columns, meaning))
        except RowError as error:
            is_open = "curve cannot" in str(error) and not (block.declared.kind or series.kind)
            cause = f"{error}; if it is no such curve, give --kind" if is_open else error
            problem = str(block.fault(series.columns[0], reading.axis.order[error.row], str(cause)))
        except SampleError as error:
            problem = str(error)
        if problem and block.scans:
            place, _, cause = problem.removeprefix(file).partition(": ")
            problem = f"{file}{place}: scan {series.name}: {cause}"
        yield (replace(sample, problem=problem), []) if problem else (sample, reading.remarks)
