"""What the numbers of a sample mean: their basis, their kind, and what a class's one size is."""

from dataclasses import replace

import numpy as np

from swirltools.readers.sizes import cross_checks, sieves
from swirltools.readers.sizes.axis import SCALES
from swirltools.readers.sizes.classes import (
    CUMULATIVE,
    CURVES,
    Amounts,
    Reading,
    RowError,
    per_class,
    whole_of,
)
from swirltools.readers.sizes.description import Meaning
from swirltools.readers.sizes.guess import values as shown
from swirltools.readers.sizes.headers import BASIS_KEYS, read_heading
from swirltools.readers.sizes.read import to_classes
from swirltools.readers.tables.facts import key

_EDGES = ("midpoints", "lower", "upper")
_ASSUMED = "as is assumed"


def guess_labels(reading: Reading) -> Meaning:
    """The basis and the kind of diameter, as the user or the file says, or else as is usual."""
    block, axis, series, remarks = reading.block, reading.axis, reading.series, reading.remarks
    declared, own = block.declared, block.instrument.diameter_kind
    headings = [cells.heading for cells in series.columns]
    if own and declared.diameter_kind not in (None, own):
        raise block.refusal(f"the export is by {own} diameter")
    sized = axis.heading, *(h for h in headings if not h.label or "density" in h.role)
    own = declared.diameter_kind or next((h.diameter_kind for h in sized if h.diameter_kind), own)
    settings = (read_heading(0, text) for label, text in series.facts if key(label) in BASIS_KEYS)
    stated = next((heading.basis for heading in (*headings, *settings) if heading.basis), None)
    basis, text = declared.basis or stated, headings[0].text
    if stated and basis != stated and {stated, basis} != {"mass", "volume"}:
        if series.kind:
            raise block.refusal(f"{text!r} is by {stated}, not by {basis}")
        remarks.append(f"read by {basis}, as was asked, though the file says {stated}")
    if not basis and (basis := block.instrument.basis):
        remarks.append(f"taken to be by {basis}, as is usual for it; otherwise give --basis")
    elif not (basis or axis.sieved):
        if {declared.kind, *(h.role for h in headings)}.isdisjoint(("retained", *CUMULATIVE)):
            subject = f"is {text!r}" if text else "are the amounts"
            raise block.refusal(f"{subject} by number, volume or mass? Give --basis")
        remarks.append("taken to be by mass, as in sieving; otherwise give --basis")
    block.source.understood["basis"] = basis = basis or "mass"
    return Meaning(basis, own or ("aerodynamic" if axis.heading.role == "stage" else "geometric"))


def guess_meaning(
    reading: Reading, columns: list[Amounts], meaning: Meaning
) -> tuple[Amounts, Meaning]:
    """The column to read, with its kind, and its meaning. Sizes that were not used are dropped."""
    is_weighed = "mass" in (meaning.basis, columns[0].cells.heading.basis)
    is_stack = is_weighed and _is_stack(reading, columns[0])
    if is_stack or columns[0].cells.heading.role == "retained":
        reading.axis = replace(reading.axis, sieved=True)
    columns = [_with_kind(reading, one) for one in columns]
    columns.sort(key=lambda one: ("density" in one.kind, one.kind in CUMULATIVE))
    reading.block.source.understood["kind"] = columns[0].kind
    values, used, spare = _without_blanks(reading, columns[0])
    reading.axis = reading.axis if used.all() else reading.axis.of(used)
    main = columns[0]._replace(values=values[used])
    is_count = main.kind == "oversize" and meaning.basis == "number" and not main.unit
    if is_count and (reading.series.total_unit is not None or main.values.max() > 100.5):
        # A particle counter's counts above each size have no whole, so they are taken per class.
        main, sizes, why = per_class(main), "lower", "as the counts are those above each size"
    elif is_stack and main.kind not in CUMULATIVE:
        sizes, why = "lower" if main.kind == "classes" else "midpoints", _ASSUMED
    else:
        sizes, why = _presumed(reading, main, spare)
    meaning = meaning._replace(sizes=sizes, why=why)
    for other in columns[1:] if main.values.any() else ():
        other = other._replace(values=other.values[used])
        main, meaning = _by_column(reading, main, other, meaning)
    if main.values.any() and reading.series.facts:
        meaning = _by_median(reading, main, meaning)
    if meaning.why == _ASSUMED and main.kind == "classes":
        taken = "class midpoints" if sizes == "midpoints" else "sieve openings"
        reading.remarks.append(f"sizes taken as {taken}; otherwise give --sizes")
    return main, meaning


def _is_stack(reading: Reading, amounts: Amounts) -> bool:
    """Whether masses stand against the openings of sieves, though no word says so."""
    block, axis = reading.block, reading.axis
    is_said = block.declared.sizes or block.instrument.sizes or axis.sieved or axis.has_limits
    if is_said or axis.heading.role != "size" or "density" in amounts.cells.heading.role:
        return False
    sizes, masses = axis.lower[axis.lower > 0], np.nan_to_num(amounts.values)[axis.lower > 0]
    if axis.heading.unit == "phi":  # sieves stand at whole numbers, and midpoints between
        return bool((np.log2(1e3 * sizes).round(2) % 1 == 0).any())
    are_middles = np.allclose(np.diff(sizes), 2 * sizes[0], rtol=0.01, atol=0)  # as 50, 150, 250
    if are_middles or sizes.size < 3 or masses[sizes > 3e-5].sum() <= masses.sum() / 2:
        return False
    standard = np.mean([sieves.is_standard(one) for one in sizes[(sizes > 1.9e-5) & (masses > 0)]])
    return bool(standard >= (0.8 if amounts.unit in ("", "%") else 0.6))


def _with_kind(reading: Reading, amounts: Amounts) -> Amounts:
    series, declared, values = reading.series, reading.block.declared.kind, amounts.values
    role, roles = amounts.cells.heading.role, [cells.heading.role for cells in series.columns]
    if series.kind and declared not in (None, series.kind):
        raise reading.block.refusal(f"the export's amounts are {series.kind}")
    if roles[1:] and (role not in ("classes", "retained") or declared in roles):
        declared = None  # it speaks of another of this sample's columns
    is_net = role == "gross" or (role == "classes" and not set(roles).isdisjoint(CURVES))
    kind = series.kind or declared or ("classes" if is_net else _kind(reading, role, amounts))
    least = {"passing": 0.5, "oversize": 0.999}.get(kind, 1)
    if amounts.unit == "%" and least < np.nanmax(values) <= 1:
        reading.remarks.append("the header says percent, but the values are read as fractions of 1")
        amounts = amounts._replace(unit="")
    has_pan = not (reading.axis.lower[0] > 0 or reading.axis.has_limits)
    if kind in CUMULATIVE and np.isnan(values[0]) and has_pan:  # nothing passes that
        values[0] = 0 if kind == "passing" else whole_of(shown.known(values), amounts.unit)
    return amounts._replace(kind=kind)


def _kind(reading: Reading, role: str, amounts: Amounts) -> str:
    axis, values, remarks = reading.axis, shown.known(amounts.values), reading.remarks
    if not role and values.size > 2 and shown.is_curve(values) and values.max() in (1, 100):
        remarks.append("read as a cumulative curve; otherwise give --kind")
        role = "cumulative"
    is_plain = (axis.sieved or amounts.unit) and not shown.trend(values)
    if not role and values.any() and not (is_plain or axis.has_limits or shown.whole(values)):
        raise reading.block.refusal("are the amounts per class or cumulative? Give --kind")
    steps = np.diff(values) if axis.side == "passing" else -np.diff(values)
    if role in ("", "classes") and axis.side and (steps >= 0).all():
        if amounts.unit != "%":
            raise RowError(0, f"cumulative, or per class? Give --kind {axis.side} or classes")
        return axis.side if abs(values.sum() - 100) > 1 else "classes"
    kind = settle_kind(role or "classes", values, amounts.unit, not axis.lower[0] > 0)
    is_alone = len(reading.series.columns) == 1
    if role == "retained" and kind in CUMULATIVE:
        remarks.append("read as cumulative, because the values add up to more than the whole")
    elif role == "retained" and is_alone and steps.size > 4 and (steps > 0).all():
        remarks.append("the amounts grow from sieve to sieve; for sums, give --kind oversize")
    return kind


def settle_kind(role: str, values: np.ndarray, unit: str, has_pan: bool) -> str:
    """The kind of amounts, where the header alone ("retained", "cumulative") leaves it open."""
    if role == "cumulative":
        return "passing" if values[-1] >= values[0] else "oversize"
    if (whole := whole_of(values, unit)) is None or role not in ("retained", "classes"):
        return "classes" if role == "retained" else role
    total, top, trend = values.sum() / whole, values.max() / whole, shown.trend(values)
    if total > 1.02 >= top and role == "retained" and trend < 0:
        return "oversize"
    if total > 1.02 >= top and trend and (top >= 0.98 or unit):
        raise RowError(0, "the values look cumulative; give --kind passing, oversize or classes")
    if role == "retained" and trend < 0 and not has_pan and total < 0.98:
        raise RowError(0, "retained on each sieve, or cumulative? Give --kind classes or oversize")
    return "classes"


def _without_blanks(reading: Reading, main: Amounts) -> tuple[np.ndarray, np.ndarray, str]:
    """The amounts, which of the sizes were used, and the edge that a blank at one end shows."""
    block, axis, values = reading.block, reading.axis, main.values.copy()
    blank, used, spare = np.isnan(values), np.ones(values.size, bool), ""
    if not blank.any():
        return values, used, spare
    (first, last), is_curve = np.flatnonzero(~blank)[[0, -1]], main.kind in CUMULATIVE
    is_shared = block.scans or axis.sieved or len(list(block.series)) > 1
    is_spare = blank.sum() == 1 and (blank[-1] or (blank[0] and not axis.sieved))
    are_points = not (axis.has_limits or block.instrument.in_rows) and (is_curve or axis.sieved)
    if is_spare and not (is_curve or axis.has_limits):
        spare, values[blank] = "upper" if blank[0] else "lower", 0
    elif are_points and last > first:  # the empty sieve above the last mass is still its edge
        used[:first] = used[last + 1 + (not is_curve) :] = False
        used[first:last], values[last + 1 :] = ~blank[first:last] | (not is_shared), 0
        unused = (block.sizes[0].texts[place] or "pan" for place in axis.order[~used][:4])
        advice = "" if is_curve else "; write 0 for an empty sieve"
        reading.remarks.append(f"blanks are taken as unused sizes ({', '.join(unused)}){advice}")
    elif is_shared:
        values[:first] = values[first] if main.kind == "oversize" else 0
        values[last + 1 :] = values[last] if main.kind == "passing" else 0
        if not block.instrument.partial:
            reading.remarks.append("blank classes at an end are taken as empty")
    for row in np.flatnonzero(np.isnan(values) & used):
        cause = "no value" if is_curve else "no value; write 0 for an empty class"
        raise RowError(row, "a channel is blank" if block.scans else cause)
    return values, used, spare


def _presumed(reading: Reading, main: Amounts, spare: str) -> tuple[str, str]:
    """What a class's one size is before any check, and the reason if it could be otherwise."""
    block, axis, usual = reading.block, reading.axis, reading.block.instrument.sizes
    stated = block.declared.sizes or axis.heading.role
    if axis.has_limits:
        return "limits", ""
    if axis.heading.unit in SCALES and stated in _EDGES[1:] and not block.declared.sizes:
        raise block.refusal("are these sizes the lower or the upper edge in mm? Give --sizes")
    if usual == "midpoints" and block.declared.sizes not in (None, "midpoints"):
        raise block.refusal("the export's sizes are midpoints")
    if main.kind in CUMULATIVE and "midpoints" not in (stated, usual):
        return "points", ""
    if stated in _EDGES or usual == "midpoints":
        return stated if stated in _EDGES else "midpoints", ""
    if axis.sieved:
        return "lower", "as an amount lies on its sieve or stage"
    if spare:
        return spare, "as there is one more size than amounts"
    if usual and "density" not in main.cells.heading.text.lower():
        return usual, "as this instrument writes them"
    return "midpoints", _ASSUMED


def _by_column(
    reading: Reading, main: Amounts, other: Amounts, meaning: Meaning
) -> tuple[Amounts, Meaning]:
    """The column to read and its meaning, once `other` has confirmed or decided it."""
    known, declared, heading = ~np.isnan(other.values), reading.block.declared, other.cells.heading
    if not known.any() or "density" in main.kind + other.kind:
        return main, meaning
    tolerance = 0.011 + 0.02 * all((one.values[known] % 1 == 0).all() for one in (main, other))
    upto = main.finer() if main.kind in CUMULATIVE else np.cumsum(main.values) / main.values.sum()
    sums = np.nancumsum(other.values)
    finer = other.finer() if other.kind in CUMULATIVE else sums / (sums[-1] or 1)
    gap, edge = np.nanmax(abs(finer - upto)), ""
    if other.kind in CUMULATIVE and main.kind not in CUMULATIVE:
        gaps = {"lower": np.nanmax(abs(finer - np.append(0, upto[:-1]))), "upper": gap}
        best = min(gaps, key=lambda edge: (gaps[edge], edge != meaning.sizes))
        if (gap := gaps[best]) < tolerance and meaning.why:
            return main, meaning._replace(sizes=best, why="as the cumulative column proves")
        if declared.sizes in gaps and heading.role != "cumulative":
            gap = gaps[declared.sizes]
        elif known.all():
            edge = shown.edge_but_for_the_ends(main.values, finer)
    if gap < tolerance or declared.amount_column:
        return main, meaning
    if not edge:
        cause = f"differs from {heading.text!r} by up to {100 * gap:.3g} % of the whole"
        cross_checks.disagree(reading, main, cause)
        return main, meaning
    wider = f"{heading.text!r} also counts what lies outside the classes"  # as washed-out fines
    if reading.axis.heading.role == meaning.sizes == "midpoints":
        reading.remarks.append(f"{wider}, which is left out")
        return main, meaning
    reading.remarks.append(f"{wider}, and so is the one read")
    if not reading.axis.has_limits:
        return other, meaning._replace(sizes="points", why="")
    values, kind = (1 - finer, "oversize") if edge == "lower" else (finer, "passing")
    return other._replace(values=100 * values, unit="%", kind=kind), meaning


def _by_median(reading: Reading, main: Amounts, meaning: Meaning) -> Meaning:
    """The meaning under which the file's own median is met, where the meaning is open."""
    block, gaps, proof = reading.block, {}, "as the file's own median proves"
    if block.proved:
        return meaning._replace(sizes=block.proved.sizes, why=block.proved.why)
    is_open = meaning.why == _ASSUMED or "instrument" in meaning.why
    others = ("halfway",) if block.instrument.sizes == meaning.sizes == "midpoints" else ()
    for one in (meaning.sizes, *(others or _EDGES)) if others or is_open else ():
        if one != "midpoints" or reading.axis.lower[0] > 0:
            binned = to_classes(replace(reading, remarks=[]), main, meaning._replace(sizes=one))[0]
            if not (binned and (stated := cross_checks.stated_size(reading, "median", binned))):
                return meaning
            gap = abs(block.instrument.median(binned) / stated.size - 1)
            gaps[one] = gap, stated.may_be_median(binned)
    best = min(gaps, key=gaps.__getitem__, default=meaning.sizes)
    is_close = gaps.get(meaning.sizes, (1,))[0] < cross_checks.AGREEMENT / 2
    if not is_close and best != meaning.sizes and gaps[best][1]:
        meaning = meaning._replace(sizes=best, why=proof)
    elif is_close and meaning.why == _ASSUMED:
        meaning = meaning._replace(why=proof)
    block.proved = meaning if block.scans and gaps else None
    return meaning
