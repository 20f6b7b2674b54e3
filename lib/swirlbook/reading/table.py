"""The one table reader: named columns from a user's file, in SI, with every bad row named."""

import itertools
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from swirlbook.errors import InputError
from swirlbook.reading.cells import Row, Sheet, choose_sheet, read_sheets
from swirlbook.reading.numbers import (
    EMPTY,
    decimal_mark,
    is_number,
    marks_shown,
    parse_number,
    plain_numbers,
)
from swirlbook.reading.units import WrongUnitError, conversion, words

#: A header must stand within this many filled rows of the top.
HEADER_SEARCH_ROWS = 300

_TOTALS = (["total"], ["totals"], ["sum"], ["toplam"], ["summe"])


@dataclass(frozen=True)
class Column:
    """A column to look for, by `name` or one of its `aliases`, in any case and word spacing.

    `unit` is the unit wanted, "" for a plain number or ratio, and None for text. The file must
    name its own unit unless `default_unit` is given. A `required` column must be there and filled.
    """

    name: str
    unit: str | None = None
    required: bool = field(default=False, kw_only=True)
    aliases: tuple[str, ...] = field(default=(), kw_only=True)
    default_unit: str | None = field(default=None, kw_only=True)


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
    ignored : the headers that matched no column
    problems : for the index of each bad row, one message with file, line and causes
    notes : what the reader assumed or left out; show them to the user
    """

    source: str
    lines: np.ndarray
    headers: dict[str, str]
    ignored: tuple[str, ...]
    problems: dict[int, str]
    notes: tuple[str, ...]
    columns: dict[str, np.ndarray]

    def __getitem__(self, name: str) -> np.ndarray:
        return self.columns[name]

    def __contains__(self, name: str) -> bool:
        return name in self.headers

    def __len__(self) -> int:
        return len(self.lines)

    def at(self, row: int, message: str) -> str:
        """`message`, headed by the file and line of the row with this index."""
        return f"{self.source}, line {self.lines[row]}: {message}"

    def raise_problems(self) -> None:
        """Raise the first bad row as an :class:`InputError`, if there is one."""
        if self.problems:
            more = len(self.problems) - 1
            first = next(iter(self.problems.values()))
            raise InputError(first + (f" (and {more} more bad rows)" if more else ""))


def read_table(
    path: str | Path,
    columns: Sequence[Column],
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> Table:
    """Read `columns` from a CSV, TSV, text or xlsx file.

    A unit may follow the name (``inlet_velocity_m_s``, ``Body diameter (in)``), fill a row below
    the header, or follow each number. A fault of the whole file raises :class:`InputError`. A
    fault in a row goes to `problems`: report them, or call ``raise_problems()``.

    `encoding`, `decimal` ("point" or "comma") and `sheet` settle what a file leaves open.
    """
    sheets = read_sheets(path, encoding=encoding, sheet=sheet)
    scores = {one.source: _find_header(one, columns)[0] for one in sheets}
    chosen = choose_sheet(sheets, lambda one: scores[one.source] == max(scores.values()) > 0)
    score, header_line, header = _find_header(chosen, columns)
    if not score:
        wanted = ", ".join(column.name for column in columns)
        raise InputError(f"{chosen.source}: no header row names any of the columns {wanted}")
    notes = list(chosen.notes)
    rows = list(data_rows(chosen, header_line, notes))
    found = _match_header(chosen, header_line, header, columns, notes)
    if rows and (units := _units_row(rows[0][1], found)):
        for name, unit in units.items():
            index, column, own = found[name]
            if own and conversion(own, column.unit or "") != conversion(unit, column.unit or ""):
                raise InputError(chosen.at(rows[0][0], f"{unit!r} contradicts {header[index]!r}"))
            found[name] = index, column, unit
        rows = rows[1:]
    if not rows:
        raise InputError(chosen.at(header_line, "no data rows follow the header"))

    causes = {row: [cause] for row, cause in overlong_rows(rows, header)}
    cells = {name: column_cells(rows, index) for name, (index, _, _) in found.items()}
    shown = {name: marks_shown(cells[name]) for name in found if found[name][1].unit is not None}
    values = {}
    for column in columns:
        if column.name not in found:
            empty = np.array("", dtype=object) if column.unit is None else np.array(np.nan)
            values[column.name] = np.full(len(rows), empty)
            continue
        index, _, unit = found[column.name]
        own_cells = cells[column.name]
        faults: dict[int, str] = {}
        if column.unit is None:
            values[column.name] = np.array([str(cell) for cell in own_cells], dtype=object)
        else:
            evidence = shown[column.name], set().union(*shown.values())
            mark = decimal_mark(*evidence, separator=chosen.separator, decimal=decimal)
            own_unit = unit or column.default_unit or ""
            values[column.name], faults = numbers_in(own_cells, own_unit, column.unit, mark)
            if column.unit and not own_unit and faults and np.isnan(values[column.name]).all():
                advice = f"{header[index]!r} needs a unit, as in '{header[index]} ({column.unit})'"
                raise InputError(chosen.at(header_line, advice))
        if column.required:
            faults |= {row: "no value" for row, cell in enumerate(own_cells) if cell in EMPTY}
        for row, fault in faults.items():
            causes.setdefault(row, []).append(f"{header[index]}: {fault}")
    used = {index for index, _, _ in found.values()}
    return Table(
        source=chosen.source,
        lines=np.array([line for line, _ in rows]),
        headers={name: header[index] for name, (index, _, _) in found.items()},
        ignored=tuple(name for index, name in enumerate(header) if name and index not in used),
        problems={row: chosen.at(rows[row][0], "; ".join(causes[row])) for row in sorted(causes)},
        notes=tuple(notes),
        columns=values,
    )


def data_rows(sheet: Sheet, header_line: int, notes: list[str]) -> Iterator[Row]:
    """The rows below the header, without comments. A closing totals row is left out and noted."""
    held = None
    for line, cells in sheet.rows():
        if line > header_line and not (cells[0].startswith("#") and not any(map(is_number, cells))):
            if held:
                yield held
            held = line, cells
    if held and words(next(filter(None, held[1]))) in _TOTALS:
        notes.append(sheet.at(held[0], "the totals row is left out"))
    elif held:
        yield held


def column_cells(rows: Sequence[Row], index: int) -> list[str]:
    """One column of `rows`, empty where a row stops short."""
    return [cells[index] if index < len(cells) else "" for _, cells in rows]


def overlong_rows(rows: Sequence[Row], header: Sequence[str]) -> Iterator[tuple[int, str]]:
    """The index and fault of each row that runs past the header, so its cells may be shifted."""
    width = max(index for index, name in enumerate(header) if name) + 1
    for row, (_, cells) in enumerate(rows):
        if len(cells) > width and any(cells[width:]):
            yield (
                row,
                f"more cells than the header's {width} (a decimal comma, or a stray separator?)",
            )


def numbers_in(
    cells: Sequence[str], unit: str, target: str, mark: str | None
) -> tuple[np.ndarray, dict[int, str]]:
    """`cells`, which are in `unit` unless they name their own, in `target`; and the faults."""
    if (unit or not target) and (plain := plain_numbers(cells, mark)) is not None:
        scale, offset = conversion(unit, target)
        return plain * scale + offset, {}
    values, faults = np.full(len(cells), np.nan), {}
    for row, cell in enumerate(cells):
        if cell in EMPTY:
            continue
        try:
            number, own_unit = parse_number(cell, mark)
            if target and not (own_unit or unit):
                raise InputError(f"{cell!r} needs a unit")
        except InputError as error:
            faults[row] = str(error)
            continue
        try:
            scale, offset = conversion(own_unit or unit, target)
            values[row] = number * scale + offset
        except InputError:
            faults[row] = f"{cell[:40]!r} is not a number" + (f" in {unit}" if unit else "")
    return values, faults


def split_header(header: str) -> tuple[str, str]:
    """A header's name, and the text in its closing brackets."""
    text = unicodedata.normalize("NFKC", header).strip()
    match = re.fullmatch(r"([^(\[]*)[(\[](.*)[)\]]", text, re.DOTALL)
    return (match[1], match[2].strip()) if match else (text, "")


def _candidates(header: str, columns: Sequence[Column]) -> list[tuple[Column, str, bool]]:
    """The columns whose name starts `header`, longest first: unit text, and whether it is whole."""
    name, bracketed = split_header(header[:200])
    own = words(name)
    matches = []
    for column in columns:
        for alias in (column.name, *column.aliases):
            wanted = words(alias)
            if own == wanted or "".join(own) == "".join(wanted):
                matches.append((len(own), column, bracketed, True))
            elif own[: len(wanted)] == wanted and column.unit is not None and not bracketed:
                matches.append((len(wanted), column, " ".join(own[len(wanted) :]), False))
    return [match[1:] for match in sorted(matches, key=lambda match: -match[0])]


def _find_header(sheet: Sheet, columns: Sequence[Column]) -> tuple[int, int, list[str]]:
    """The number of columns named, the line and the cells of the row that names the most."""
    best: tuple[int, int, list[str]] = (0, 0, [])
    for line, cells in itertools.islice(sheet.rows(), HEADER_SEARCH_ROWS):
        texts = [cell for cell in cells[:500] if cell and not cell[0].isdigit()]
        named = {found[0][0].name for cell in texts if (found := _candidates(cell, columns))}
        if len(named) > best[0]:
            best = len(named), line, cells
    return best


def _match_header(
    sheet: Sheet, line: int, header: list[str], columns: Sequence[Column], notes: list[str]
) -> dict[str, tuple[int, Column, str]]:
    """For each column found: its position, its description and the unit in its header."""
    found: dict[str, tuple[int, Column, str]] = {}
    for index, text in enumerate(header):
        if not (candidates := _candidates(text, columns)):
            continue
        column, unit, whole = candidates[0]
        try:
            if unit and column.unit is not None:
                conversion(unit, column.unit)
        except InputError as error:
            if whole or isinstance(error, WrongUnitError):
                raise InputError(sheet.at(line, f"column {text!r}: {error}")) from None
            notes.append(sheet.at(line, f"column {text!r} is not read as {column.name}: {error}"))
            continue
        if column.name in found:
            both = f"{header[found[column.name][0]]!r} and {text!r}"
            raise InputError(sheet.at(line, f"both {both} give {column.name}; keep one"))
        found[column.name] = index, column, unit
    if missing := [c.name for c in columns if c.required and c.name not in found]:
        names = ", ".join(filter(None, header))[:300]
        raise InputError(sheet.at(line, f"no column for {', '.join(missing)} among: {names}"))
    return found


def _units_row(cells: list[str], found: dict[str, tuple[int, Column, str]]) -> dict[str, str]:
    """The unit of each numeric column, if `cells` is a row of units."""
    units = {}
    for name, (index, column, _) in found.items():
        text = cells[index].strip("()[] ") if index < len(cells) else ""
        if column.unit is None or text in EMPTY:
            continue
        try:
            if text[0].isdigit():
                return {}
            conversion(text, column.unit)
        except InputError:
            return {}
        units[name] = text
    return units
