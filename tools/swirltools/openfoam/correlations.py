"""What the correlations say of a device that is simulated."""

from typing import Any

import numpy as np

from swirlbook import hydrocyclone
from swirlbook.cyclone import Conditions, Cyclone, list_models
from swirlbook.errors import InputError


def correlations(device: Any, conditions: Any, flow: float | None) -> list[dict[str, Any]]:
    """A record for each model: its id and title, cut size, pressure drop and whether in range."""
    if isinstance(device, Cyclone):
        return _gas_cyclone(device, conditions)
    rows = []
    for name, model in hydrocyclone.MODELS.items():
        try:
            found = hydrocyclone.rate(device, conditions, flow=flow, model=name)
        except InputError:  # a correlation may have no answer where the simulation has one
            rows.append(_row(name, model.label, False))
        else:
            values = {"d50_um": 1e6 * found.cut_size, "pressure_drop_pa": found.pressure_drop}
            rows.append(_row(name, model.label, not found.flags, **values))
    return rows


def _gas_cyclone(cyclone: Cyclone, conditions: Conditions) -> list[dict[str, Any]]:
    rows = []
    for kind, key, unit in [("cut_size", "d50_um", 1e-6), ("pressure_drop", "pressure_drop_pa", 1)]:
        for model in list_models(kind):
            found = model.predict(cyclone, conditions)
            value = np.asarray(found.value).item() / unit
            rows.append(_row(model.id, model.name, not found.flags, **{key: value}))
    return rows


def _row(model: str, title: str, in_range: bool, **values: float) -> dict[str, Any]:
    known = {name: value for name, value in values.items() if value > 0}
    empty = {"model": model, "title": title, "d50_um": None, "pressure_drop_pa": None}
    return empty | known | {"in_range": in_range}
