"""A rating as text. Whole columns are formatted at once, since there may be a million rows."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from swirlbook.cli import output
from swirlbook.cyclone.rating import DEFAULT_PRESSURE_MODEL, Rating

_ROWS_AT_ONCE = 50_000
_CASES_IN_FULL = 3
_PLAIN = re.compile(r"\w[\w .-]*")


def csv_text(table: pd.DataFrame) -> str:
    """The text of ``output.format_csv``, with floats to six figures."""
    parts = [output.format_csv(list(table), [])]
    for rows in _pieces(table):
        columns = [_csv_cells(values) for _, values in rows.items()]
        parts.append("\n".join(map(",".join, zip(*columns, strict=True))) + "\n")
    return "".join(parts)


def _pieces(table: pd.DataFrame) -> Iterator[pd.DataFrame]:
    for start in range(0, len(table), _ROWS_AT_ONCE):
        yield table.iloc[start : start + _ROWS_AT_ONCE]


def _csv_cells(values: pd.Series) -> list[str]:
    if values.dtype.kind == "f":
        return _figures(values.to_numpy(), "%.6g", "").tolist()
    codes, distinct = pd.factorize(values)
    return np.array([*map(_csv_cell, distinct.tolist()), ""], object)[codes].tolist()


def _csv_cell(value: Any) -> str:
    if not isinstance(value, bool) and _PLAIN.fullmatch(text := str(value)):
        return text
    # The second cell keeps an empty first one from being quoted.
    return output.format_csv([value, ""], [])[:-2]


def _figures(numbers: np.ndarray, pattern: str, missing: str) -> np.ndarray:
    cells, known = np.full(len(numbers), missing, object), np.isfinite(numbers)
    cells[known] = list(map(pattern.__mod__, numbers[known].tolist()))
    return cells


def json_text(tables: dict[str, pd.DataFrame], format_version: int) -> str:
    """An object with a list of records for each table."""
    parts = [f'{{"format_version": {format_version}']
    for name, table in tables.items():
        parts.append(f',\n"{name}": [')
        for number, rows in enumerate(_pieces(table)):
            parts += ["," if number else "", rows.to_json(orient="records")[1:-1]]
        parts.append("]")
    return "".join([*parts, "}\n"])


def readable(rating: Rating, cases: pd.DataFrame) -> str:
    """A block for each of a few `cases`, or one line each for many. Bad cases are kept."""
    if len(cases) > _CASES_IN_FULL:
        return "\n".join(_overview(rating, cases))
    blocks = []
    for row, case in cases.iterrows():
        if len(cases) > 1 or case["error"]:
            blocks.append(output.format_table([f"case {case['case']}"], []))
        blocks += ["not rated: see the error\n"] if case["error"] else _in_full(rating, row)
    return "\n".join(blocks)


def _in_full(rating: Rating, row: int) -> Iterator[str]:
    d50, drops = 1e6 * rating.d50.loc[row], rating.pressure_drop.loc[row]
    columns = {"cut-size model": d50.index, "d50 (µm)": d50}
    if rating.efficiency is not None:
        columns["efficiency (%)"] = 100 * rating.efficiency.loc[row]
    yield _table(columns | {"warnings": rating.d50_warnings.loc[row]})
    warnings = rating.pressure_drop_warnings.loc[row]
    yield _table({"pressure model": drops.index, "pressure drop (Pa)": drops, "warnings": warnings})
    yield summary(rating, row)


def _table(columns: dict[str, pd.Series]) -> str:
    return output.format_table(list(columns), zip(*columns.values(), strict=True))


def summary(rating: Rating, row: int) -> str:
    """The recommended results of one row, in sentences."""
    d50, drops = 1e6 * rating.d50.loc[row], rating.pressure_drop.loc[row]
    low, high = 1e6 * rating.d50_interval.loc[row]
    lines = [
        f"Recommended cut size: {d50['recommended']:.3g} µm "
        f"(90 % interval {low:.3g} to {high:.3g} µm)",
        f"Pressure drop: {_pascals(drops[DEFAULT_PRESSURE_MODEL])} Pa by {DEFAULT_PRESSURE_MODEL} "
        f"(the models span {_pascals(drops.min())} to {_pascals(drops.max())} Pa)",
    ]
    if rating.efficiency is not None:
        assert rating.efficiency_interval is not None and rating.emitted_sizes is not None
        low, high = 100 * rating.efficiency_interval.loc[row]
        lines.append(
            f"Efficiency by mass: {100 * rating.efficiency.loc[row, 'recommended']:.2f} % "
            f"({low:.2f} to {high:.2f} % over the cut size's interval)"
        )
        sizes = 1e6 * rating.emitted_sizes.loc[row].dropna()
        listed = ", ".join(f"{name} {size:.3g} µm" for name, size in sizes.items())
        lines.append(f"Emitted dust by mass: {listed or 'none'}")
    return "\n".join(lines) + "\n"


def _pascals(value: float) -> str:
    return f"{float(f'{value:.4g}'):.10g}"


def _overview(rating: Rating, cases: pd.DataFrame) -> Iterator[str]:
    def section(title: str, values: pd.DataFrame, pattern: str, flags: pd.DataFrame) -> str:
        marks = flags.ne("").reindex(cases.index, columns=values.columns, fill_value=False)
        columns = [np.array([" ".join(name.split()) for name in names], object)]
        for name, numbers in values.reindex(cases.index).items():
            cells = _figures(numbers.to_numpy(), pattern, "-")
            columns.append(cells + np.where(marks[name], "*", " ").astype(object))
        aligned: list[list[str]] = []
        for name, cells in zip(["case", *values], columns, strict=True):
            width = max(len(name), *map(len, cells))
            align = str.rjust if aligned else str.ljust
            aligned.append([align(cell, width) for cell in (name, "-" * width, *cells)])
        lines = map(str.rstrip, map("  ".join, zip(*aligned, strict=True)))
        return "\n".join([title, *lines]) + "\n"

    names = ["".join(c if c.isprintable() else " " for c in name) for name in cases["case"]]
    sizes, drops = rating.d50_warnings, rating.pressure_drop_warnings
    d50 = 1e6 * rating.d50.join(rating.d50_interval)
    yield section("Cut size (µm), and the recommended one's 90 % interval", d50, "%.2f", sizes)
    title = f"Pressure drop (Pa); the default model is {DEFAULT_PRESSURE_MODEL}"
    yield section(title, rating.pressure_drop, "%.1f", drops)
    if rating.efficiency is not None:
        assert rating.emitted_sizes is not None
        percent = 100 * rating.efficiency.join(rating.efficiency_interval)
        yield section("Efficiency by mass (%)", percent, "%.2f", sizes)
        title = "Emitted dust by mass (µm), by the recommended model"
        yield section(title, 1e6 * rating.emitted_sizes, "%.2f", sizes)
    for quantity, flags in ("cut size", sizes), ("pressure drop", drops):
        if counted := _count_warnings(flags):
            table = output.format_table(["cases", "warning", "models"], counted)
            yield f"* Out of range for the {quantity}; --format csv has each case's\n{table}"


def _count_warnings(flags: pd.DataFrame) -> list[tuple[int, str, str]]:
    """How many cases have each warning, and from which models."""
    models = defaultdict(list)
    for model, texts in flags.items():
        counts: Counter[str] = Counter()
        for joined, count in texts[texts != ""].value_counts(sort=False).items():
            counts.update(dict.fromkeys(joined.split("; "), int(count)))
        for text, count in counts.items():
            models[count, text].append(model)
    return [
        (*warning, "all" if len(names) == flags.shape[1] else ", ".join(names))
        for warning, names in models.items()
    ]
