"""What commands print and write: tables, CSV, JSON, figures and one-line messages.

Results go to standard output or to ``--output``; notes, warnings and errors go to standard
error. No existing file is replaced without ``--force``.
"""

import argparse
import csv
import io
import json
import math
import os
import re
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from swirlbook.errors import InputError
from swirltools.files import replacing

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]+")
# A spreadsheet set to semicolons or tabs starts a new cell after each, whatever the quoting.
_FORMULA_START = re.compile(r"(^|[;\t\r\n])(?=[\s\"]*[=+\-@＝＋－＠])")
_FIGURE_FORMATS = ("png", "svg", "pdf")


def tell(kind: str, message: str) -> None:
    """Print a "note", "warning" or "error" as one line on standard error."""
    print(f"swirlbook: {kind}: {_CONTROL.sub(' ', message)}", file=sys.stderr)


def add_output_options(
    parser: argparse.ArgumentParser, *, formats: Sequence[str] = ("table", "csv", "json")
) -> None:
    """Add ``--format`` (by default the first of `formats`), ``--output`` and ``--force``."""
    group = parser.add_argument_group("output")
    group.add_argument(
        "--format", choices=formats, default=formats[0], help="(default: %(default)s)"
    )
    group.add_argument("--output", type=Path, metavar="FILE", help="write here, do not print")
    group.add_argument("--force", action="store_true", help="replace files that exist")


def format_table(header: Sequence[str], rows: Iterable[Sequence[Any]], *, digits: int = 4) -> str:
    """Aligned columns for reading, with floats to `digits` figures and a dash for None or NaN.

    >>> print(format_table(["model", "d50 (µm)"], [["barth", 3.14159], ["lapple", None]]), end="")
    model   d50 (µm)
    ------  --------
    barth      3.142
    lapple         -
    """
    body = [list(row) for row in rows]
    columns = []
    for index, name in enumerate(header):
        values = [row[index] for row in body]
        cells = [_readable(value, digits) for value in (name, *values)]
        width = max(map(len, cells))
        cells.insert(1, "-" * width)
        align = str.ljust if all(isinstance(v, str | bool) for v in values) else str.rjust
        columns.append([align(cell, width) for cell in cells])
    return "".join("  ".join(line).rstrip() + "\n" for line in zip(*columns, strict=True))


def format_csv(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """CSV with None and NaN left empty, and booleans as ``true`` and ``false``.

    Text that a spreadsheet would run as a formula gets a leading apostrophe.

    >>> format_csv(["case", "error"], [["=1+1", -0.5]])
    "case,error\\n'=1+1,-0.5\\n"
    """
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_csv_cell, header))
    writer.writerows(map(_csv_cell, row) for row in rows)
    return text.getvalue()


def format_json(result: Any) -> str:
    """Strict JSON: numpy values become plain ones, and NaN and infinity become null."""
    return json.dumps(_plain(result), indent=2, allow_nan=False) + "\n"


def write_output(arguments: argparse.Namespace, text: str | Iterable[str]) -> None:
    """Print `text`, whole or in pieces, or write it as UTF-8 to the file of ``--output``."""
    pieces = [text] if isinstance(text, str) else text
    if arguments.output is None:
        sys.stdout.writelines(pieces)
    else:
        encoded = (piece.encode(errors="replace") for piece in pieces)
        write_file(arguments.output, encoded, force=arguments.force)


def check_writable(*paths: Path | None, force: bool) -> None:
    """Refuse paths that cannot or may not be written. Call it before the work; None is skipped."""
    given = [path for path in paths if path is not None]
    if len({path.resolve() for path in given}) < len(given):
        raise InputError("two outputs are to be written to the same file")
    for path in given:
        if path.is_dir():
            raise InputError(f"{path} is a folder; name a file")
        if not path.parent.is_dir():
            raise InputError(f"cannot write {path}: the folder {path.parent} does not exist")
        if os.path.lexists(path) and not force:
            raise InputError(f"{path} exists; add --force to replace it")


def write_file(path: Path, content: bytes | Iterable[bytes], *, force: bool) -> None:
    """Write a whole file or nothing, replacing an existing one only if `force`."""
    check_writable(path, force=force)

    def write_to(place: Path) -> None:
        with place.open("wb") as file:
            file.writelines([content] if isinstance(content, bytes) else content)

    if path.exists() and not path.is_file():  # a pipe or device must not be renamed over
        write_to(path)
        return
    try:
        with replacing(path.resolve()) as scratch:
            write_to(scratch)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def figure_path(text: str) -> Path:
    """An argparse type for the file of a plot."""
    if Path(text).suffix[1:].lower() not in _FIGURE_FORMATS:
        raise argparse.ArgumentTypeError(f"{text!r} must end in .png, .svg or .pdf")
    return Path(text)


def write_figure(path: Path, figure: Any, *, force: bool) -> None:
    """Save a matplotlib figure in the format of the path's suffix."""
    content = io.BytesIO()
    figure.savefig(content, format=path.suffix[1:].lower(), dpi=150)
    write_file(path, content.getvalue(), force=force)


def _plain(value: Any) -> Any:
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return _plain(value.tolist()) if hasattr(value, "tolist") else value


def _readable(value: Any, digits: int) -> str:
    value = _plain(value)
    if value is None:
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{float(f'{value:.{digits}g}'):.{max(digits, 7)}g}"
    return _CONTROL.sub(" ", str(value))


def _csv_cell(value: Any) -> Any:
    if isinstance(value, float):
        return f"{value:.10g}" if math.isfinite(value) else ""
    if isinstance(value, str):
        return _FORMULA_START.sub(r"\1'", value.replace("\r", "\n"))
    value = _plain(value)
    return str(value).lower() if isinstance(value, bool) else value
