"""A rating as CSV or JSON, piece by piece, since there may be a million records."""

import json
import re
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from swirlbook.cyclone.rating.arithmetic import Tables
from swirlbook.cyclone.rating.records import records
from swirltools.cli import output

#: The ``case``, ``line`` and ``error`` of each row of a rating.
Cases = dict[str, np.ndarray]

_CASES_AT_ONCE = 5000
_PLAIN = re.compile(r"\w[\w .-]*")


def csv_pieces(tables: Tables, cases: Cases, format_version: int) -> Iterator[str]:
    """The text of ``output.format_csv``, with floats to six figures."""
    for number, by_model in enumerate(_pieces(tables, cases, format_version=format_version)):
        if not number:
            yield output.format_csv(list(by_model["recommended"]), [])
        yield "".join(_lines(by_model, _csv_cell, "%.6g", _csv_line))


def json_pieces(tables: Tables, cases: Cases, before: dict[str, Any]) -> Iterator[str]:
    """An object with the entries `before`, and the records as ``ratings``."""
    yield output.format_json(before).rstrip().removesuffix("}").rstrip() + ',\n  "ratings": [\n'
    for number, by_model in enumerate(_pieces(tables, cases)):
        yield ",\n" * bool(number) + ",\n".join(_lines(by_model, json.dumps, "%.10g", _json_line))
    yield "\n]}\n"


def _csv_line(cells: dict[str, str]) -> str:
    return ",".join(cells.values()) + "\n"


def _json_line(cells: dict[str, str]) -> str:
    return "{" + ",".join(f"{json.dumps(name)}:{cell}" for name, cell in cells.items()) + "}"


def _pieces(tables: Tables, cases: Cases, **more: Any) -> Iterator[dict[str, dict[str, Any]]]:
    """The records of some cases at a time. Those of a bad case are empty but for the error."""
    for start in range(0, len(cases["case"]), _CASES_AT_ONCE):
        rows = slice(start, start + _CASES_AT_ONCE)
        case, line, error = (cases[name][rows] for name in ("case", "line", "error"))
        part = {name: {key: x[rows] for key, x in table.items()} for name, table in tables.items()}
        by_model, good = records(part), error == ""
        for model, columns in by_model.items():
            if not good.all():
                columns |= {name: columns[name] & good for name in columns if "in_range" in name}
                paired = np.array([None, columns["pressure_drop_model"]], object)
                columns["pressure_drop_model"] = paired[good.astype(int)]
            by_model[model] = {"case": case, **columns, "line": line, "error": error, **more}
        yield by_model


def _lines(
    by_model: dict[str, dict[str, Any]],
    cell: Callable[[Any], str],
    pattern: str,
    line: Callable[[dict[str, str]], str],
) -> Iterator[str]:
    """Each case's line for each model. What is the same for all cases is formatted only once."""
    known: dict[int, list[str]] = {}
    lines = []
    for columns in by_model.values():
        varying = [x for x in columns.values() if isinstance(x, np.ndarray)]
        for values in varying:
            if id(values) not in known:
                known[id(values)] = _cells(values, cell, pattern)
        template = line(
            {
                name: "%s" if isinstance(x, np.ndarray) else cell(x).replace("%", "%%")
                for name, x in columns.items()
            }
        )
        lines.append(map(template.__mod__, zip(*(known[id(x)] for x in varying), strict=True)))
    return (text for of_case in zip(*lines, strict=True) for text in of_case)


def _cells(values: np.ndarray, cell: Callable[[Any], str], pattern: str) -> list[str]:
    if values.dtype.kind == "f":
        return formatted(values, pattern, cell(None)).tolist()
    plain = values.tolist()
    return list(map({value: cell(value) for value in set(plain)}.__getitem__, plain))


def formatted(numbers: np.ndarray, pattern: str, missing: str) -> np.ndarray:
    """Each of the `numbers` as text."""
    cells, known = np.full(len(numbers), missing, object), np.isfinite(numbers)
    cells[known] = list(map(pattern.__mod__, numbers[known].tolist()))
    return cells


def _csv_cell(value: Any) -> str:
    if value is None:
        return ""
    if not isinstance(value, bool) and _PLAIN.fullmatch(text := str(value)):
        return text
    # The second cell keeps an empty first one from being quoted.
    return output.format_csv([value, ""], [])[:-2]
