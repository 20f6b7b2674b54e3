"""A rating as text for reading. Whole columns are formatted at once, since there may be many."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from swirlbook.cyclone.rating.arithmetic import Tables
from swirlbook.cyclone.rating.records import sentences
from swirltools.cli import output
from swirltools.cli.reports.rating_records import Cases, formatted

_CASES_IN_FULL = 3


def readable(tables: Tables, cases: Cases) -> str:
    """A block for each of a few `cases`, or one line each for many. Bad cases are kept."""
    if len(cases["case"]) > _CASES_IN_FULL:
        return "\n".join(_overview(tables, cases))
    blocks = []
    for row, (name, error) in enumerate(zip(cases["case"], cases["error"], strict=True)):
        if len(cases["case"]) > 1 or error:
            blocks.append(output.format_table([f"case {name}"], []))
        blocks += ["not rated: see the error\n"] if error else _in_full(tables, row)
    return "\n".join(blocks)


def _in_full(tables: Tables, row: int) -> Iterator[str]:
    def table(title: str, of: str, *columns: tuple[str, str, Any]) -> str:
        shown = [column for column in columns if column[1] in tables]
        rows = (
            [
                model,
                *(scale * tables[name][model][row] for _, name, scale in shown),
                tables[f"{of}_warnings"][model][row],
            ]
            for model in tables[of]
        )
        return output.format_table([title, *(head for head, *_ in shown), "warnings"], rows)

    sizes = ("d50 (µm)", "d50", 1e6), ("efficiency (%)", "efficiency", 100)
    yield table("cut-size model", "d50", *sizes)
    yield table("pressure model", "pressure_drop", ("pressure drop (Pa)", "pressure_drop", 1))
    yield "\n".join(sentences(tables, row)) + "\n"


def _section(
    title: str,
    names: list[str],
    values: dict[str, np.ndarray],
    pattern: str,
    flags: dict[str, np.ndarray],
) -> str:
    columns = [np.array(names, object)]
    for name, numbers in values.items():
        marks = np.where(flags[name] != "", "*", " ").astype(object) if name in flags else " "
        columns.append(formatted(numbers, pattern, "-") + marks)
    aligned: list[list[str]] = []
    for name, cells in zip(["case", *values], columns, strict=True):
        width = max(len(name), *map(len, cells))
        align = str.rjust if aligned else str.ljust
        aligned.append([align(cell, width) for cell in (name, "-" * width, *cells)])
    lines = map(str.rstrip, map("  ".join, zip(*aligned, strict=True)))
    return "\n".join([title, *lines]) + "\n"


def _overview(tables: Tables, cases: Cases) -> Iterator[str]:
    printable = ("".join(c if c.isprintable() else " " for c in name) for name in cases["case"])
    names = [" ".join(name.split()) for name in printable]

    def section(
        title: str, name: str, scale: float, pattern: str, flags: str = ""
    ) -> Iterator[str]:
        columns = tables.get(name, {}) | tables.get(f"{name}_interval", {})
        if any(np.isfinite(x).any() for x in columns.values()) or name == "d50":
            values = {key: scale * x for key, x in columns.items()}
            yield _section(title, names, values, pattern, tables.get(f"{flags}_warnings", {}))

    ends = ", and the recommended one's 90 % interval"
    yield from section(f"Cut size (µm){ends}", "d50", 1e6, "%.2f", "d50")
    yield from section("Pressure drop (Pa)", "pressure_drop", 1, "%.1f", "pressure_drop")
    yield from section(f"Efficiency by mass (%){ends}", "efficiency", 100, "%.2f", "d50")
    yield from section(f"Emission (mg/m³){ends}", "emission", 1e6, "%.1f", "d50")
    title = "Emitted dust by mass (µm), by the recommended model"
    yield from section(title, "emitted_sizes", 1e6, "%.2f")
    yield from section("Factors by which the calibration moved the model", "moved", 1, "%.2f")
    operation, speed = tables["operation"], "saltation velocity (m/s)"
    values = {"fan power (W)": operation["fan_power"], speed: operation["saltation_velocity"]}
    yield _section("Operation", names, values, "%.1f", {speed: operation["warnings"]})
    for title, flags in (
        ("Out of range for the cut size", tables["d50_warnings"]),
        ("Out of range for the pressure drop", tables["pressure_drop_warnings"]),
        ("Warnings on the operation", {"recommended": operation["warnings"]}),
    ):
        if counted := _count_warnings(flags):
            table = output.format_table(["cases", "warning", "models"], counted)
            yield f"* {title}; --format csv has each case's\n{table}"


def _count_warnings(flags: dict[str, np.ndarray]) -> list[tuple[int, str, str]]:
    """How many cases have each warning, and from which models."""
    models = defaultdict(list)
    for model, texts in flags.items():
        counts: Counter[str] = Counter()
        for joined, count in Counter(filter(None, texts.tolist())).items():
            counts.update(dict.fromkeys(joined.split("; "), count))
        for text, count in counts.items():
            models[count, text].append(model)
    return [
        (*warning, "all" if len(names) == len(flags) else ", ".join(names))
        for warning, names in models.items()
    ]
