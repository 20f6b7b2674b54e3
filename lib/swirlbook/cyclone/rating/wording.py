"""A rating in words, with no more digits than are known."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from swirlbook.cyclone.compressibility import CHOKED
from swirlbook.cyclone.rating.arithmetic import Tables

_PLAIN = {
    "D": "diameter",
    "inlet Re": "Reynolds number",
    "inlet/outlet area": "shape",
    "loading": "dust load",
    "a smooth wall, as measured": "wall roughness",
}


def figures(value: float, digits: int = 2) -> str:
    """A number to so many significant figures, without an exponent.

    >>> figures(60420.0), figures(1.96), figures(0.0123)
    ('60,000', '2.0', '0.012')
    """
    if not np.isfinite(value) or value == 0:
        return "0" if value == 0 else "-"
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:,.{max(digits - 1 - int(np.floor(np.log10(abs(rounded)))), 0)}f}"


def percent(fraction: float) -> str:
    """An efficiency in per cent, with the decimals that tell it from 100 %, up to two.

    >>> percent(0.8512), percent(0.9512), percent(0.9999935)
    ('85', '95.1', 'over 99.99')
    """
    if not fraction <= 0.9999:
        return "over 99.99" if fraction > 0 else "-"
    return f"{100 * fraction:.{int(fraction >= 0.9) + int(fraction >= 0.998)}f}"


def _micro(value: float) -> str:
    return "under 0.01" if value < 1e-8 else figures(1e6 * value)


def _row(tables: Tables, row: int) -> dict[str, dict[Any, Any]]:
    return {name: {key: x[row] for key, x in table.items()} for name, table in tables.items()}


def answer(tables: Tables, row: int, subject: str = "The cyclone") -> list[str]:
    """What one row will do by the recommended model, and how sure that is: two or three lines."""
    one = _row(tables, row)
    if CHOKED in one["d50_warnings"]["recommended"]:
        return [f"{subject} cannot run as given, because {CHOKED}."]

    def with_ends(name: str, text: Callable[[float], str], unit: str, label: str = "") -> str:
        ends = " to ".join(dict.fromkeys(map(text, one[f"{name}_interval"].values())))
        return f"{text(one[name]['recommended'])} {unit} ({label}{ends})"

    drops = list(one["pressure_drop"].values())
    spans = [np.fmin.reduce(drops), np.fmax.reduce(drops)]
    label = "the models span " if list(one["pressure_drop_interval"].values()) == spans else ""
    lines = [
        f"{subject} cuts at {with_ends('d50', _micro, 'µm', '90 % interval ')}, with a pressure "
        f"drop of {with_ends('pressure_drop', figures, 'Pa', label)}."
    ]
    if "efficiency" in one:
        emits = ""
        if np.isfinite(one["emission"]["recommended"]):
            emits = f", and emits {with_ends('emission', _micro, 'mg/m³')}"
        lines.append(f"It collects {with_ends('efficiency', percent, '%')} of the dust{emits}.")
    return [*lines, _doubt(one)]


def extrapolations(flags: Iterable[str]) -> tuple[str, list[str]]:
    """In a few words, where the `flags` leave the measured runs; and the flags of other kinds.

    >>> extrapolations(["needs D in the measured 0.01 to 0.5 m", "the inlet chokes"])
    ('diameter', ['the inlet chokes'])
    """
    names, others = [], []
    for flag in filter(None, flags):
        name = flag.removeprefix("needs ").partition(" in the measured")[0]
        if name in _PLAIN or " in the measured" in flag:
            names.append(_PLAIN.get(name, "shape" if "/D" in name else name))
        else:
            others.append(flag)
    return " and ".join(", ".join(dict.fromkeys(names)).rsplit(", ", 1)), others


def _doubt(one: dict[str, dict[Any, Any]]) -> str:
    listed, others = extrapolations(one["d50_warnings"]["recommended"].split("; "))
    text = "This is the recommended model" + ", calibrated to your runs" * ("moved" in one)
    if listed:
        text += f", extrapolated in {listed}; the intervals allow for that"
    elif not others:
        text += ", within the range of its measurements"
    others += filter(None, [one["operation"]["warnings"]])
    return f"{text}. Warning: {'; '.join(others)}." if others else f"{text}."


def details(tables: Tables, row: int) -> dict[str, str]:
    """The further results of one row by the recommended model, by their labels."""
    one = _row(tables, row)
    operation = one["operation"]
    found = {
        "Fan power": f"{figures(operation['fan_power'])} W",
        "Saltation velocity": f"{figures(operation['saltation_velocity'])} m/s at the inlet",
    }
    if "emitted_sizes" in one:
        sizes = [f"{name} {_micro(x)} µm" for name, x in one["emitted_sizes"].items() if x > 0]
        found["Emitted dust by mass"] = ", ".join(sizes) or "none"
    if "moved" in one:
        found["Calibration"] = (
            f"multiplied the cut size by {one['moved']['d50']:.2f} and the pressure drop by "
            f"{one['moved']['pressure_drop']:.2f}"
        )
    return found
