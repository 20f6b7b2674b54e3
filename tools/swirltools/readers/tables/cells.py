"""A CSV, TSV, text file or workbook as rows of text cells with their line numbers."""

import codecs
import csv
import io
import itertools
import re
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from swirlbook.errors import InputError
from swirltools.readers.tables.workbook import read_worksheets

#: Larger files are refused unread. A workbook counts with its unpacked size.
MAX_BYTES = 200_000_000

#: A header must stand within this many filled rows of the top.
SEARCH_ROWS = 300

Row = tuple[int, list[str]]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
_DIGITS = r"\d++(?:[.,]\d++)*+(?:[eE][+-]?\d+)?"
_NUMBER_LIKE = re.compile(
    rf"(?:[<>] ?)?[+-]?{_DIGITS}(?: ?(?:[-–+±]|to) ?-?{_DIGITS})?(?: ?[^\s\d,;|][^\s,;|]*)?"
)
_BROKEN_BRACKET = re.compile(r"[(\[][^()\[\]\0]*\0[^()\[\]\0]*[)\]]")
_END = "\x00end"


@dataclass(frozen=True)
class Sheet:
    """A text file or a worksheet. `rows()` yields (line number, trimmed cells) of filled rows."""

    source: str
    rows: Callable[[], Iterator[Row]]
    separator: str = ""
    notes: tuple[str, ...] = ()
    counted: str = "line"  # or "column", where the sheet has been turned

    def at(self, line: int, message: str) -> str:
        """`message`, headed by the file and line that it is about."""
        return f"{self.source}, {self.counted} {line}: {message}"

    def top(self, first_line: int = 0) -> list[Row]:
        """The rows in which a header is looked for."""
        return list(itertools.islice((r for r in self.rows() if r[0] >= first_line), SEARCH_ROWS))


def cell(cells: list[str], index: int | None) -> str:
    """One of a row's cells, empty where the row stops short."""
    return cells[index] if index is not None and index < len(cells) else ""


def column_cells(rows: Sequence[Row], index: int) -> list[str]:
    """One column of `rows`, empty where a row stops short."""
    return [cells[index] if index < len(cells) else "" for _, cells in rows]


def read_sheets(
    path: str | Path, *, encoding: str | None = None, sheet: str | None = None
) -> list[Sheet]:
    """The sheets of a workbook (or only the one named), or the single sheet of a text file."""
    content = _read_bytes(Path(path))
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _read_workbook(content, str(path), sheet)
    text, notes = _decode(content, str(path), encoding)
    if text[:2000].count("\x00") > 2 or text.startswith("%PDF"):
        raise InputError(f"{path}: not a text file or a workbook")
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if not text or text.isspace():
        raise InputError(f"{path}: the file is empty")
    separator = _find_separator(text)
    if separator == " ":
        return [Sheet(str(path), lambda: _aligned_rows(text), separator, notes)]
    return [Sheet(str(path), lambda: _separated_rows(text, separator, str(path)), separator, notes)]


def choose_sheet(sheets: list[Sheet], holds_table: Callable[[Sheet], bool]) -> Sheet:
    """The one sheet that holds a table. With none, the first: reading it will name the cause."""
    found = [sheet for sheet in sheets if len(sheets) == 1 or holds_table(sheet)]
    if len(found) > 1:
        names = "; ".join(sheet.source for sheet in found)
        raise InputError(f"several sheets hold a table ({names}); choose one with --sheet")
    return (found or sheets)[0]


def _require_small(size: int, source: str) -> None:
    if size > MAX_BYTES:
        raise InputError(f"{source}: larger than the limit of {MAX_BYTES // 10**6} MB; split it")


def _read_bytes(path: Path) -> bytes:
    try:
        _require_small(path.stat().st_size, str(path))
        content = bytearray()
        with path.open("rb") as file:
            while block := file.read(1 << 20):  # a pipe does not know its size
                content += block
                _require_small(len(content), str(path))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    return bytes(content)


def _decode(content: bytes, source: str, encoding: str | None) -> tuple[str, tuple[str, ...]]:
    encoding = encoding or next((name for mark, name in _MARKS if content.startswith(mark)), None)
    head = content[:2000]
    if not encoding and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return content.decode(encoding or "utf-8"), ()
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}") from None
    except UnicodeDecodeError as error:
        if encoding:
            line = content.count(b"\n", 0, error.start) + 1
            raise InputError(f"{source}, line {line}: not valid {encoding} text") from None
    # The signs ° ± ² ³ µ stand at the same place in the Western and Turkish code pages.
    doubtful = re.search(rb"[\x80-\xaf\xb4\xb6-\xff]", content)
    if not doubtful:
        return content.decode("cp1252"), ()
    turkish = re.search(rb"[\xd0\xdd\xde\xf0\xfd\xfe]", content)  # Ğ İ Ş ğ ı ş, else Icelandic
    encoding = "cp1254" if turkish else "cp1252"
    if content.startswith(codecs.BOM_UTF8) or re.search(rb"\xc2[\xb0-\xb5]|\xce\xbc", content):
        encoding = "utf-8"  # with a damaged byte
    line = content.count(b"\n", 0, doubtful.start()) + 1
    note = (
        f"{source}, line {line}: not valid UTF-8, so read as {encoding}; "
        "if names look wrong, give --encoding"
    )
    return content.decode(encoding, errors="replace"), (note,)


def _lines(text: str) -> Iterator[str]:
    return (match[0] for match in _LINE.finditer(text))


def _find_separator(text: str) -> str:
    """The separator under which most of the text falls into cells that are numbers."""
    if declared := re.match(r'(?i)"?sep=([^\r\n])"?\s*[\r\n]', text):
        return declared[1]
    sample = [line[:4000] for line in itertools.islice(_lines(text), 300)]

    def score(separator: str) -> tuple[float, int]:
        digits = width = 0
        for line in sample:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
            is_split = len(cells) > 1 and separator != " "
            cells = [cell for cell in map(str.strip, cells) if cell]
            if len(cells) > 1 or is_split:
                width += len(cells)
                digits += sum(len(cell) for cell in cells if _NUMBER_LIKE.fullmatch(cell))
        # Spaces also stand inside names and remarks, so they must win clearly.
        return (digits / 2, 0) if separator == " " else (digits, width)

    return max("\t;,| ", key=score)


def _separated_rows(text: str, separator: str, source: str) -> Iterator[Row]:
    lines = itertools.chain(_lines(text), [_END])
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if cells == [_END]:
                return
            # A stray quotation mark swallows whole rows into one cell.
            swallowed = reader.line_num > line and any(
                cell.endswith(_END)
                or ("\n" in cell and cell.count(separator) >= len(cells) - 1 > 1)
                for cell in cells
            )
            if swallowed:
                break
            if separator == "," and _BROKEN_BRACKET.search(joined := "\0".join(cells)):
                # Instruments write a name such as D(v,0.5) without quotation marks.
                cells = _BROKEN_BRACKET.sub(lambda m: m[0].replace("\0", ","), joined).split("\0")
            cells = [cell.strip() for cell in cells]
            if any(cells):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        pass
    raise InputError(
        f"{source}, line {line}: a quotation mark is not closed, or a cell is too long"
    )


def _aligned_rows(text: str) -> Iterator[Row]:
    """Rows of columns set apart by spaces, where a name may hold spaces too."""
    widths = Counter(len(line.split()) for line in _lines(text) if re.search(r"(^|\s)-?\d", line))
    width = max(widths, key=widths.__getitem__, default=0)
    for number, line in enumerate(_lines(text), 1):
        if not (line := line.strip()):
            continue
        cells = line.split()
        if len(cells) != width:
            bare = line.lstrip("# ")
            readings = (
                re.split(r"\s{2,}", bare),
                [
                    a or b
                    for a, b in re.findall(r'"([^"]*)"|(\S+(?: [(\[][^)\]]{,40}[)\]])?)', bare)
                ],
                re.split(r"(?<=[)\]])\s+", bare),
            )
            fallback = [line] if line.startswith("#") else cells
            cells = next((reading for reading in readings if len(reading) == width), fallback)
        yield number, cells


def _read_workbook(content: bytes, source: str, wanted: str | None) -> list[Sheet]:
    try:
        archive = zipfile.ZipFile(io.BytesIO(content)) if content.startswith(b"PK") else None
        if archive and sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
            raise InputError(f"unpacked, it is larger than the limit of {MAX_BYTES // 10**6} MB")
        books = read_worksheets(content, archive)
    except Exception as error:  # a damaged archive may raise anything
        raise InputError(f"{source}: not a readable xlsx, xls or ods workbook ({error})") from None
    if wanted is not None and wanted not in books:
        raise InputError(f"{source}: no sheet {wanted!r}; it has {', '.join(books)}")
    hidden = [title for title, book in books.items() if book.hidden and wanted is None]

    def as_sheet(title: str) -> Sheet:
        name = f"{source}, sheet {title!r}" if len(books) > 1 else source
        rows = {line: cells for line, cells in enumerate(books[title].cells, 1) if any(cells)}
        notes = [f"{source}: the hidden sheet {one!r} is read only with --sheet" for one in hidden]
        if not archive:
            notes.append(f"{name}: xls is read with 50 % as 0.5, and a failed formula as a blank")
        if lines := [line for line in books[title].hidden_lines if line in rows]:
            notes.append(f"{name}: {len(lines)} hidden rows are read too, from line {lines[0]}")
        return Sheet(name, lambda: iter(rows.items()), notes=tuple(notes))

    shown = [title for title in books if wanted in (None, title) and title not in hidden]
    if not shown:
        raise InputError(f"{source}: no worksheet is visible; choose one with --sheet")
    return [as_sheet(title) for title in shown]
