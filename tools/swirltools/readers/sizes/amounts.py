"""The amounts of one sample as numbers: net of any tare, with their kind and their basis."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from swirlbook.errors import InputError
from swirltools.readers.sizes import classes
from swirltools.readers.sizes.axis import Axis
from swirltools.readers.sizes.blocks import Block, Cells, Series
from swirltools.readers.sizes.classes import RowError
from swirltools.readers.sizes.forms import CUMULATIVE, Amounts, per_class
from swirltools.readers.sizes.headers import read_heading
from swirltools.readers.tables.facts import key
from swirltools.readers.tables.table import numbers_in
from swirltools.readers.tables.workbook import MergedNumber
from swirltools.readers.units.numbers import decimal_mark, marks_shown

if TYPE_CHECKING:
    from swirltools.readers.sizes.meaning import BlockReader

#: The labels under which a file may state its basis.
BASIS_KEYS = (
    "basis",
    "distribution",
    "distributionbase",
    "distributiontype",
    "resulttransformtype",
)


def settle_basis(
    block: Block, axis: Axis, series: Series, declared: str | None, remarks: list[str]
) -> str:
    """The basis, as the file or the user states it, or else as is usual for such a file."""
    headings = [cells.heading for cells in series.columns]
    settings = (read_heading(0, text) for label, text in series.facts if key(label) in BASIS_KEYS)
    stated = next((heading.basis for heading in (*headings, *settings) if heading.basis), None)
    text = headings[0].text
    if stated and declared and stated != declared and {stated, declared} != {"mass", "volume"}:
        cause = f"{text!r} is by {stated}, not by {declared}"
        raise InputError(block.sheet.at(block.line, cause))
    if basis := declared or stated:
        return basis
    if basis := block.instrument.basis:
        remarks.append(f"taken to be by {basis}, as is usual for it; otherwise give --basis")
        return basis
    if not axis.sieved and any(h.role in ("retained", *CUMULATIVE) for h in headings):
        remarks.append("taken to be by mass, as in sieving; otherwise give --basis")
    elif not axis.sieved:
        subject = f"is {text!r}" if text else "are the amounts"
        cause = f"{subject} by number, volume or mass? Give --basis"
        raise InputError(block.sheet.at(block.line, cause))
    return "mass"


def read_amounts(
    reader: "BlockReader", series: Series, remarks: list[str]
) -> tuple[list[Amounts], float]:
    """The columns of `series`, the one to read first, and what counts in the total only."""
    block, axis = reader.block, reader.axis
    every = [*series.columns, *([series.tare] if series.tare else [])]
    # A spreadsheet may have rewritten the numbers and left the sizes, which it took for text.
    shown = marks_shown(text for cells in every for text in cells.texts)
    evidence = (shown, axis.marks) if block.scans else (shown | axis.marks,)
    mark = decimal_mark(*evidence, separator=block.sheet.separator, decimal=reader.decimal)
    columns = []
    for cells in series.columns:
        unit = cells.heading.unit or ("%" if any(t.endswith("%") for t in cells.texts) else "")
        values = _numbers(block, cells, unit, mark)
        if series.tare and cells.heading.role == "gross":
            values = _net(block, cells, values, _numbers(block, series.tare, unit, mark))
            remarks.append(f"{series.tare.heading.text!r} is subtracted")
        if np.isnan(values).all():
            continue
        amounts = Amounts(cells, values[axis.order], unit, "")
        try:
            columns.append(amounts._replace(kind=_kind(reader, series, amounts, remarks)))
        except RowError as error:
            raise block.fault(cells, axis.order[error.row], str(error)) from None
    if not columns and not block.scans:
        raise block.fault(series.columns[0], 0, "no values")
    columns.sort(key=lambda one: ("density" in one.kind, one.kind in CUMULATIVE))
    if not columns:
        return [], 0.0
    try:
        columns[0] = _counted(columns[0], series)
    except RowError as error:
        raise block.fault(columns[0].cells, axis.order[error.row], str(error)) from None
    return columns, _undersize(block, series, columns[0], mark)


def _numbers(block: Block, cells: Cells, unit: str, mark: str | None) -> np.ndarray:
    own_unit = cells.heading.unit or unit
    values, faults = numbers_in(cells.texts, own_unit, unit or own_unit, mark)
    for faulty, fault in faults.items():
        raise block.fault(cells, faulty, fault)
    for place in np.flatnonzero(values < 0):
        raise block.fault(cells, place, f"{cells.texts[place]} is negative")
    if not block.sheet.separator and cells.heading.role not in ("cumulative", *CUMULATIVE):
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


def _kind(reader: "BlockReader", series: Series, amounts: Amounts, remarks: list[str]) -> str:
    role, declared, axis = amounts.cells.heading.role, reader.declared.kind, reader.axis
    if series.kind and declared not in (None, series.kind):
        raise InputError(f"{reader.block.sheet.source}: the export's amounts are {series.kind}")
    several = len(series.columns) > 1 and role not in ("classes", "retained", "")
    if kind := series.kind or (None if several else declared):
        return kind
    if role == "gross":
        return "classes"
    values = amounts.values[~np.isnan(amounts.values)]
    if not role:
        whole = classes.whole_of(values, "") or 1
        is_plain = axis.has_limits or (axis.sieved and {-1, 1} <= set(np.sign(np.diff(values))))
        if values.any() and not is_plain and abs(values.sum() / whole - 1) > 0.02:
            cause = "nothing says whether the amounts are per class or cumulative; give --kind"
            raise InputError(reader.block.sheet.at(reader.block.line, cause))
        role = "classes"
    if role == "classes" and any(
        cells.heading.role in ("cumulative", *CUMULATIVE) for cells in series.columns
    ):
        return role
    steps = np.diff(values) if axis.side == "passing" else -np.diff(values)
    if role == "classes" and axis.side and (steps >= 0).all():
        if amounts.unit != "%":
            raise RowError(0, f"cumulative, or per class? Give --kind {axis.side} or classes")
        return axis.side if abs(values.sum() - 100) > 1 else "classes"
    kind = classes.settle_kind(role, values, amounts.unit, not axis.lower[0] > 0)
    if role == "retained" and kind in CUMULATIVE:
        remarks.append("read as cumulative, because the values add up to more than the whole")
    elif role == "retained" and len(series.columns) == 1 and steps.size > 4 and (steps > 0).all():
        remarks.append(
            "the amounts grow from sieve to sieve; if they are sums, give --kind oversize"
        )
    return kind


def _counted(amounts: Amounts, series: Series) -> Amounts:
    """A particle counter's counts above each size have no whole, so they are taken per class."""
    counts = amounts.cells.heading.basis == "number" and not amounts.unit
    if amounts.kind != "oversize" or not counts or np.isnan(amounts.values).any():
        return amounts
    if series.total_unit is None and amounts.values.max() <= 100.5:
        return amounts
    each = per_class(amounts)
    return each._replace(
        cells=each.cells._replace(heading=replace(each.cells.heading, role="retained"))
    )


def _undersize(block: Block, series: Series, main: Amounts, mark: str | None) -> float:
    if not series.undersize or main.kind in CUMULATIVE:
        return 0.0
    cells = main.cells._replace(texts=[series.undersize])
    value = float(np.nan_to_num(_numbers(block, cells, main.unit, mark)[0]))
    decades = np.log(10) if "dln" in cells.heading.text.lower() else 1
    return value * (block.instrument.undersize * decades if main.kind == "log-density" else 1)
