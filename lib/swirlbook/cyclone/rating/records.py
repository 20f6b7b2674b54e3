"""A rating's results as the records of ``Rating.table``, and as sentences."""

from typing import Any

import numpy as np

from swirlbook.cyclone.rating.arithmetic import Tables
from swirlbook.cyclone.recommended.estimate import DEFAULT_PRESSURE_MODEL

#: The pressure drop that is listed beside a cut size, where that is not the default.
_OWN_PRESSURE_MODEL = {
    "barth": "barth",
    "lapple": "shepherd_lapple",
    "muschelknautz": "muschelknautz",
    "recommended": "recommended",
}


def records(tables: Tables) -> dict[str, dict[str, Any]]:
    """For each cut-size model, the same columns: an array, one text for all rows, or None."""
    own = {model: _of_every_model(tables, model) for model in tables["d50"]}
    own["recommended"] |= _of_recommended(tables)
    first = "model", "d50_um", "d50_low_um", "d50_high_um"
    names = [name for name in dict.fromkeys([*first, *own["recommended"]]) if name != "warnings"]
    return {
        model: {name: columns.get(name) for name in (*names, "warnings")}
        for model, columns in own.items()
    }


def _of_every_model(tables: Tables, model: str) -> dict[str, Any]:
    paired = _OWN_PRESSURE_MODEL.get(model, DEFAULT_PRESSURE_MODEL)
    of_size, of_drop = tables["d50_warnings"][model], tables["pressure_drop_warnings"][paired]
    texts = [of_size.tolist(), of_drop.tolist()]
    if model == "recommended":
        texts.append(tables["operation"]["warnings"].tolist())
    rows = list(zip(*texts, strict=True))
    merged = {row: _merged(*row) for row in set(rows)}
    columns = {
        "model": model,
        "d50_um": 1e6 * tables["d50"][model],
        "pressure_drop_pa": tables["pressure_drop"][paired],
        "in_range": of_size == "",
        "pressure_drop_in_range": of_drop == "",
        "pressure_drop_model": paired,
        "warnings": np.array([merged[row] for row in rows], object),
    }
    if "efficiency" in tables:
        columns["efficiency"] = tables["efficiency"][model]
        columns["emission_mg_m3"] = 1e6 * tables["emission"][model]
    return columns


def _merged(of_cut_size: str, of_pressure_drop: str, of_operation: str = "") -> str:
    own = of_cut_size.split("; ")
    more = [f"pressure drop: {x}" for x in of_pressure_drop.split("; ") if x and x not in own]
    return "; ".join(filter(None, [*own, *more, of_operation]))


def _of_recommended(tables: Tables) -> dict[str, np.ndarray]:
    columns = {
        pattern.format(key): scale * values
        for name, pattern, scale in (
            ("d50_interval", "d50_{}_um", 1e6),
            ("pressure_drop_interval", "pressure_drop_{}_pa", 1),
            ("pressure_drop", "pressure_drop_{}_pa", 1),
            ("efficiency_interval", "efficiency_{}", 1),
            ("emission_interval", "emission_{}_mg_m3", 1e6),
            ("emitted_sizes", "emitted_{}_um", 1e6),
            ("moved", "{}_calibration_factor", 1),
        )
        for key, values in tables.get(name, {}).items()
    }
    del columns["pressure_drop_recommended_pa"]
    operation = tables["operation"]
    return columns | {
        "grade_slope": operation["grade_slope"],
        "fan_power_w": operation["fan_power"],
        "saltation_velocity_m_s": operation["saltation_velocity"],
    }


def figures(value: float, digits: int = 3) -> str:
    """A number to so many significant figures, without an exponent where it is of a usual size."""
    return f"{float(f'{value:.{digits}g}'):.10g}"


def percent(fraction: float) -> str:
    """An efficiency in per cent, with the decimals that tell it from 100 %."""
    decimals = int(np.clip(-np.log10(max(1 - fraction, 1e-9)), 2, 6)) if fraction <= 1 else 2
    return f"{100 * fraction:.{decimals}f}"


def sentences(tables: Tables, row: int) -> list[str]:
    """The recommended results of one row."""
    one = {name: {key: x[row] for key, x in table.items()} for name, table in tables.items()}

    def with_ends(name: str, text: Any, unit: str, ends: str = "90 % interval") -> str:
        low, high = map(text, one[f"{name}_interval"].values())
        return f"{text(one[name]['recommended'])} {unit} ({ends} {low} to {high} {unit})"

    def micro(value: float) -> str:
        return figures(1e6 * value)

    drops, operation = list(one["pressure_drop"].values()), one["operation"]
    spans = [np.fmin.reduce(drops), np.fmax.reduce(drops)]
    spanned = list(one["pressure_drop_interval"].values()) == spans
    ends = "the models span" if spanned else "90 % interval"
    lines = [
        f"Recommended cut size: {with_ends('d50', micro, 'µm')}",
        f"Pressure drop: {with_ends('pressure_drop', lambda x: figures(x, 4), 'Pa', ends)}",
        f"Fan power: {figures(operation['fan_power'])} W",
        f"Saltation velocity: {figures(operation['saltation_velocity'])} m/s at the inlet",
    ]
    if "efficiency" in one:
        lines.append(f"Efficiency by mass: {with_ends('efficiency', percent, '%')}")
        if np.isfinite(one["emission"]["recommended"]):
            lines.append(f"Emission: {with_ends('emission', micro, 'mg/m³')}")
        sizes = [f"{name} {micro(x)} µm" for name, x in one["emitted_sizes"].items() if x > 0]
        lines.append(f"Emitted dust by mass: {', '.join(sizes) or 'none'}")
    if "moved" in one:
        lines.append(
            f"Calibration multiplied the cut size by {one['moved']['d50']:.2f} and the pressure "
            f"drop by {one['moved']['pressure_drop']:.2f}"
        )
    return lines + [f"Warning: {text}" for text in operation["warnings"].split("; ") if text]
