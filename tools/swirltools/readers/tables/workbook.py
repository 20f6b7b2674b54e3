"""A workbook as text cells that say what its user sees.

python-calamine gives the values. What it leaves out of an xlsx or ods file is taken from the XML:
number formats, errors, formulas that were never calculated, and hidden rows.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any
from xml.etree import ElementTree

from swirlbook.errors import InputError
from swirltools.readers.tables.addresses import column_index
from swirltools.readers.units.convert import unit_dimensions
from swirltools.readers.units.names import MASS, RATIO
from swirltools.readers.units.numbers import StoredNumber

#: A sheet is refused if the rectangle around its filled cells holds more than this many.
MAX_CELLS = 50_000_000

_WITH_UNIT = re.compile(r'(?:General|[#0,.]*[#0])((?:"[^"]*"|\\.| )+)')
_LITERAL = re.compile(r'"[^"]*"|\\.|_.|\*.|\[[^\]]*\]')


class MergedNumber(StoredNumber):
    """A number in a merged range, repeated in a cell other than the first."""


@dataclass
class Worksheet:
    """The cells of one sheet from A1 on, and what of it is hidden.

    By row and column index, `formats` has the number formats that matter, and `faults` the text
    of errors and of formulas without a result.
    """

    cells: list[list[str]] = field(default_factory=list)
    hidden: bool = False
    hidden_lines: list[int] = field(default_factory=list)
    formats: dict[tuple[int, int], str] = field(default_factory=dict)
    faults: dict[tuple[int, int], str] = field(default_factory=dict)
    merged: list[tuple[tuple[int, int], tuple[int, int]]] = field(default_factory=list)


def read_worksheets(content: bytes, archive: zipfile.ZipFile | None) -> dict[str, Worksheet]:
    """Every worksheet by its title. A formula that was never calculated shows as its text."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    members = archive.namelist() if archive else []
    marked = dict(_xlsx_marks(archive)) if archive and "xl/workbook.xml" in members else {}
    marked |= dict(_ods_marks(archive)) if archive and "content.xml" in members else {}
    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(content)), {}
    for listed in (one for one in book.sheets_metadata if one.typ == SheetTypeEnum.WorkSheet):
        sheet = sheets[listed.name] = marked.get(listed.name, Worksheet())
        values = book.get_sheet_by_name(listed.name)
        sheet.hidden = listed.visible != SheetVisibleEnum.Visible
        for row, own in enumerate(values.to_python(skip_empty_area=False)):
            while own and own[-1] == "":
                own.pop()
            sheet.cells.append([_text(v, sheet.formats.get((row, i))) for i, v in enumerate(own)])
        for (row, column), text in sheet.faults.items():
            sheet.cells += [[] for _ in range(row + 1 - len(sheet.cells))]
            _put(sheet.cells[row], column, text)
        _fill_merged(sheet.cells, values.merged_cell_ranges or sheet.merged)
    return sheets


def _text(value: Any, style: str | None) -> str:
    if type(value) not in (int, float):
        return str(value).strip()
    if style == "%":
        return StoredNumber(f"{100 * value:.15g}%")
    return StoredNumber(f"{str(value).removesuffix('.0')} {style or ''}".strip())


@lru_cache(maxsize=256)
def _unit_shown(style: str) -> str:
    """The "%" or the unit that a format such as `0 "°F"` shows. Only shares of masses matter."""
    if "%" in _LITERAL.sub("", style):
        return "%"
    match = _WITH_UNIT.fullmatch(style.partition(";")[0])
    unit = re.sub(r'["\\]', "", match[1]).strip() if match else ""
    return unit if unit and set(unit_dimensions(unit)) - {RATIO, MASS} else ""


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.items()}


def _xlsx_marks(archive: zipfile.ZipFile) -> Iterator[tuple[str, Worksheet]]:
    def listed(member: str, path: str) -> list[dict[str, str]]:
        xml = archive.read(member) if member in archive.namelist() else b"<none/>"
        return list(map(_attributes, ElementTree.fromstring(xml).iterfind(path)))

    codes = {one["numFmtId"]: one["formatCode"] for one in listed("xl/styles.xml", "*/{*}numFmt")}
    codes = {"9": "%", "10": "%"} | codes
    styles = (one.get("numFmtId", "") for one in listed("xl/styles.xml", "{*}cellXfs/*"))
    units = {str(index): _unit_shown(codes.get(style, "")) for index, style in enumerate(styles)}
    targets = {one["Id"]: one["Target"] for one in listed("xl/_rels/workbook.xml.rels", "*")}
    # A library that writes formulas stores 0 for each, and asks for a calculation on opening.
    stale = re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml"))
    for one in listed("xl/workbook.xml", "{*}sheets/*"):
        sheet, line, height, width = Worksheet(), 0, 0, 0
        member = "xl/" + targets[one["id"]].lstrip("/").removeprefix("xl/")
        for _, row in ElementTree.iterparse(archive.open(member)):
            if row.tag.rpartition("}")[2] != "row":
                continue
            line, column = int(row.get("r", line + 1)), -1
            sheet.hidden_lines += [line] * (row.get("hidden") in ("1", "true"))
            for cell in row:
                name, kind = cell.get("r", "").rstrip("0123456789"), cell.get("t")
                column = column_index(name) if name else column + 1
                formula, result = cell.findtext("{*}f"), cell.findtext("{*}v")
                is_missing = result in (None, "", "0") if stale else not result and kind != "str"
                if formula is not None and is_missing:
                    sheet.faults[line - 1, column] = f"={formula}"
                elif kind == "e":
                    sheet.faults[line - 1, column] = result or "#N/A"
                elif unit := units.get(cell.get("s", "0")):
                    sheet.formats[line - 1, column] = unit
                height, width = (line, max(width, column + 1)) if len(cell) else (height, width)
            row.clear()
        if height * width > MAX_CELLS:
            raise InputError(f"{one['name']!r} spans more than the limit of {MAX_CELLS:,} cells")
        yield one["name"], sheet


def _ods_marks(archive: zipfile.ZipFile) -> Iterator[tuple[str, Worksheet]]:
    for table in ElementTree.parse(archive.open("content.xml")).iterfind(".//{*}table"):
        sheet, top = Worksheet(), 0
        for row in table.iterfind(".//{*}table-row"):
            own, left = _attributes(row), 0
            rows = range(top, top := top + int(own.get("number-rows-repeated", 1)))
            sheet.hidden_lines += [top] * (own.get("visibility", "visible") != "visible")
            for own, text in ((_attributes(cell), "".join(cell.itertext())) for cell in row):
                columns = range(left, left := left + int(own.get("number-columns-repeated", 1)))
                places, kind = ((r, c) for r in rows for c in columns), own.get("value-type")
                if kind == "percentage":
                    sheet.formats |= dict.fromkeys(places, "%")
                elif kind == "error" or (not kind and not text and "formula" in own):
                    sheet.faults |= dict.fromkeys(places, text or own["formula"].lstrip("of:"))
                down, right = (int(own.get(f"number-{n}-spanned", 1)) for n in ("rows", "columns"))
                end = rows[0] + down - 1, columns[0] + right - 1
                sheet.merged += [((rows[0], columns[0]), end)] * (down * right > 1)
        yield _attributes(table)["name"], sheet


def _put(row: list[str], column: int, text: str) -> None:
    row += [""] * (column + 1 - len(row))
    row[column] = text


def _fill_merged(cells: list[list[str]], areas: list[Any]) -> None:
    """Repeat a merged value in each row that it spans, and a number in each column too."""
    width = max(map(len, cells), default=0)
    for (top, left), (bottom, right) in areas:
        if top >= len(cells) or left >= len(cells[top]):
            continue
        value = cells[top][left]
        is_number = isinstance(value, StoredNumber)
        for row in filter(any, cells[top : bottom + 1]):  # others are merged for their height only
            for column in range(left, (min(right, width - 1) if is_number else left) + 1):
                if row is not cells[top] or column != left:
                    _put(row, column, MergedNumber(value) if is_number else value)
