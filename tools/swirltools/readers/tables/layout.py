"""Where a table of named quantities stands in a sheet, and which cells belong to which name."""

import itertools
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from swirlbook.errors import InputError
from swirltools.readers.tables.cells import Row, Sheet, column_cells
from swirltools.readers.tables.column import Column
from swirltools.readers.tables.facts import labelled_values
from swirltools.readers.tables.names import (
    by_symbol,
    is_unmodelled,
    listed_in,
    match_header,
    resembled,
)
from swirltools.readers.units.convert import WrongUnitError, read_unit, unit_dimensions, words
from swirltools.readers.units.numbers import EMPTY, number_parts
from swirltools.readers.units.spelling import fold


class Found(NamedTuple):
    """A column's place (-1 for a line above the header), its header's unit, and its cells."""

    place: int
    header: str
    column: Column
    unit: str
    cells: list[str]


@dataclass(frozen=True)
class Layout:
    """The row of a sheet that names the most `columns`, and how many: its `score`."""

    sheet: Sheet
    columns: Sequence[Column]
    ignore: frozenset[str]
    score: int
    line: int
    header: list[str]

    def match(
        self, rows: list[Row], notes: list[str], *, strict: bool
    ) -> tuple[dict[str, Found], list[Row]]:
        """The columns found by name, and `rows` without a row of units."""
        if not self.score:
            wanted = ", ".join(column.name for column in self.columns)
            cause = f"no header row names any of the columns {wanted}"
            raise InputError("; ".join([f"{self.sheet.source}: {cause}", *self.sheet.notes]))
        found = self._with_symbols(self._named(notes), notes)
        units = self._units_row(rows[0], found) if rows else []
        rows = rows[1:] if units else rows
        if not rows:
            raise self._fault("no data rows follow the header")
        found = {n: one._replace(cells=column_cells(rows, one.place)) for n, one in found.items()}
        if strict:
            found |= self._settings(found, len(rows), notes)
            self._refuse_unused(found, units, rows)
        if missing := [c.name for c in self.columns if c.required and c.name not in found]:
            names = ", ".join(filter(None, self.header))[:300]
            raise self._fault(f"no column for {', '.join(missing)} among: {names}")
        return found, rows

    def refuse_other_headers(self, bad_rows: Iterable[Row]) -> None:
        """Stop at a second table, whose rows would be read in the first one's order and units."""
        for line, cells in bad_rows:
            differs = list(filter(None, cells)) != list(filter(None, self.header))
            if differs and _score(cells, self.columns) > 1:
                cause = "a second table starts here; give it a file or sheet of its own"
                raise InputError(self.sheet.at(line, cause))

    def _fault(self, cause: str) -> InputError:
        return InputError(self.sheet.at(self.line, cause))

    def _named(self, notes: list[str]) -> dict[str, Found]:
        found: dict[str, Found] = {}
        for index, text in enumerate(self.header):
            if fold(text) in self.ignore or not (match := match_header(text, self.columns)):
                continue
            column, unit, whole = match
            try:
                if unit and column.unit is not None:
                    if not whole and not unit_dimensions(unit) and len(words(unit)) > 1:
                        raise InputError(f"{unit!r} is not a known unit")
                    read_unit(unit, column.unit, column.name)
            except InputError as error:
                if whole or isinstance(error, WrongUnitError) or "not a known" not in str(error):
                    raise self._fault(f"column {text!r}: {error}") from None
                cause = f"column {text!r} is not read as {column.name}: {error}"
                notes.append(self.sheet.at(self.line, cause))
                continue
            if column.name in found and column.name.startswith("measured"):
                # Beside a column that says "measured", a bare "pressure drop" is a computed one.
                says = ["meas" in fold(one) for one in (found[column.name].header, text)]
                if says == [True, False]:
                    continue
                if says == [False, True]:
                    del found[column.name]
            if column.name in found:
                both = f"{found[column.name].header!r} and {text!r}"
                raise self._fault(f"both {both} give {column.name}; keep one")
            found[column.name] = Found(index, text, column, unit, [])
        return found

    def _with_symbols(self, found: dict[str, Found], notes: list[str]) -> dict[str, Found]:
        """`found`, and each column that one symbol alone is left to name: "a" settles "H"."""
        used = {one.place for one in found.values()}
        missing = [column for column in self.columns if column.name not in found]
        claims = [
            Found(index, text, match.column, match.unit, [])
            for index, text in enumerate(self.header)
            if index not in used and fold(text) not in self.ignore
            for match in by_symbol(text, missing)
        ]
        sure = [one for one in claims if sum(other.place == one.place for other in claims) == 1]
        for one in sure:
            if sum(other.column is one.column for other in sure) == 1:
                notes.append(self.sheet.at(self.line, f"{one.header} is read as {one.column.name}"))
                return self._with_symbols(found | {one.column.name: one}, notes)
        return found

    def _units_row(self, row: Row, found: dict[str, Found]) -> list[str]:
        """The cells of `row` if it is a row of units, which are then entered in `found`."""
        line, cells = row
        pairs = itertools.zip_longest(cells, self.header, fillvalue="")
        # A header that is merged over both rows stands in both.
        units = [
            "" if a in EMPTY or a == b else re.sub(r"^[(\[](.*)[)\]]$", r"\1", a) for a, b in pairs
        ]
        own = {name: units[f.place] for name, f in found.items() if f.column.unit is not None}
        own = {name: unit for name, unit in own.items() if unit not in EMPTY}
        if any(map(number_parts, own.values())) or not any(map(unit_dimensions, own.values())):
            return []
        for name, unit in own.items():
            one, target = found[name], found[name].column.unit or ""
            if one.unit in ("gauge", "absolute"):
                unit = f"{unit} {one.unit}"
            try:
                read = read_unit(unit, target, name)
            except InputError as error:
                raise InputError(self.sheet.at(line, f"column {one.header!r}: {error}")) from None
            stated = one.unit and unit_dimensions(one.unit) and read_unit(one.unit, target, name)
            if stated and stated[:2] != read[:2]:
                raise InputError(self.sheet.at(line, f"{unit!r} contradicts {one.header!r}"))
            found[name] = one._replace(unit=unit)
        return units

    def _settings(self, found: dict[str, Found], count: int, notes: list[str]) -> dict[str, Found]:
        """Quantities that stand once, above the header, for all rows."""
        settings = {}
        missing = [c for c in self.columns if c.name not in found]
        for line, cells in itertools.takewhile(lambda row: row[0] < self.line, self.sheet.rows()):
            for label, value in labelled_values(cells):
                match, parts = match_header(label, self.columns), number_parts(value)
                if not match and parts and parts[2]:
                    symbols = by_symbol(f"{label} ({parts[2]})", self.columns)
                    match = symbols[0] if len(symbols) == 1 else None
                if fold(label) in self.ignore or (match and match.column.name in found):
                    continue
                if match and match.column.name in settings:
                    raise InputError(self.sheet.at(line, f"{match.column.name} is given twice"))
                # A case's name cannot hold for all rows.
                suits = match and match.is_sound and (parts or match.column.unit is None)
                if match and suits and match.column.name != "case":
                    settings[match.column.name] = Found(-1, label, *match[:2], [value] * count)
                    notes.append(self.sheet.at(line, f"{label} = {value} is used for every row"))
                elif parts and (names := resembled(label, parts[2:], missing)):
                    cause = f"{label} {value} is not used; if it is {_either(names)}, name it so"
                    notes.append(self.sheet.at(line, cause))
        return settings

    def _refuse_unused(self, found: dict[str, Found], units: list[str], rows: list[Row]) -> None:
        missing = [column for column in self.columns if column.name not in found]
        used = {one.place for one in found.values()}
        for index, text in enumerate(self.header):
            match = match_header(text, self.columns)
            is_spare = match and match.column.name in found and unit_dimensions(match.unit)
            if index in used or fold(text) in self.ignore or is_spare:
                continue
            cells = column_cells(rows, index)
            parts = next(filter(None, map(number_parts, cells)), None)
            if not text:
                if parts and not parts[2] and index > min(used) and any(self.header[index:]):
                    raise self._fault(f"column {index + 1} holds numbers, but has no header")
                continue
            if not parts:
                names = listed_in(text, cells, missing)
            elif index < min(used) and _numbers_rows(text, cells):
                continue
            else:
                names = resembled(text, [*units[index : index + 1], parts[2]], missing)
            if names or (parts and is_unmodelled(text, self.columns)):
                advice = f"If it is {_either(names)}, name it so; otherwise" if names else ""
                raise self._fault(
                    f"a column that looks like an input is not used: {text}. "
                    f"{advice or 'No model here takes it, so'} give --ignore-column {text!r}, or "
                    "start its name with 'note'"
                )


def find_layout(sheet: Sheet, columns: Sequence[Column], ignore: Sequence[str]) -> Layout:
    """The header of a sheet. One whose names run down a column, as in a data sheet, is turned."""
    top = sheet.top()
    layout = Layout(sheet, columns, frozenset(map(fold, ignore)), 0, 0, [])
    for line, cells in top:
        if (score := _score(cells, columns)) > layout.score:
            layout = replace(layout, score=score, line=line, header=cells)
    layout = replace(layout, ignore=layout.ignore | _own_results(layout.header, columns))
    down, index = max((_score(column_cells(top, index), columns), -index) for index in range(3))
    if layout.score > 2 or down <= max(layout.score, 2):
        return layout
    turned = _turned(sheet, -index, columns)
    line, header = next(turned.rows())
    return replace(layout, sheet=turned, score=down, line=line, header=header)


def _own_results(header: list[str], columns: Sequence[Column]) -> set[str]:
    """The computed columns of a table that a command wrote. It ends in ``format_version``."""
    written = header[: header.index("format_version")] if "format_version" in header else []
    matches = ((text, match_header(text, columns)) for text in written)
    inputs = {text for text, m in matches if m and text.startswith(m.column.name) and m.is_sound}
    return {text for text in written if re.fullmatch("[a-z0-9_]+", text)} - inputs


def _turned(sheet: Sheet, index: int, columns: Sequence[Column]) -> Sheet:
    """A sheet with its names in the column `index`, as one with a header and a row of units."""
    rows = [row for row in sheet.rows() if any(row[1][index + 1 :])]
    names = column_cells(rows, index)
    first = next((row for row, name in enumerate(names) if match_header(name, columns)), 0)
    rows, names = rows[first:], names[first:]
    numeric = [(m := match_header(name, columns)) and m.column.unit is not None for name in names]
    cases, units = [], []
    for other in range(index + 1, max((len(cells) for _, cells in rows), default=0)):
        cells = column_cells(rows, other)
        own = [cell for cell in itertools.compress(cells, numeric) if cell not in EMPTY]
        if any(number_parts(cell) or cell.startswith("=") for cell in own):
            cases.append((other + 1, cells))
        elif sum(bool(unit_dimensions(cell.strip("()[]"))) for cell in own) > 0.7 * len(own):
            units = [(other + 1, cells)]
    turned = [(index + 1, names), *units, *cases]
    note = f"{sheet.source}: read with one case a column"
    return replace(sheet, rows=turned.__iter__, notes=(*sheet.notes, note), counted="column")


def _score(cells: Sequence[str], columns: Sequence[Column]) -> int:
    texts = {cell for cell in cells[:500] if cell and not cell[0].isdigit()}
    matches = (match_header(t, columns) or next(iter(by_symbol(t, columns)), None) for t in texts)
    return len({match.column.name for match in matches if match})


def _numbers_rows(header: str, cells: list[str]) -> bool:
    """Whether a column such as "N" or "Number" only counts the rows."""
    return header.rstrip(".").isalpha() and cells == [str(row + 1) for row in range(len(cells))]


def _either(names: list[str]) -> str:
    return " or ".join([", ".join(names[:-1]), names[-1]] if names[1:] else names)
