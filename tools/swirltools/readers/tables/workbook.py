"""An xlsx workbook as text cells that say what its user sees."""

import html
import io
import re
import warnings
import zipfile
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from swirltools.readers.units.convert import unit_dimensions
from swirltools.readers.units.names import MASS, RATIO
from swirltools.readers.units.numbers import StoredNumber

_FORMULA = re.compile(
    rb"<(?:\w+:)?c ([^<>]*)>\s*<(?:\w+:)?f\b[^<>]*?(?:/>|>([^<]*)</(?:\w+:)?f>)"
    rb"\s*(?:<(?:\w+:)?v>([^<]*))?"
)
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row (?=[^<>]*hidden="(?:1|true)")[^<>]*?\br="(\d+)"')
_WITH_UNIT = re.compile(r'(?:General|[#0,.]*[#0])((?:"[^"]*"|\\.| )+)')
_LITERAL = re.compile(r'"[^"]*"|\\.|_.|\*.|\[[^\]]*\]')


class MergedNumber(StoredNumber):
    """A number in a merged range, repeated in a cell other than the first."""


@dataclass
class Worksheet:
    """The cells of one sheet from A1 on, and what of it is hidden."""

    cells: list[list[str]]
    hidden: bool
    hidden_lines: list[int] = field(default_factory=list)


def read_worksheets(content: bytes, archive: zipfile.ZipFile) -> dict[str, Worksheet]:
    """Every worksheet by its title. A formula that was never calculated shows as its text."""
    import openpyxl

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not read
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        # A library that writes formulas stores 0 for each, and asks for a calculation on opening.
        stale = any(
            re.search(rb'fullCalcOnLoad="(1|true)"', archive.read(name))
            for name in archive.namelist()
            if name.endswith("workbook.xml")
        )
        sheets = {}
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs store wrong ones
            cells = [[_cell_text(cell) for cell in row] for row in sheet.iter_rows()]
            source = archive.read(sheet._worksheet_path)  # read-only sheets hide what follows
            _show_uncalculated(cells, source, stale)
            _fill_merged(cells, source)
            hidden = [int(line) for line in _HIDDEN_ROW.findall(source)]
            sheets[sheet.title] = Worksheet(cells, sheet.sheet_state != "visible", hidden)
    return sheets


def _cell_text(cell: Any) -> str:
    value = cell.value
    if type(value) not in (int, float):
        return "" if value is None else str(value).strip()
    if "%" in (style := cell.number_format or "") and "%" in _LITERAL.sub("", style):
        return StoredNumber(f"{100 * value:.15g}%")
    return StoredNumber(f"{value} {unit}" if (unit := _unit_shown(style)) else value)


@lru_cache(maxsize=256)
def _unit_shown(style: str) -> str:
    """The unit that a number format such as `0 "°F"` shows. Only the shares of masses matter."""
    match = _WITH_UNIT.fullmatch(style.partition(";")[0])
    unit = re.sub(r'["\\]', "", match[1]).strip() if match else ""
    return unit if unit and set(unit_dimensions(unit)) - {RATIO, MASS} else ""


def _put(cells: list[list[str]], line: int, column: int, text: str) -> None:
    row = cells[line - 1]
    row += [""] * (column - len(row))
    row[column - 1] = text


def _show_uncalculated(cells: list[list[str]], source: bytes, stale: bool) -> None:
    from openpyxl.utils.cell import coordinate_to_tuple

    for attributes, formula, result in _FORMULA.findall(source):
        empty_text = b't="str"' in attributes and not stale
        if (not result and not empty_text) or (stale and result == b"0"):
            place = re.search(rb'\br="(\w+)"', attributes)
            if place is None:
                raise ValueError("a formula was never calculated")
            line, column = coordinate_to_tuple(place[1].decode())
            _put(cells, line, column, "=" + html.unescape(formula.decode()))


def _fill_merged(cells: list[list[str]], source: bytes) -> None:
    """Repeat a merged value in each row that it spans, and a number in each column too."""
    from openpyxl.utils.cell import range_boundaries

    width = max(map(len, cells), default=0)
    for area in _MERGED.findall(source):
        left, top, right, bottom = range_boundaries(area.decode())
        if top > len(cells) or left > len(cells[top - 1]):
            continue
        value = cells[top - 1][left - 1]
        is_number = isinstance(value, StoredNumber)
        for line in range(top, min(bottom, len(cells)) + 1):
            if not any(cells[line - 1]):
                continue  # rows merged for their height only
            for column in range(left, (min(right, width) if is_number else left) + 1):
                if (line, column) != (top, left):
                    _put(cells, line, column, MergedNumber(value) if is_number else value)
