"""Reads a sample by its description. Nothing here guesses where a number is or what it means."""

from dataclasses import replace

import numpy as np

from swirlbook.particles.size_distribution import Binned
from swirltools.readers.sizes import classes, cross_checks
from swirltools.readers.sizes.classes import CUMULATIVE, CURVES, Amounts, Reading
from swirltools.readers.sizes.description import Block, Cells, Meaning
from swirltools.readers.sizes.samples import Sample
from swirltools.readers.tables.table import numbers_in
from swirltools.readers.tables.workbook import MergedNumber
from swirltools.readers.units.numbers import marks_shown

_TOLD = {
    "classes": "amounts per class",
    "passing": "cumulative undersize",
    "oversize": "cumulative oversize",
    "log-density": "amounts per log size",
    "density": "amounts per size",
    "limits": "both edges given",
    "points": "each size is a point of the curve",
    "lower": "sizes are lower edges",
    "upper": "sizes are upper edges",
    "midpoints": "sizes are midpoints",
    "halfway": "sizes are midpoints with the edges halfway between them",
}


def read_amounts(reading: Reading) -> list[Amounts]:
    """The filled columns of a sample, net of any tare."""
    block, axis, series, tare = reading.block, reading.axis, reading.series, reading.series.tare
    # A spreadsheet may have rewritten the numbers and left the sizes, which it took for text.
    shown = marks_shown(text for cells in (*series.columns, tare) if cells for text in cells.texts)
    mark = block.decimal_mark(shown if block.scans else shown | axis.marks, axis.marks)
    columns = []
    for cells in series.columns:
        unit = cells.heading.unit or ("%" if any(t.endswith("%") for t in cells.texts) else "")
        values = _numbers(block, cells, unit, mark)
        if tare and cells.heading.role == "gross":
            empty = _numbers(block, tare, unit, mark)
            for place in np.flatnonzero(np.isnan(values) != np.isnan(empty)):
                raise block.fault(cells, place, "only one of the two weighings is given")
            for place in np.flatnonzero((values := np.round(values - empty, 12)) < 0):
                raise block.fault(cells, place, "this is less than the empty weight")
            reading.remarks.append(f"{tare.heading.text!r} is subtracted")
        if not np.isnan(values).all():
            columns.append(Amounts(cells, values[axis.order], unit, ""))
    return columns


def _numbers(block: Block, cells: Cells, unit: str, mark: str | None) -> np.ndarray:
    values, faults = numbers_in(cells.texts, cells.heading.unit or unit, unit, mark)
    for faulty, fault in faults.items():
        raise block.fault(cells, faulty, fault)
    is_curve = cells.heading.role in CURVES
    for place in np.flatnonzero(values < 0):  # 100 less a sum of rounded shares may be just below 0
        if values[place] < -np.nanmax(values) * (2e-3 if is_curve else 1e-9):
            raise block.fault(cells, place, f"{cells.texts[place]} is negative")
    if not block.source.sheet.separator and not is_curve:
        for again in (i for i, text in enumerate(cells.texts) if isinstance(text, MergedNumber)):
            raise block.fault(cells, again, "one amount is merged over several classes")
    return values.clip(0)


def to_classes(reading: Reading, main: Amounts, meaning: Meaning) -> tuple[Binned | None, float]:
    """The distribution, if there are any particles, and the sum of its amounts."""
    axis, sizes, remarks = reading.axis, meaning.sizes, reading.remarks
    if main.kind in CUMULATIVE and sizes in ("points", "limits"):
        edges, amounts = classes.under_curve(axis, main)
    else:
        each = classes.per_class(main) if main.kind in CUMULATIVE else main
        edges, amounts = classes.in_classes(axis, sizes, each, remarks)
    if not (total := float(amounts.sum())):
        return None, total
    edges, amounts, assumed = classes.closed(edges, amounts)
    remarks += [f"{text}; the means, and percentiles in there, rest on this" for text in assumed]
    midpoints = axis.lower if sizes == "halfway" else None
    labels = {"basis": meaning.basis, "diameter_kind": meaning.diameter_kind}
    return Binned(edges=edges, fractions=amounts, midpoints=midpoints, **labels), total


def read_sample(reading: Reading, sample: Sample, main: Amounts, meaning: Meaning) -> Sample:
    """`sample` with the distribution in `main`, held against what else the file says of it."""
    series, instrument = reading.series, reading.block.instrument
    cross_checks.check_order(reading, main)
    binned, total = to_classes(reading, main, meaning)
    if series.total_unit is not None:
        decades = np.log(10) if "dln" in main.cells.heading.text.lower() else 1
        width = instrument.undersize * decades if main.kind == "log-density" else 1
        total += series.undersize * width * (main.kind not in CUMULATIVE)
        sample = replace(sample, total=total, total_unit=series.total_unit)
    elif main.unit not in ("", "%") and main.kind == "classes":
        if binned and reading.axis.sieved:
            binned, total = cross_checks.with_rest(reading, binned, total, main.unit)
        sample = replace(sample, total=total, total_unit=main.unit.lower())
    edges = ", ".join(filter(None, (_TOLD[meaning.sizes], meaning.why)))
    edges += cross_checks.check_median(reading, binned, main) if binned else ""
    layout = f"{instrument.name} export, " * bool(instrument.name) + reading.block.layout
    diameters = ", ".join((f"{meaning.diameter_kind} diameters", *reading.axis.told))
    told = f"{layout}; {_TOLD[main.kind]} by {meaning.basis}; {diameters}; {edges}"
    return replace(sample, distribution=binned, reading=told)
