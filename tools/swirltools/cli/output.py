"""What commands print and write: tables, CSV, JSON, figures and one-line messages.

Results go to standard output or to ``--output``; notes, warnings and errors go to standard
error. No existing file is replaced without ``--force``, and no input even with it.
"""

import argparse
import csv
import io
import json
import math
import os
import re
import shutil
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
_named: list[Path] = []  # every file that the running command's options name


def tell(kind: str, message: str, *details: str) -> None:
    """Print a "note", "warning" or "error" on standard error: one line, and one for each detail."""
    for line in (f"swirlbook: {kind}: {message}", *details):
        print(_CONTROL.sub(" ", line), file=sys.stderr)


def add_output_options(
    parser: argparse.ArgumentParser, *, formats: Sequence[str] = ("table", "csv", "json")
) -> None:
    """Add ``--format`` (one of `formats`), ``--output`` and ``--force``."""
    group = parser.add_argument_group("output")
    usual = f"(default: by the suffix of --output, or else {formats[0]})"
    group.add_argument("--format", choices=formats, help=usual)
    parser.set_defaults(_formats=formats)
    group.add_argument("--output", type=Path, metavar="FILE", help="write here, do not print")
    group.add_argument("--force", action="store_true", help="replace files that exist")


def settle_outputs(arguments: argparse.Namespace) -> None:
    """Take the format from the suffix of ``--output``, and note the files that options name."""
    given = (value if isinstance(value, list) else [value] for value in vars(arguments).values())
    _named[:] = [path for values in given for path in values if isinstance(path, Path)]
    if (formats := getattr(arguments, "_formats", None)) and arguments.format is None:
        suffix = arguments.output.suffix[1:].lower() if arguments.output else ""
        arguments.format = formats[0] if suffix in ("", "txt") else suffix
        if arguments.format not in formats:
            known = ", ".join(".txt" if name == "table" else f".{name}" for name in formats)
            raise InputError(f"cannot write .{suffix}; end --output in {known}, or give --format")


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
        others = (other for other in _named if all(other is not own for own in given))
        if path.is_file() and any(other.exists() and path.samefile(other) for other in others):
            raise InputError(f"writing {path} would replace an input; name another file")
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
            if path.exists():
                scratch.touch()
                shutil.copymode(path, scratch)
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
    from swirltools.plots.style import figure_bytes

    write_file(path, figure_bytes(figure, path.suffix), force=force)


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
