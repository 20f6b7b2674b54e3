"""Which columns of a size table hold its sizes, and which belong together as one sample."""

import itertools
import re
from dataclasses import replace

import numpy as np

from swirlbook.errors import InputError
from swirltools.readers.sizes.axis import SCALES, is_pan, looks_like_size
from swirltools.readers.sizes.blocks import Series
from swirltools.readers.sizes.headers import Heading
from swirltools.readers.sizes.rows import Declared, _cells
from swirltools.readers.tables.cells import Row, Sheet
from swirltools.readers.tables.table import column_cells
from swirltools.readers.units.convert import words
from swirltools.readers.units.numbers import is_number, rough_number

ONLY_STATISTICS = "it holds statistics such as d50, but no size classes; export the distribution"
_STAGES = frozenset(("stage", "impactor", "kademe", "stufe", "etage", "etapa"))


def size_columns(
    sheet: Sheet, line: int, headings: list[Heading], rows: list[Row]
) -> list[Heading]:
    """The lower and upper column, or else the one column of sizes."""
    sized = [heading for heading in headings if heading.is_size and not _counts(rows, heading)]
    sized = sized or [heading for heading in headings if heading.is_size]
    usable = (
        [h for h in sized if h.unit not in ("", *SCALES) and _mostly_filled(rows, h)]
        or [h for h in sized if any(c.endswith("m") for c in column_cells(rows, h.index))]
        or [h for h in sized if h.unit]
        or sized[:1]
    )
    usable = [heading for heading in usable if not heading.is_radius] or usable
    by_role = {heading.role: heading for heading in reversed([*usable, *sized])}
    if "lower" in by_role and "upper" in by_role and by_role["lower"].unit not in SCALES[1:]:
        return [by_role["lower"], by_role["upper"]]
    if edges := _adjacent_edges(headings, usable[0], rows):
        return edges
    chosen = min(usable, key=lambda h: (h.role not in ("stage", "sieve"), h.role == "midpoints"))
    if sum(bool(re.match(r"(?i)[dx][vxn]?[ _]?\(?\d\d", h.text)) for h in usable) > 1:
        raise InputError(sheet.at(line, ONLY_STATISTICS))
    if len(twins := [h for h in usable if (h.role, h.unit) == (chosen.role, chosen.unit)]) > 1:
        names = ", ".join(repr(heading.text) for heading in twins)
        cause = f"several columns give sizes ({names}); leave out all but one with --ignore-column"
        raise InputError(sheet.at(line, cause))
    is_impactor = any(_STAGES.intersection(words(heading.text)) for heading in headings)
    if chosen.role == "size" and (is_impactor or {"d50", "dp50"} & set(words(chosen.text))):
        return [replace(chosen, role="stage")]
    return [replace(chosen, diameter_kind="aerodynamic") if is_impactor else chosen]


def _mostly_filled(rows: list[Row], heading: Heading) -> bool:
    return any(map(looks_like_size, column_cells(rows, heading.index)))


def _counts(rows: list[Row], heading: Heading) -> bool:
    """Whether a column without a unit merely numbers the rows."""
    cells = [cell for cell in column_cells(rows, heading.index) if cell.isdecimal()]
    steps = {int(b) - int(a) for a, b in itertools.pairwise(cells)}
    is_run = len(cells) >= max(len(rows) - 2, 3) and steps in ({1}, {-1})
    return is_run and min(map(int, cells)) <= 1 and heading.unit in ("", "astm", "mesh")


def _adjacent_edges(headings: list[Heading], size: Heading, rows: list[Row]) -> list[Heading]:
    """Two columns of which one repeats the other a row later, whatever their headers say."""
    for left in (size.index, size.index - 1):
        first, second = column_cells(rows, left), column_cells(rows, left + 1)
        chained = first[1:] == second[:-1] or first[:-1] == second[1:]
        if left >= 0 and len(rows) > 2 and chained and all(map(is_number, first[1:-1])):
            return [replace(size, index=index) for index in (left, left + 1)]
    return []


def amount_columns(
    sheet: Sheet,
    line: int,
    headings: list[Heading],
    rows: list[Row],
    notes: list[str],
    declared: Declared,
) -> list[Heading]:
    """The columns to read among `headings`, which are all but those of the sizes."""
    numeric = [
        heading
        for heading in headings
        if heading.role != "name"
        and any(re.match(r"[=.,]|-?\d", cell) for cell in column_cells(rows, heading.index))
        and not (_counts(rows, heading) and (heading is headings[0] or not heading.is_amount))
    ] or [heading for heading in headings if heading.is_amount]
    numeric = [_by_values(heading, rows) for heading in numeric]
    chosen = [heading for heading in numeric if heading.is_amount]
    if any(heading.role == "retained" and heading.unit not in ("", "%") for heading in chosen):
        # Beside a retained mass, a bare mass is the weight of a sieve.
        chosen = [h for h in chosen if h.role != "classes" or h.unit in ("", "%")]
    chosen = [h for h in chosen if len(set(column_cells(rows, h.index)) - {""}) > 1] or chosen
    chosen = _weighings(sheet, line, numeric, chosen, rows, declared) + chosen
    if not chosen and (declared.kind or declared.basis):
        chosen = [heading for heading in numeric if not heading.role]
    if not chosen:
        cause = "no column of numbers is named as an amount, such as 'mass (%)' or 'passing (%)'"
        advice = "rename it, or give --kind and --basis; single particles must be put in classes"
        raise InputError(sheet.at(line, f"{cause}; {advice}"))
    if unread := [repr(h.text) for h in numeric if h not in chosen and h.role != "sieve"]:
        more = f" and {len(unread) - 6} more" if unread[6:] else ""
        notes.append(sheet.at(line, f"not read as amounts: {', '.join(unread[:6])}{more}"))
    return chosen


def _by_values(heading: Heading, rows: list[Row]) -> Heading:
    """Only a capital tells "Q3 (%)" from "q3 (%)", so the values decide which it is."""
    if not re.match(r"(?i)q[0-3]\W*%\W*$", heading.text):
        return heading
    values = _values(rows, heading)
    steps = np.diff(values[~np.isnan(values)])
    is_curve = ((steps >= 0).all() or (steps <= 0).all()) and abs(np.nansum(values) - 100) > 2
    return replace(heading, role="cumulative" if is_curve or np.nansum(values) > 150 else "classes")


def _weighings(
    sheet: Sheet,
    line: int,
    numeric: list[Heading],
    amounts: list[Heading],
    rows: list[Row],
    declared: Declared,
) -> list[Heading]:
    """The tare and gross columns. Either alone must not pass for the sample."""
    tares, grosses = ([h for h in numeric if h.role == role] for role in ("tare", "gross"))
    masses = [h for h in amounts if h.role in ("classes", "retained") and h.unit not in ("", "%")]
    if grosses and len(tares) in (1, len(grosses)):
        return sorted(tares + grosses, key=lambda heading: heading.index)
    cause = ""
    if (tares or grosses) and not amounts:
        if declared.kind and len(tares + grosses) == 1:
            return [replace((tares + grosses)[0], role="classes")]
        cause = f"{(tares + grosses)[0].text!r} includes the sieve or filter itself"
    elif (
        len(both := masses + tares + grosses) == 2
        and len(amounts) == len(masses)
        and not declared.kind
    ):
        light, heavy = sorted((_values(rows, heading) for heading in both), key=np.nansum)
        light = _values(rows, tares[0]) if tares else light
        if (heavy >= light).all() and (heavy > light).any() and light.min() > 0.4 * light.max():
            cause = f"{both[0].text!r} and {both[1].text!r} look like two weighings of each sieve"
    if cause:
        advice = (
            "name the two weighings 'tare' and 'gross'; or, for net masses, give --kind classes"
        )
        raise InputError(sheet.at(line, f"{cause}; {advice}"))
    return []


def _values(rows: list[Row], heading: Heading) -> np.ndarray:
    return np.array([rough_number(cell) for cell in column_cells(rows, heading.index)], dtype=float)


def as_series(name: str, amounts: list[Heading], rows: list[Row]) -> list[Series]:
    """One series for each sample. A column joins an earlier one that it gives in another form."""
    tares = [heading for heading in amounts if heading.role == "tare"]
    groups: list[list[Heading]] = []
    for heading in (heading for heading in amounts if heading.role != "tare"):
        group = next((group for group in reversed(groups) if _joins(heading, group)), None)
        if group is None:
            groups.append(group := [])
        group.append(heading)
    series = []
    for group in groups:
        label = name if name and len(groups) == 1 else f"{name} {group[0].text}".strip()
        tare = None
        if group[0].role == "gross":
            tare = _cells(rows, tares.pop(0) if len(tares) > 1 else tares[0])
        series.append(Series(label, [_cells(rows, heading) for heading in group], tare))
    return series


def _joins(heading: Heading, group: list[Heading]) -> bool:
    def form(one: Heading) -> tuple[str, str]:
        return one.role, one.unit

    bases = {one.basis for one in (heading, *group)} - {None}
    named_alike = heading.label == group[0].label or not (heading.label and group[0].label)
    is_new_form = heading.role != "gross" and form(heading) not in map(form, group)
    return is_new_form and named_alike and (len(bases) < 2 or bases == {"mass", "volume"})


def blank_ends(rows: list[Row], size: Heading, amounts: list[Heading]) -> str:
    """What a last row with an amount but no size is: "pan", "total" or neither."""
    last = rows[-1][1]
    if len(rows) < 3 or any(last[size.index : size.index + 1]) or any(map(is_pan, last)):
        return ""
    values = _values(rows, next((h for h in amounts if h.role != "tare"), amounts[0]))
    if np.isnan(values[-1]):
        return ""
    if abs(values[-1] - np.nansum(values[:-1])) <= 0.005 * values[-1]:
        return "total"
    sizes = _values(rows[:-1], size)
    if np.isnan(sizes[-1]):
        return ""
    falling = (sizes[0] > sizes[-1]) != (size.unit in SCALES)
    return "pan" if falling and not any(is_pan(c) for _, cells in rows for c in cells) else ""
