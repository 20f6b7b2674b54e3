"""Size distributions typed or exported as tables: which columns to read, and as which samples."""

import re
from dataclasses import replace

import numpy as np

from swirlbook.errors import InputError
from swirlbook.reading.cells import Row, Sheet
from swirlbook.reading.numbers import decimal_mark, marks_shown
from swirlbook.reading.samples import Sample
from swirlbook.reading.size_headers import Heading, find_size_header
from swirlbook.reading.size_rows import Declared, SizeRows, class_limits
from swirlbook.reading.table import column_cells, data_rows, overlong_rows
from swirlbook.reading.units import fold


def read_size_table(
    sheet: Sheet, notes: list[str], declared: Declared, *, decimal: str | None
) -> list[Sample]:
    """One sample for each column of amounts, and for each name in a "sample" column."""
    found = find_size_header(sheet)
    if not found:
        raise InputError(
            f"{sheet.source}: no header names a size and an amount, as in 'size (µm), passing (%)'"
        )
    line, headings = found
    rows = list(data_rows(sheet, line, notes))
    while rows and _is_remark(rows[-1][1]):
        notes.append(sheet.at(rows.pop()[0], "the text below the table is left out"))
    if not rows:
        raise InputError(sheet.at(line, "no data rows follow the header"))
    for row, cause in overlong_rows(rows, ["x"] * (headings[-1].index + 1)):
        raise InputError(sheet.at(rows[row][0], cause))
    amounts = _amount_columns(sheet, line, headings, rows, notes, declared)
    sizes = _size_columns(sheet, line, headings, rows)
    cells = (cell for h in sizes + amounts for cell in column_cells(rows, h.index))
    shown = marks_shown(part for cell in cells for part in (class_limits(cell) or [cell]))
    mark = decimal_mark(shown, separator=sheet.separator, decimal=decimal)

    groups: dict[str, list[Row]] = {}
    naming = next((heading for heading in headings if heading.role == "name"), None)
    names = column_cells(rows, naming.index) if naming else [""] * len(rows)
    spellings: dict[str, str] = {}
    name = ""
    for own_name, entry in zip(names, rows, strict=True):
        name = str(own_name) or name  # a name is often typed on a sample's first row only
        groups.setdefault(spellings.setdefault(fold(name), name), []).append(entry)

    samples = []
    for name, group in groups.items():
        reader = SizeRows(sheet, line, group, sizes, mark, declared)
        kept: list[tuple[Heading, Sample]] = []
        for heading in amounts:
            sample, remarks = reader.sample(heading)
            if any(_restates(heading, sample, *other) for other in kept):
                notes.append(sheet.at(line, f"{heading.text!r} restates an earlier column"))
                continue
            kept.append((heading, sample))
            label = f"{name} {heading.text}".strip()
            notes += [f"{sheet.source}: {label}: {remark}" for remark in remarks]
        for heading, sample in kept:
            label = name if name and len(kept) == 1 else f"{name} {heading.text}".strip()
            samples.append(replace(sample, name=label))
    return samples


def _is_remark(cells: list[str]) -> bool:
    """Whether a row is a single phrase, and so no class that has lost its amount."""
    filled = [cell for cell in cells if cell]
    return len(filled) == 1 and not re.match(r"(?i)\W*(\d|\w+\W*$)", filled[0])


def _size_columns(
    sheet: Sheet, line: int, headings: list[Heading], rows: list[Row]
) -> list[Heading]:
    """The lower and upper column, or else the one column of sizes."""
    sized = [heading for heading in headings if heading.is_size]
    usable = [h for h in sized if h.unit] or [
        h for h in sized if any(cell.endswith("m") for cell in column_cells(rows, h.index))
    ]
    if not usable:
        text = sized[0].text
        cause = f"{text!r} needs a unit, as in '{text} (µm)'; give openings, not mesh numbers"
        raise InputError(sheet.at(line, cause))
    by_role = {heading.role: heading for heading in reversed(usable)}
    if "lower" in by_role and "upper" in by_role:
        return [by_role["lower"], by_role["upper"]]
    if len({(h.role, h.unit) for h in usable}) < len(usable):
        names = ", ".join(repr(heading.text) for heading in usable)
        raise InputError(sheet.at(line, f"several columns give sizes ({names}); keep one"))
    return [by_role.get("sieve", usable[0])]


def _amount_columns(
    sheet: Sheet,
    line: int,
    headings: list[Heading],
    rows: list[Row],
    notes: list[str],
    declared: Declared,
) -> list[Heading]:
    numeric = [
        heading
        for heading in headings
        if not heading.is_size
        and heading.role != "name"
        and any(re.match(r"[.,]?\d", cell) for cell in column_cells(rows, heading.index))
    ]
    chosen = [heading for heading in numeric if heading.is_amount]
    if any(heading.role in ("retained", "oversize", "passing") for heading in chosen):
        # Beside these, a bare mass is the weight of a sieve.
        chosen = [h for h in chosen if h.role != "classes" or h.unit in ("", "%")]
    if not chosen and declared.kind:
        chosen = [heading for heading in numeric if not heading.role]
    if not chosen:
        cause = "no column of numbers is named as an amount, such as 'mass (%)' or 'passing (%)'"
        raise InputError(sheet.at(line, f"{cause}; rename it, or give --kind and --basis"))
    if unread := [repr(heading.text) for heading in numeric if heading not in chosen]:
        notes.append(sheet.at(line, f"not read as amounts: {', '.join(unread)}"))
    return chosen


def _restates(heading: Heading, sample: Sample, other_heading: Heading, other: Sample) -> bool:
    """Whether a column is an earlier one in another form, such as masses and then percentages."""
    ours, theirs = sample.distribution, other.distribution
    same_form = (heading.role, heading.unit) == (other_heading.role, other_heading.unit)
    if same_form or ours is None or theirs is None or heading.basis not in (None, other.basis):
        return False
    return bool(np.abs(ours.cumulative(ours.edges) - theirs.cumulative(ours.edges)).max() < 0.01)
