"""Reads a sample by its description. Nothing here guesses where a number is or what it means."""

from dataclasses import replace

import numpy as np

from swirlbook.particles.size_distribution import Binned
from swirltools.readers.sizes import classes, forms
from swirltools.readers.sizes.axis import Axis
from swirltools.readers.sizes.cross_checks import Checks, with_unweighed
from swirltools.readers.sizes.description import Block, Cells, Meaning, Series
from swirltools.readers.sizes.forms import CUMULATIVE, Amounts
from swirltools.readers.sizes.samples import Sample
from swirltools.readers.tables.table import numbers_in
from swirltools.readers.tables.workbook import MergedNumber
from swirltools.readers.units.numbers import decimal_mark, marks_shown

_KINDS = {
    "classes": "amounts per class",
    "passing": "cumulative undersize",
    "oversize": "cumulative oversize",
    "log-density": "amounts per log size",
    "density": "amounts per size",
}
_EDGES = {
    "limits": "both edges given",
    "points": "each size is a point of the curve",
    "lower": "sizes are lower edges",
    "upper": "sizes are upper edges",
    "midpoints": "sizes are midpoints",
    "halfway": "sizes are midpoints with the edges halfway between them",
}


def read_amounts(
    block: Block, axis: Axis, series: Series, remarks: list[str]
) -> tuple[list[Amounts], float]:
    """The filled columns of `series`, net of any tare; and what counts in the total only."""
    every = [*series.columns, *([series.tare] if series.tare else [])]
    # A spreadsheet may have rewritten the numbers and left the sizes, which it took for text.
    shown = marks_shown(text for cells in every for text in cells.texts)
    evidence = (shown, axis.marks) if block.scans else (shown | axis.marks,)
    separator, decimal = block.source.sheet.separator, block.source.declared.decimal
    mark = decimal_mark(*evidence, separator=separator, decimal=decimal)
    columns, undersize = [], 0.0
    for cells in series.columns:
        unit = cells.heading.unit or ("%" if any(t.endswith("%") for t in cells.texts) else "")
        values = _numbers(block, cells, unit, mark)
        if series.tare and cells.heading.role == "gross":
            values = _net(block, cells, values, _numbers(block, series.tare, unit, mark))
            remarks.append(f"{series.tare.heading.text!r} is subtracted")
        if series.undersize:
            undersize = np.nansum(
                _numbers(block, cells._replace(texts=[series.undersize]), unit, mark)
            )
        if not np.isnan(values).all():
            columns.append(Amounts(cells, values[axis.order], unit, ""))
    return columns, float(undersize)


def _numbers(block: Block, cells: Cells, unit: str, mark: str | None) -> np.ndarray:
    values, faults = numbers_in(cells.texts, unit, unit, mark)
    for faulty, fault in faults.items():
        raise block.fault(cells, faulty, fault)
    is_curve = cells.heading.role in ("cumulative", *CUMULATIVE)
    if (values < 0).any():  # 100 less a sum of rounded shares may fall just below zero
        values[(values < 0) & (values > -np.nanmax(values) * (2e-3 if is_curve else 1e-9))] = 0
    for place in np.flatnonzero(values < 0):
        raise block.fault(cells, place, f"{cells.texts[place]} is negative")
    if not block.source.sheet.separator and not is_curve:
        for again in (i for i, text in enumerate(cells.texts) if isinstance(text, MergedNumber)):
            raise block.fault(cells, again, "one amount is merged over several classes")
    return values


def _net(block: Block, cells: Cells, gross: np.ndarray, tare: np.ndarray) -> np.ndarray:
    for place in np.flatnonzero(np.isnan(gross) != np.isnan(tare)):
        raise block.fault(cells, place, "only one of the two weighings is given")
    net = np.round(gross - tare, 12)
    for place in np.flatnonzero(net < 0):
        raise block.fault(cells, place, f"{cells.texts[place]} is less than the empty weight")
    return net


def to_classes(
    axis: Axis, main: Amounts, meaning: Meaning, remarks: list[str]
) -> tuple[Binned | None, float]:
    """The distribution, if there are any particles, and the sum of its amounts."""
    sizes = meaning.sizes
    if main.kind in CUMULATIVE and sizes in ("points", "limits"):
        edges, amounts = forms.under_curve(axis, main)
    else:
        if sizes not in axis.limits:
            own = axis.lower, axis.upper
            axis.limits[sizes] = own if axis.has_limits else classes.limits_of(axis.lower, sizes)
        each = forms.per_class(main) if main.kind in CUMULATIVE else main
        edges, amounts = forms.in_classes(axis, axis.limits[sizes], each, remarks)
    if not (total := float(amounts.sum())):
        return None, total
    edges, amounts, assumed = classes.closed(edges, amounts)
    remarks += [f"{text}; the means, and percentiles in there, rest on this" for text in assumed]
    midpoints = axis.lower if sizes == "halfway" else None
    labels = {"basis": meaning.basis, "diameter_kind": meaning.diameter_kind}
    return Binned(edges=edges, fractions=amounts, midpoints=midpoints, **labels), total


def read_sample(
    checks: Checks,
    series: Series,
    main: Amounts,
    undersize: float,
    meaning: Meaning,
    remarks: list[str],
) -> Sample:
    """The sample whose amounts are `main`, held against what else the file says of it."""
    block, axis, instrument = checks.block, checks.axis, checks.block.source.instrument
    checks.order(main, remarks)
    binned, total = to_classes(axis, main, meaning, remarks)
    sample, why = unread(series, meaning), f", {meaning.why}" if meaning.why else ""
    if series.total_unit is not None:
        decades = np.log(10) if "dln" in main.cells.heading.text.lower() else 1
        width = instrument.undersize * decades if main.kind == "log-density" else 1
        total += undersize * width * (main.kind not in CUMULATIVE)
        sample = replace(sample, total=total, total_unit=series.total_unit)
    elif main.unit not in ("", "%") and main.kind == "classes":
        if binned and axis.sieved:
            binned, total = with_unweighed(binned, total, series, main.unit, remarks)
        sample = replace(sample, total=total, total_unit=main.unit.lower())
    if binned and (agreed := checks.median(series, binned, main, remarks)):
        why += f"; {agreed}"
    layout = f"{instrument.name} export, " * bool(instrument.name) + block.layout
    diameters = ", ".join((f"{meaning.diameter_kind} diameters", *axis.told))
    told = f"{_KINDS[main.kind]} by {meaning.basis}; {diameters}; {_EDGES[meaning.sizes]}{why}"
    return replace(sample, distribution=binned, reading=f"{layout}; {told}")


def unread(series: Series, meaning: Meaning) -> Sample:
    """The sample without a distribution."""
    labels = {"basis": meaning.basis, "diameter_kind": meaning.diameter_kind}
    return Sample(
        name=series.name, time=series.time, flags=series.flags, distribution=None, **labels
    )
