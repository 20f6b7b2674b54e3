"""A rating's results as the records of ``Rating.table``."""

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


def paired_pressure_model(cut_size_model: str) -> str:
    """The pressure model that goes with a cut-size model; both by their ids."""
    return _OWN_PRESSURE_MODEL.get(cut_size_model, DEFAULT_PRESSURE_MODEL)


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
    paired = paired_pressure_model(model)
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
