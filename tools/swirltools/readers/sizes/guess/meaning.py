"""What the numbers of a sample mean: their basis, their kind, and what a class's one size is."""

from dataclasses import replace

import numpy as np

from swirltools.readers.sizes import sieves, statistics
from swirltools.readers.sizes.axis import SCALES, Axis
from swirltools.readers.sizes.classes import RowError, whole_of
from swirltools.readers.sizes.cross_checks import Checks
from swirltools.readers.sizes.description import Block, Meaning, Series
from swirltools.readers.sizes.forms import CUMULATIVE, Amounts, per_class, with_pan
from swirltools.readers.sizes.guess import values as shown
from swirltools.readers.sizes.headers import read_heading
from swirltools.readers.sizes.read import to_classes
from swirltools.readers.tables.facts import key

#: The labels under which a file may state its basis.
BASIS_KEYS = (
    "basis",
    "distribution",
    "distributionbase",
    "distributiontype",
    "resulttransformtype",
)

_EDGES = ("midpoints", "lower", "upper")
_ASSUMED = "as is assumed"


def guess_labels(block: Block, axis: Axis, series: Series, remarks: list[str]) -> Meaning:
    """The basis and the kind of diameter, as the user or the file says, or else as is usual."""
    declared, instrument = block.source.declared, block.source.instrument
    headings = [cells.heading for cells in series.columns]
    if declared.diameter_kind not in (None, instrument.diameter_kind or declared.diameter_kind):
        raise block.refusal(f"the export is by {instrument.diameter_kind} diameter")
    sized = (
        h.diameter_kind
        for h in (axis.heading, *headings)
        if not h.label or h.is_size or "density" in h.role
    )
    usual = instrument.diameter_kind or (
        "aerodynamic" if axis.heading.role == "stage" else "geometric"
    )
    diameter_kind = declared.diameter_kind or next(filter(None, sized), usual)
    settings = (read_heading(0, text) for label, text in series.facts if key(label) in BASIS_KEYS)
    stated = next((heading.basis for heading in (*headings, *settings) if heading.basis), None)
    basis, text = declared.basis or stated, headings[0].text
    if stated and basis != stated and {stated, basis} != {"mass", "volume"}:
        if series.kind:
            raise block.refusal(f"{text!r} is by {stated}, not by {basis}")
        remarks.append(f"read by {basis}, as was asked, though the file says {stated}")
    if not basis and (basis := instrument.basis):
        remarks.append(f"taken to be by {basis}, as is usual for it; otherwise give --basis")
    elif not (basis or axis.sieved):
        if not any(h.role in ("retained", *CUMULATIVE) for h in headings):
            subject = f"is {text!r}" if text else "are the amounts"
            raise block.refusal(f"{subject} by number, volume or mass? Give --basis")
        remarks.append("taken to be by mass, as in sieving; otherwise give --basis")
    block.source.understood["basis"] = basis or "mass"
    return Meaning(basis or "mass", diameter_kind, "")


def guess_meaning(
    checks: Checks, series: Series, columns: list[Amounts], meaning: Meaning, remarks: list[str]
) -> tuple[Checks, Amounts, Meaning]:
    """The checks on the sizes that were used, the column to read with its kind, and its meaning."""
    block, axis = checks.block, checks.axis
    is_stack = _is_stack(block, axis, columns[0], meaning.basis)
    stack = replace(axis, sieved=True) if is_stack else axis
    columns = [_with_kind(block, stack, series, one, remarks) for one in columns]
    columns.sort(key=lambda one: ("density" in one.kind, one.kind in CUMULATIVE))
    block.source.understood["kind"] = columns[0].kind
    is_stack &= columns[0].kind == "classes"
    axis = stack if is_stack or columns[0].cells.heading.role == "retained" else axis
    main, used, spare = _without_blanks(
        block, replace(axis, sieved=stack.sieved), columns[0], remarks
    )
    axis = replace(axis, sieved=True) if main.cells.heading.role == "retained" else axis
    checks = Checks(block, axis if used.all() else axis.of(used))
    main = _counted(main, series)
    sizes, why = ("lower", _ASSUMED) if is_stack else _presumed(block, axis, main, spare)
    for other in columns[1:] if main.values.any() else ():
        other = other._replace(values=other.values[used])
        main, sizes, why = checks.compare(main, other, sizes, why, remarks)
    meaning = meaning._replace(sizes=sizes, why=why)
    if main.values.any() and series.facts:
        meaning = _by_median(checks, series, main, meaning)
    if meaning.why == _ASSUMED and main.kind == "classes":
        taken = "class midpoints" if sizes == "midpoints" else "sieve openings"
        remarks.append(f"sizes taken as {taken}; otherwise give --sizes")
    return checks, main, meaning


def _is_stack(block: Block, axis: Axis, amounts: Amounts, basis: str) -> bool:
    """Whether masses stand against the openings of sieves, though no word says so."""
    is_said = block.source.declared.sizes or block.source.instrument.sizes or axis.sieved
    if basis != "mass" or is_said or axis.has_limits or axis.heading.role != "size":
        return False
    sizes, masses = axis.lower[axis.lower > 0], np.nan_to_num(amounts.values)[axis.lower > 0]
    if axis.heading.unit == "phi":  # sieves stand at whole numbers, and midpoints between
        return bool((np.log2(1e3 * sizes).round(2) % 1 == 0).any())
    is_sieved = sizes > 1.9e-5
    are_middles = np.allclose(np.diff(sizes), 2 * sizes[0], rtol=0.01, atol=0)  # as 50, 150, 250
    if are_middles or sizes.size < 3 or masses[sizes > 3e-5].sum() <= masses.sum() / 2:
        return False
    standard = np.mean([sieves.is_standard(size) for size in sizes[is_sieved & (masses > 0)]])
    return bool(standard >= (0.8 if amounts.unit in ("", "%") else 0.6))


def _with_kind(
    block: Block, axis: Axis, series: Series, amounts: Amounts, remarks: list[str]
) -> Amounts:
    role, declared = amounts.cells.heading.role, block.source.declared.kind
    roles, values = [cells.heading.role for cells in series.columns], shown.known(amounts.values)
    if series.kind and declared not in (None, series.kind):
        raise block.refusal(f"the export's amounts are {series.kind}")
    if roles[1:] and (role not in ("classes", "retained") or declared in roles):
        declared = None  # it speaks of another of this sample's columns
    try:
        kind = series.kind or declared or _kind(block, axis, role, roles, amounts, remarks)
    except RowError as error:
        raise block.fault(amounts.cells, axis.order[error.row], str(error)) from None
    if (
        amounts.unit == "%"
        and kind in CUMULATIVE
        and (0.5 if kind == "passing" else 0.999) < values.max() <= 1
    ):
        remarks.append("the header says percent, but the values are read as fractions of 1")
        amounts = amounts._replace(unit="")
    return amounts._replace(kind=kind)


def _kind(
    block: Block, axis: Axis, role: str, roles: list[str], amounts: Amounts, remarks: list[str]
) -> str:
    values = shown.known(amounts.values)
    if not role:
        if values.size > 2 and shown.is_curve(values) and values.max() in (1, 100):
            remarks.append("read as a cumulative curve; otherwise give --kind")
            return settle_kind("cumulative", values, "", False)
        is_plain = axis.has_limits or (axis.sieved and not shown.trend(values))
        if values.any() and not is_plain and not shown.whole(values):
            cause = "nothing says whether the amounts are per class or cumulative; give --kind"
            raise block.refusal(cause)
        role = "classes"
    if role == "gross" or (role == "classes" and {"cumulative", *CUMULATIVE} & set(roles)):
        return "classes"
    steps = np.diff(values) if axis.side == "passing" else -np.diff(values)
    if role == "classes" and axis.side and (steps >= 0).all():
        if amounts.unit != "%":
            raise RowError(0, f"cumulative, or per class? Give --kind {axis.side} or classes")
        return axis.side if abs(values.sum() - 100) > 1 else "classes"
    kind = settle_kind(role, values, amounts.unit, not axis.lower[0] > 0)
    if role == "retained" and kind in CUMULATIVE:
        remarks.append("read as cumulative, because the values add up to more than the whole")
    elif role == "retained" and len(roles) == 1 and steps.size > 4 and (steps > 0).all():
        remarks.append("the amounts grow from sieve to sieve; for sums, give --kind oversize")
    return kind


def settle_kind(role: str, values: np.ndarray, unit: str, has_pan: bool) -> str:
    """The kind of amounts, where the header alone ("retained", "cumulative") leaves it open."""
    steps = np.diff(values)
    rises, falls = bool((steps >= 0).all()), bool((steps <= 0).all())
    if role == "cumulative":
        return "passing" if values[-1] >= values[0] else "oversize"
    whole = whole_of(values, unit)
    if whole is None or role not in ("retained", "classes"):
        return "classes" if role == "retained" else role
    total, top = values.sum() / whole, values.max() / whole
    if total > 1.02 >= top and (falls or rises):
        if role == "retained" and falls:
            return "oversize"
        if top >= 0.98 or unit:
            raise RowError(
                0, "the values look cumulative; give --kind passing, oversize or classes"
            )
    if role == "retained" and falls and not has_pan and 0 < total < 0.98:
        raise RowError(0, "retained on each sieve, or cumulative? Give --kind classes or oversize")
    return "classes"


def _without_blanks(
    block: Block, axis: Axis, main: Amounts, remarks: list[str]
) -> tuple[Amounts, np.ndarray, str]:
    """The amounts at the sizes that were used, those sizes, and the edge that a blank end shows."""
    is_curve, instrument = main.kind in CUMULATIVE, block.source.instrument
    values = with_pan(axis, main).values if is_curve else main.values.copy()
    blank, used, spare = np.isnan(values), np.ones(values.size, bool), ""
    if not blank.any():
        return main._replace(values=values), used, spare
    first, last = np.flatnonzero(~blank)[[0, -1]]
    is_shared = block.scans or len(list(block.series)) > 1
    are_points = not (axis.has_limits or instrument.in_rows) and (is_curve or axis.sieved)
    if (
        blank.sum() == 1
        and (blank[-1] or (blank[0] and not axis.sieved))
        and not (is_curve or axis.has_limits)
    ):
        spare, values[blank] = "upper" if blank[0] else "lower", 0
    elif are_points and last > first:
        used[:first] = used[last + 1 + (not is_curve) :] = False
        used[first:last] = ~blank[first:last] | (not (axis.sieved or is_shared))
        values[last + 1 :] = 0
        unused = (block.sizes[0].texts[place] or "pan" for place in axis.order[~used & blank][:4])
        if listed := ", ".join(unused):
            advice = "" if is_curve else "; write 0 for an empty sieve"
            remarks.append(f"blanks are taken as sizes that were not used ({listed}){advice}")
    elif is_shared or axis.sieved:
        values[:first] = values[first] if main.kind == "oversize" else 0
        values[last + 1 :] = values[last] if main.kind == "passing" else 0
        remarks += ["blank classes at an end are taken as empty"] * (not instrument.partial)
    for row in np.flatnonzero(np.isnan(values) & used):
        cause = "a channel is blank" if block.scans else "no value; write 0 for an empty class"
        raise block.fault(main.cells, axis.order[row], "no value" if is_curve else cause)
    return main._replace(values=values[used]), used, spare


def _counted(amounts: Amounts, series: Series) -> Amounts:
    """A particle counter's counts above each size have no whole, so they are taken per class."""
    counts = amounts.cells.heading.basis == "number" and not amounts.unit
    is_share = series.total_unit is None and amounts.values.max() <= 100.5
    if amounts.kind != "oversize" or not counts or is_share:
        return amounts
    each = per_class(amounts)
    return each._replace(
        cells=each.cells._replace(heading=replace(each.cells.heading, role="retained"))
    )


def _presumed(block: Block, axis: Axis, main: Amounts, spare: str) -> tuple[str, str]:
    """What a class's one size is before any check, and the reason if it could be otherwise."""
    declared, instrument = block.source.declared.sizes, block.source.instrument
    if axis.has_limits:
        return "limits", ""
    stated = declared or axis.heading.role
    if axis.heading.unit in SCALES and stated in _EDGES[1:] and not declared:
        raise block.refusal(
            f"is {axis.heading.text!r} the lower or the upper edge in mm? Give --sizes"
        )
    if instrument.sizes == "midpoints" and declared not in (None, "midpoints"):
        raise block.refusal("the export's sizes are midpoints")
    if main.kind in CUMULATIVE and "midpoints" not in (stated, instrument.sizes):
        return "points", ""
    if stated in _EDGES or instrument.sizes == "midpoints":
        return stated if stated in _EDGES else "midpoints", ""
    if axis.sieved or main.cells.heading.role == "retained":
        return "lower", "as an amount lies on its sieve or stage"
    if spare:
        return spare, "as there is one more size than amounts"
    if instrument.sizes and "density" not in main.cells.heading.text.lower():
        return instrument.sizes, "as this instrument writes them"
    return "midpoints", _ASSUMED


def _by_median(checks: Checks, series: Series, main: Amounts, meaning: Meaning) -> Meaning:
    """The meaning under which the file's own median is met, where the meaning is open."""
    block, instrument = checks.block, checks.block.source.instrument
    if block.proved:
        return meaning._replace(sizes=block.proved.sizes, why=block.proved.why)
    if instrument.sizes == meaning.sizes == "midpoints":
        others: tuple[str, ...] = ("halfway",)
    elif meaning.why == _ASSUMED or "instrument" in meaning.why:
        others = _EDGES
    else:
        return meaning
    gaps, allowed = {}, set()
    for one in (meaning.sizes, *others):
        try:
            binned = to_classes(checks.axis, main, meaning._replace(sizes=one), [])[0]
        except RowError:
            continue
        stated = binned and checks.stated(series, "median", binned.geometric_mean)
        if not (binned and stated):
            return meaning
        gaps[one] = statistics.median_gap(binned, stated, instrument)
        allowed |= {one} if statistics.allows_median(binned, stated) else set()
    best = min(gaps, key=gaps.__getitem__, default=meaning.sizes)
    is_close = gaps.get(meaning.sizes, 1) < statistics.AGREEMENT / 2
    if not is_close and best != meaning.sizes and best in allowed:
        meaning = meaning._replace(sizes=best, why="as the file's own median proves")
    elif is_close and meaning.why == _ASSUMED:
        meaning = meaning._replace(why="as the file's own median proves")
    block.proved = meaning if block.scans else None
    return meaning
