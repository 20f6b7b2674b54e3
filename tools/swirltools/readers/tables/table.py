"""The one table reader: named columns from a user's file, in SI, with every bad row named."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from swirlbook.errors import InputError
from swirltools.readers.tables.cells import SEARCH_ROWS, Row, Sheet, choose_sheet, read_sheets
from swirltools.readers.tables.cells import column_cells as column_cells
from swirltools.readers.tables.column import Column
from swirltools.readers.tables.layout import Found, Layout, find_layout
from swirltools.readers.tables.names import split_header as split_header
from swirltools.readers.units.convert import (
    implausible,
    plausible_range,
    read_unit,
    stated_value,
    to_actual_volume,
    words,
)
from swirltools.readers.units.numbers import (
    EMPTY,
    decimal_mark,
    is_number,
    marks_shown,
    number_parts,
    parse_number,
    plain_numbers,
)

#: A header must stand within this many filled rows of the top.
HEADER_SEARCH_ROWS = SEARCH_ROWS

_TOTALS = (["total"], ["totals"], ["sum"], ["toplam"], ["summe"], ["grand", "total"])


@dataclass(frozen=True, kw_only=True)
class Table:
    """The columns found, one entry per data row, bad rows included.

    ``table[name]`` holds floats, NaN where a cell is empty or bad, or strings for a text column.
    An optional column that the file lacks reads as all empty, and ``name in table`` is false.

    Attributes
    ----------
    source : the file, and sheet, for messages
    lines : each row's line number in the file
    headers : the file's own header of each column found
    units : the file's own unit of each column found
    ignored : the headers that matched no column
    problems : for the index of each bad row, one message with file, line and causes
    notes : what the reader assumed or left out; show them to the user
    references : for each `gas_volume` column, the temperature (K) at which a row's value holds,
        at 1 atm; NaN where it is the actual value
    """

    source: str
    lines: np.ndarray
    headers: dict[str, str]
    ignored: tuple[str, ...]
    problems: dict[int, str]
    notes: tuple[str, ...]
    columns: dict[str, np.ndarray]
    references: dict[str, np.ndarray] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    counted: str = "line"

    def __getitem__(self, name: str) -> np.ndarray:
        return self.columns[name]

    def __contains__(self, name: str) -> bool:
        return name in self.headers

    def __len__(self) -> int:
        return len(self.lines)

    def at(self, row: int, message: str) -> str:
        """`message`, headed by the file and line of the row with this index."""
        return f"{self.source}, {self.counted} {self.lines[row]}: {message}"

    def raise_problems(self) -> None:
        """Raise the first bad row as an :class:`InputError`, if there is one."""
        raise_first(list(self.problems.values()))


def raise_first(problems: Sequence[str]) -> None:
    """Raise the first of the messages about bad rows, if there are any."""
    if problems := list(filter(None, problems)):
        more = f" (and {len(problems) - 1} more bad rows)" if problems[1:] else ""
        raise InputError(problems[0] + more)


def read_table(
    path: str | Path,
    columns: Sequence[Column],
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    strict: bool = False,
    ignore: Sequence[str] = (),
) -> Table:
    """Read `columns` from a CSV, TSV, text file or workbook, with one case a row or one a column.

    A unit may follow the name (``inlet_velocity_m_s``, ``Body diameter (in)``), fill a row below
    the header, or follow each number. A fault of the whole file raises :class:`InputError`. A
    fault in a row goes to `problems`: report them, or call ``raise_problems()``.

    Parameters
    ----------
    encoding, decimal, sheet : settle what a file leaves open; `decimal` is "point" or "comma"
    strict : let no physical input go unused. An unknown column that may stand for a missing one
        is an error, and a line such as "Temperature: 320 °C" above the header fills its column
    ignore : headers to leave out
    """
    sheets = read_sheets(path, encoding=encoding, sheet=sheet)
    layouts = {id(one): find_layout(one, columns, ignore) for one in sheets}
    best = max(layout.score for layout in layouts.values())
    layout = layouts[id(choose_sheet(sheets, lambda one: layouts[id(one)].score == best > 0))]
    notes = list(layout.sheet.notes)
    rows = list(data_rows(layout.sheet, layout.line, notes))
    found, rows = layout.match(rows, notes, strict=strict)

    causes = {row: [cause] for row, cause in overlong_rows(rows, layout.header)}
    shown = {name: marks_shown(f.cells) for name, f in found.items() if f.column.unit is not None}
    blank = np.full(len(rows), np.nan), np.full(len(rows), "", dtype=object)
    values = {column.name: blank[column.unit is None].copy() for column in columns}
    references = {c.name: np.full(len(rows), np.nan) for c in columns if c.gas_volume}
    for name, one in found.items():
        faults: dict[int, str] = {}
        if one.column.unit is None:
            values[name] = np.array([str(cell) for cell in one.cells], dtype=object)
        else:
            evidence = shown[name], set().union(*shown.values())
            mark = decimal_mark(*evidence, separator=layout.sheet.separator, decimal=decimal)
            values[name], faults = _quantities(layout, one, mark, references.get(name), notes)
        if one.column.required:
            faults |= {row: "no value" for row, cell in enumerate(one.cells) if cell in EMPTY}
        for row, fault in faults.items():
            causes.setdefault(row, []).append(f"{one.header}: {fault}")
    layout.refuse_other_headers([rows[row] for row in causes])
    used = {one.place for one in found.values()}
    return Table(
        source=layout.sheet.source,
        lines=np.array([line for line, _ in rows]),
        headers={name: one.header for name, one in found.items()},
        ignored=tuple(name for i, name in enumerate(layout.header) if name and i not in used),
        problems={i: layout.sheet.at(rows[i][0], "; ".join(causes[i])) for i in sorted(causes)},
        notes=tuple(notes),
        columns=values,
        references=references,
        units={name: _own_unit(one) for name, one in found.items()},
        counted=layout.sheet.counted,
    )


def _own_unit(found: Found) -> str:
    parts = number_parts(next((cell for cell in found.cells if cell not in EMPTY), ""))
    return (parts and parts[2]) or found.unit


def _quantities(
    layout: Layout, found: Found, mark: str | None, references: np.ndarray | None, notes: list[str]
) -> tuple[np.ndarray, dict[int, str]]:
    """One numeric column in the unit wanted, and its faults. Conventions go to `notes`."""
    column, header, cells = found.column, found.header, found.cells
    unit, target = found.unit or column.default_unit or "", column.unit or ""
    values, faults, spellings = _converted(cells, unit, target, mark, column.name, references)
    if target and not unit and any(map(is_number, cells)) and not spellings:
        advice = f"{header!r} needs a unit, as in '{header} ({target})'"
        raise InputError(layout.sheet.at(layout.line, advice))
    for spelt, rows in spellings.items():
        if np.isnan(values[rows]).all():
            continue
        read, least = read_unit(spelt, target, column.name), np.nanmin(values[rows])
        if convention := stated_value(read, least, spelt, target, column.name):
            notes.append(f"{layout.sheet.source}: {header}: {convention}")
        lowest, highest = plausible_range(spelt, target, column.name)
        for row in rows[(values[rows] < lowest) | (values[rows] > highest)].tolist():
            if cause := implausible(values[row], spelt, target, column.name):
                faults[row], values[row] = f"{cells[row][:40]} {cause}", np.nan
    return values, faults


def data_rows(sheet: Sheet, header_line: int, notes: list[str]) -> Iterator[Row]:
    """The rows below the header, without comments. A closing totals row is left out and noted."""
    held = None
    for line, cells in sheet.rows():
        is_comment = cells[0].startswith(("#", "```")) and not any(map(is_number, cells))
        if line > header_line and not is_comment:
            if held:
                yield held
            held = line, cells
    if held and words(next(filter(None, held[1]))) in _TOTALS:
        notes.append(sheet.at(held[0], "the totals row is left out"))
    elif held:
        yield held


def overlong_rows(rows: Sequence[Row], header: Sequence[str]) -> Iterator[tuple[int, str]]:
    """The index and fault of each row that runs past the header, so its cells may be shifted."""
    width = max(index for index, name in enumerate(header) if name) + 1
    for row, (_, cells) in enumerate(rows):
        if len(cells) > width and any(cells[width:]):
            guess = "a decimal comma, or a stray separator?"
            yield row, f"more cells than the header's {width} ({guess})"


def numbers_in(
    cells: Sequence[str], unit: str, target: str, mark: str | None
) -> tuple[np.ndarray, dict[int, str]]:
    """`cells`, which are in `unit` unless they name their own, in `target`; and the faults."""
    values, faults, _ = _converted(cells, unit, target, mark)
    return values, dict(sorted(faults.items()))


def _converted(
    cells: Sequence[str], unit: str, target: str, mark: str | None, name: str = "",
    references: np.ndarray | None = None,
) -> tuple[np.ndarray, dict[int, str], dict[str, np.ndarray]]:  # fmt: skip
    """The same, and the rows in each unit. Normal volumes need `references` to be entered in."""
    values, faults, spellings = _split_numbers(cells, unit, target, mark)
    for spelt, rows in spellings.items():
        try:
            read = read_unit(spelt, target, name)
            if references is None:
                to_actual_volume(spelt, read)
            elif read.reference is not None:
                references[rows] = read.reference
            values[rows] = values[rows] * read.scale + read.offset
        except InputError as error:
            values[rows], is_text = np.nan, "not a known unit" in str(error)
            cause = " is not a number" + f" in {unit}" * bool(unit)
            for row in rows.tolist():
                faults[row] = repr(cells[row][:40]) + cause if is_text else str(error)
    return values, faults, spellings


def _split_numbers(
    cells: Sequence[str], unit: str, target: str, mark: str | None
) -> tuple[np.ndarray, dict[int, str], dict[str, np.ndarray]]:
    """The numbers as they stand, the faults, and the rows that are in each unit."""
    if (unit or not target) and (plain := plain_numbers(cells, mark)) is not None:
        return plain, {}, {unit: np.arange(plain.size)}
    values, faults, spellings = np.full(len(cells), np.nan), {}, defaultdict(list)
    for row, cell in enumerate(cells):
        if cell in EMPTY:
            continue
        try:
            in_inches = "/" in cell and cell[-1].isdigit() and unit.lower().startswith(("in", '"'))
            number, own_unit = parse_number(f"{cell} in" if in_inches else cell, mark)
            if own_unit == "-":
                raise InputError(f"{cell!r} is not a number; put the sign in front")
            if target and not (own_unit or unit):
                raise InputError(f"{cell!r} needs a unit")
        except InputError as error:
            faults[row] = str(error)
        else:
            values[row] = number
            spellings[own_unit or unit].append(row)
    return values, faults, {spelt: np.array(rows) for spelt, rows in spellings.items()}
