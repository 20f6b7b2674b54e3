"""A rating as text for reading. Whole columns are formatted at once, since there may be many."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from swirlbook.cyclone.rating import model_names
from swirlbook.cyclone.rating.arithmetic import Tables
from swirlbook.cyclone.rating.wording import answer, details, figures, percent
from swirltools.cli import output
from swirltools.cli.reports.rating_records import Cases

_CASES_IN_FULL = 3
_CASES_NAMED = 12
_MEASURED = {
    "d50_um": ("cut size", "cut sizes"),
    "pressure_drop_pa": ("pressure drop", "pressure drops"),
    "efficiency_pct": ("efficiency", "efficiencies"),
}


def readable(tables: Tables, cases: Cases, errors: Mapping[str, list[dict[str, Any]]]) -> str:
    """The answers first, then the models, and then their `errors` on any measurements, by title.

    Many `cases` get one line each, and bad ones are kept.
    """
    calibrated = "moved" in tables
    verdicts = ["".join(_verdict(one, calibrated) for one in errors.values())] * bool(errors)
    lead, comparisons = _ratings(tables, cases)
    scores = (_error_text(title, one, calibrated) for title, one in errors.items())
    return "\n".join([*lead, *verdicts, *comparisons, *scores])


def _ratings(tables: Tables, cases: Cases) -> tuple[list[str], list[str]]:
    printable = ("".join(c if c.isprintable() else " " for c in name) for name in cases["case"])
    names = [" ".join(name.split()) for name in printable]
    is_plant = len(names) > 1 and cases["line"][-1] is None and not cases["error"][-1]
    lead = ["\n".join(answer(tables, -1, "The plant")) + "\n"] if is_plant else []
    if len(names) > _CASES_IN_FULL:
        return lead or [_summary(tables)], list(_overview(tables, names))
    comparisons = []
    for row, (name, error) in enumerate(zip(names, cases["error"], strict=True)):
        subject = f"Case {name}" if len(names) > 1 or error else "The cyclone"
        if error:
            lead.append(f"{subject} is not rated: see the error.\n")
            continue
        if not (is_plant and row == len(names) - 1):
            lead.append("\n".join(answer(tables, row, subject)) + "\n")
        comparisons += [output.format_table([subject], [])] * (len(names) > 1)
        comparisons += _in_full(tables, row)
    return lead, comparisons


def _micro(value: float) -> str:
    return figures(1e6 * value)


def _in_full(tables: Tables, row: int) -> Iterator[str]:
    def table(title: str, quantity: str, of: str, *columns: tuple[str, str, Any]) -> str:
        shown, names = [column for column in columns if column[1] in tables], model_names(quantity)
        rows = (
            [
                names[model],
                *(text(tables[name][model][row]).rjust(len(head)) for head, name, text in shown),
                tables[f"{of}_warnings"][model][row],
            ]
            for model in tables[of]
        )
        return output.format_table([title, *(head for head, *_ in shown), "warnings"], rows)

    yield "".join(f"{label}: {text}\n" for label, text in details(tables, row).items())
    sizes = ("d50 (µm)", "d50", _micro), ("efficiency (%)", "efficiency", percent)
    yield table("cut-size model", "cut_size", "d50", *sizes)
    drops = "pressure drop (Pa)", "pressure_drop", figures
    yield table("pressure model", "pressure_drop", "pressure_drop", drops)


def _summary(tables: Tables) -> str:
    rated = np.isfinite(tables["d50"]["recommended"])
    if not rated.any():
        return "No case is rated: see the errors.\n"

    def span(name: str, text: Callable[[float], str]) -> str:
        values = tables[name]["recommended"][rated]
        return " to ".join(dict.fromkeys(map(text, (values.min(), values.max()))))

    collect = f", and collect {span('efficiency', percent)} %" if "efficiency" in tables else ""
    flagged = np.count_nonzero(tables["d50_warnings"]["recommended"] != "")
    return (
        f"The {rated.sum():,} rated cases cut at {span('d50', _micro)} µm, with pressure drops of "
        f"{span('pressure_drop', figures)} Pa{collect}.\nThis is the recommended model. "
        f"Its range holds {rated.sum() - flagged:,} of them; a * marks what is out of range.\n"
    )


def _cells(numbers: np.ndarray, text: Callable[[float], str]) -> np.ndarray:
    """Each of the `numbers` as `text`, which is called only for those that may differ in it."""
    mantissa, exponent = np.frexp(numbers)
    rounded = numbers.round(6) if text is percent else np.ldexp(mantissa.round(4), exponent)
    _, first, index = np.unique(rounded, return_index=True, return_inverse=True)
    return np.array([text(x) for x in numbers[first].tolist()], object)[index]


def _section(title: str, names: list[str], columns: dict[str, np.ndarray]) -> str:
    aligned: list[list[str]] = []
    for name, cells in ({"case": np.array(names, object)} | columns).items():
        width = max(len(name), *map(len, cells))
        align = str.rjust if aligned else str.ljust
        aligned.append([align(cell, width) for cell in (name, "-" * width, *cells)])
    lines = map(str.rstrip, map("  ".join, zip(*aligned, strict=True)))
    return "\n".join([title, *lines]) + "\n"


def _overview(tables: Tables, names: list[str]) -> Iterator[str]:
    def marked(cells: np.ndarray, warnings: np.ndarray) -> np.ndarray:
        return cells + np.where(warnings != "", "*", " ").astype(object)

    own, comparisons, operation = {}, [], tables["operation"]
    for title, name, text, flags in (
        ("Cut size (µm)", "d50", _micro, "d50"),
        ("Pressure drop (Pa)", "pressure_drop", figures, "pressure_drop"),
        ("Efficiency by mass (%)", "efficiency", percent, "d50"),
        ("Emission (mg/m³)", "emission", _micro, "d50"),
    ):
        if name == "d50" or (name in tables and np.isfinite(tables[name]["recommended"]).any()):
            labels = model_names("cut_size" if flags == "d50" else flags)
            columns = {
                labels[model]: marked(_cells(x, text), tables[f"{flags}_warnings"][model])
                for model, x in tables[name].items()
            }
            low, high = (_cells(x, text) for x in tables[f"{name}_interval"].values())
            own[title] = columns.pop("Recommended") + "(" + low + " to " + high + ")"
            comparisons.append(_section(f"{title}, by the other models", names, columns))
    ends = "with 90 % intervals (for an uncalibrated pressure drop, the models' span)"
    yield _section(f"The recommended model, {ends}", names, own)
    more = {"fan power (W)": _cells(operation["fan_power"], figures)}
    speeds = _cells(operation["saltation_velocity"], figures)
    more["saltation velocity (m/s)"] = marked(speeds, operation["warnings"])
    for key, x in tables.get("emitted_sizes", {}).items():
        more[f"emitted {key} (µm)"] = _cells(x, _micro)
    for key, x in tables.get("moved", {}).items():
        more[f"{key.replace('_', ' ')} calibrated by"] = _cells(x, "{:.2f}".format)
    yield _section("Operation", names, more)
    yield from comparisons
    for title, warnings in (
        ("Out of range for the cut size", tables["d50_warnings"]),
        ("Out of range for the pressure drop", tables["pressure_drop_warnings"]),
        ("Warnings on the operation", {"recommended": operation["warnings"]}),
    ):
        if counted := _count_warnings(warnings):
            table = output.format_table(["cases", "warning", "models"], counted)
            yield f"* {title}; --format csv has each case's\n{table}"


def _count_warnings(flags: dict[str, np.ndarray]) -> list[tuple[int, str, str]]:
    """How many cases have each warning, and from which models."""
    models, labels = defaultdict(list), model_names("cut_size") | model_names("pressure_drop")
    for model, texts in flags.items():
        counts: Counter[str] = Counter()
        for joined, count in Counter(filter(None, texts.tolist())).items():
            counts.update(dict.fromkeys(joined.split("; "), count))
        for text, count in counts.items():
            models[count, text].append(labels[model])
    return [
        (*warning, "all" if len(names) == len(flags) else ", ".join(names))
        for warning, names in models.items()
    ]


def _names_in(records: list[dict[str, Any]]) -> dict[str, str]:
    of_drop = records[0]["quantity"] == "pressure_drop_pa"
    return model_names("pressure_drop" if of_drop else "cut_size")


def _verdict(records: list[dict[str, Any]], calibrated: bool) -> str:
    """One table of errors in a sentence: the recommended model's, and the best of the others."""
    errors = {one["model"]: 100 * one["mean_relative_error"] for one in records}
    own = next(one for one in records if one["model"] == "recommended")
    best = min(errors.keys() - {"recommended"}, key=lambda x: (np.isnan(errors[x]), errors[x], x))
    measured = f"{own['runs']:,} measured {_MEASURED[own['quantity']][own['runs'] > 1]}"
    seen = "calibrated " if calibrated else ""
    fitted = f", having been fitted on {own['fitted_runs']} of them" * bool(own["fitted_runs"])
    return (
        f"On the {measured}, the {seen}recommended model errs by {figures(errors['recommended'])} %"
        f"{fitted}. The best other model is {_names_in(records)[best]}, with "
        f"{figures(errors[best])} %.\n"
    )


def _error_text(title: str, records: list[dict[str, Any]], calibrated: bool) -> str:
    """One table of the models' errors, and which of its runs the recommended model has seen."""
    names = _names_in(records)
    header = "model", "mean absolute", "mean squared", "mean relative (%)", "bias", "runs"
    rows = (
        [
            names[one["model"]] + " (fitted)" * bool(one["fitted_runs"]),
            *(float(f"{one[f'mean_{kind}_error']:.2g}") for kind in ("absolute", "squared")),
            float(f"{100 * one['mean_relative_error']:.2g}"),
            round(one["bias"], 2),
            one["runs"],
        ]
        for one in records
    )
    own = next(one for one in records if one["model"] == "recommended")
    seen, cases = own["fitted_runs"], own["fitted_cases"].split("; ")
    fitted = "The recommended model was fitted on none of these measurements."
    if seen:
        which = f"all {seen} of these runs"
        if seen < own["runs"]:
            listed = ", ".join(cases[:_CASES_NAMED]) + " and more" * (seen > _CASES_NAMED)
            which = f"{seen} of these {own['runs']} runs (cases {listed})"
        fitted = f"The recommended model was fitted on {which}, so it errs more on a new rig."
    if calibrated:
        fitted = fitted + " " if seen else ""
        fitted += "The recommended model is calibrated, so the calibration's runs do not test it."
    return f"{title}\n{output.format_table(header, rows)}{fitted}\n"
