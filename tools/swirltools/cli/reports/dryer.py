"""A solved dryer as the rows that ``swirlbook dryer`` prints."""

from typing import Any

import pandas as pd
import xarray as xr

from swirlbook.dryer import humid_air
from swirlbook.dryer.probing import product_diameters


def totals(result: xr.Dataset) -> list[tuple[str, str, Any, str]]:
    """Each overall result's key, description, value and unit."""
    vapour = humid_air.vapour_fraction(result.outlet_humidity)
    pressure = result.attrs["pressure"]
    relative = humid_air.relative_humidity(result.outlet_temperature, vapour, pressure)
    sizes = dict(zip((10, 50, 90), 1e6 * product_diameters(result, (10, 50, 90)), strict=True))
    share = 100 * result.fate_share
    rows = [
        ("outlet_temperature_k", "outlet air temperature", result.outlet_temperature, "K"),
        ("outlet_humidity_g_kg", "outlet air humidity", 1e3 * result.outlet_humidity, "g/kg"),
        ("outlet_relative_humidity_percent", "outlet relative humidity", 100 * relative, "%"),
        ("product_moisture_kg_kg", "product moisture, dry basis", result.product_moisture, "kg/kg"),
        *(
            (f"product_d{rank}_um", f"product D{rank}, by mass", size, "µm")
            for rank, size in sizes.items()
        ),
        ("product_residence_time_s", "product residence time", result.product_residence_time, "s"),
        ("air_residence_time_s", "air residence time", result.air_residence_time, "s"),
        ("yield_percent", "feed that reaches the outlet", share.loc["outlet"], "%"),
        ("wall_deposit_percent", "feed that sticks to the walls", 100 * result.wall_deposit, "%"),
        *(
            (f"{wall}_deposit_percent", f"  to the {wall}", share.loc[wall], "%")
            for wall in ("roof", "cylinder", "cone", "atomizer")
        ),
        ("evaporation_kg_h", "water evaporated", 3600 * result.evaporation, "kg/h"),
        ("wall_heat_loss_w", "heat lost through the walls", result.wall_heat_loss, "W"),
        ("water_imbalance_percent", "water imbalance", 100 * result.water_imbalance, "%"),
        ("energy_imbalance_percent", "energy imbalance", 100 * result.energy_imbalance, "%"),
    ]
    numbers = [(key, words, float(value), unit) for key, words, value, unit in rows]
    return [*numbers, ("steady", "the flow is steady", bool(result.attrs["steady"]), "")]


def points(result: xr.Dataset) -> list[dict[str, float]]:
    """The six points of each level."""
    columns = {
        "radius_m": result.probe_r,
        "temperature_k": result.probe_temperature,
        "humidity_g_kg": 1e3 * result.probe_humidity,
        "axial_velocity_m_s": result.probe_axial_velocity,
    }
    columns = {"depth_m": result.level.broadcast_like(result.probe_r)} | columns
    return _records({name: values.values.ravel() for name, values in columns.items()})


def measured_rows(compared: pd.DataFrame) -> list[dict[str, float]]:
    """The user's points, with the model's values beside them."""
    return _records(
        {
            "depth_m": compared["depth"],
            "radius_m": compared["radius"],
            "measured_k": compared["temperature"],
            "model_k": compared["model_temperature"],
            "measured_g_kg": 1e3 * compared["humidity"],
            "model_g_kg": 1e3 * compared["model_humidity"],
        }
    )


def _records(columns: dict[str, Any]) -> list[dict[str, float]]:
    rows = zip(*columns.values(), strict=True)
    return [dict(zip(columns, map(float, row), strict=True)) for row in rows]
