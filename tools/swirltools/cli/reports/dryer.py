"""A solved dryer as ``swirlbook dryer`` prints it."""

import math
import warnings
from typing import TYPE_CHECKING, Any

import pandas as pd
import xarray as xr

from swirlbook.dryer import humid_air
from swirlbook.dryer.parcel_walls import WALLS
from swirlbook.dryer.probing import product_diameters
from swirlbook.errors import RangeWarning
from swirltools.cli import output

if TYPE_CHECKING:
    from swirlbook.train import Collection

_FORMAT_VERSION = 1
_LARGE_DEPOSIT = 25.0  # per cent of the solids

#: A result's key, description, value and unit, and the format in which a table shows it.
Row = tuple[str, str, Any, str, str]


def report(
    form: str,
    result: xr.Dataset,
    bag: "Collection | None",
    inputs: dict[str, Any],
    compared: pd.DataFrame | None,
) -> str:
    """The result as a table, CSV or JSON. A large deposit, or a cyclone out of range, warns."""
    rows = totals(result) + (_collected(bag) if bag else [])
    values = {key: value for key, _, value, _, _ in rows}
    shown = {key: _shown(value, spec) for key, _, value, _, spec in rows}
    if values["wall_deposit_percent"] > _LARGE_DEPOSIT:
        share = shown["wall_deposit_percent"]
        _warn(f"the wall deposit is large, {share} % of the feed; {_why(result)}")
    for text in _cyclone_warnings(bag) if bag else ():
        _warn(text)
    measured = measured_rows(compared) if compared is not None else []
    if form == "json":
        parts = {"inputs_si": inputs, "points": points(result), "measured": measured}
        return output.format_json({"format_version": _FORMAT_VERSION} | values | parts)
    if form == "csv":
        return output.format_csv(list(values), [list(values.values())])
    lines = [(words, shown[key], unit) for key, words, _, unit, _ in rows if words]
    text = _answer(shown, result.attrs["solids"]) + "\n"
    text += output.format_table(["result", "value", "unit"], lines)
    if measured:
        table = [list(point.values()) for point in measured]
        text += "\n" + output.format_table(list(measured[0]), table, digits=3)
    return text


def _warn(text: str) -> None:
    warnings.warn(text, RangeWarning, stacklevel=3)


def _why(result: xr.Dataset) -> str:
    stuck = result.final_temperature[result.fate.isin(WALLS)]
    if stuck.median() > max(float(result.outlet_temperature) - 10, 373.0):
        return "most of it is hot enough to be sticky, so cooler air would lower it"
    return "most of it arrives wet, so a finer spray or less feed would lower it"


def _shown(value: Any, spec: str) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not math.isfinite(value):
        return "-"
    rounded = float(format(value, spec)) + 0.0  # no exponents, and no "-0"
    return format(rounded, spec if spec.endswith("f") else ".10g")


def _answer(shown: dict[str, str], solids: float) -> str:
    lines = [
        "The air leaves at {outlet_temperature_degc} °C and {outlet_humidity_g_kg} g/kg, with "
        "{feed_rate_kg_h} kg/h of feed in droplets of {droplet_d50_um} µm."
    ]
    if solids == 0:
        lines.append("{wall_deposit_percent} % of the droplets reach a wall before they are gone.")
    elif shown["product_d50_um"] == "-":
        lines.append("No powder leaves; {wall_deposit_percent} % of the solids stay on the walls.")
    else:
        lines.append(
            "{yield_percent} % of the solids leave as a {product_d50_um} µm powder with "
            "{product_moisture_kg_kg} kg/kg of water; {wall_deposit_percent} % stay on the walls."
        )
    if "recovery_percent" in shown:
        lines.append(
            ("A cyclone" if shown["cyclone_units"] == "1" else "A set of {cyclone_units} cyclones")
            + " of {cyclone_body_diameter_mm} mm recovers {recovery_percent} % of the solids, and "
            "{stack_loss_percent} % go up the stack."
        )
    return "".join(line.format(**shown) + "\n" for line in lines)


def totals(result: xr.Dataset) -> list[Row]:
    """The dryer's overall results. Those without a description stay out of the table."""
    vapour, hot = humid_air.vapour_fraction(result.outlet_humidity), result.outlet_temperature
    relative = 100 * humid_air.relative_humidity(hot, vapour, result.attrs["pressure"])
    sizes = dict(zip((10, 50, 90), 1e6 * product_diameters(result, (10, 50, 90)), strict=True))
    share, ideal = 100 * result.fate_share, result.adiabatic_temperature - 273.15
    moisture, stay = result.product_moisture, result.product_residence_time
    rows: list[Row] = [
        ("outlet_temperature_k", "", hot, "K", ".0f"),
        ("outlet_temperature_degc", "outlet air temperature", hot - 273.15, "°C", ".0f"),
        ("adiabatic_temperature_degc", "  with no heat loss and all dry", ideal, "°C", ".0f"),
        (
            "outlet_humidity_g_kg",
            "outlet air humidity",
            1e3 * result.outlet_humidity,
            "g/kg",
            ".0f",
        ),
        ("outlet_relative_humidity_percent", "outlet relative humidity", relative, "%", ".2g"),
        ("feed_rate_kg_h", "feed rate", 3600 * result.attrs["feed_rate"], "kg/h", ".3g"),
        ("droplet_d50_um", "droplet D50, by mass", 1e6 * result.droplet_d50, "µm", ".2g"),
        ("product_moisture_kg_kg", "product moisture, dry basis", moisture, "kg/kg", ".2g"),
        *(
            (f"product_d{rank}_um", f"product D{rank}, by mass", size, "µm", ".2g")
            for rank, size in sizes.items()
        ),
        ("product_residence_time_s", "product residence time", stay, "s", ".2g"),
        ("air_residence_time_s", "air residence time", result.air_residence_time, "s", ".2g"),
        ("yield_percent", "feed that reaches the outlet", share.loc["outlet"], "%", ".0f"),
        (
            "wall_deposit_percent",
            "feed that sticks to the walls",
            100 * result.wall_deposit,
            "%",
            ".0f",
        ),
        *((f"{at}_deposit_percent", f"  to the {at}", share.loc[at], "%", ".0f") for at in WALLS),
        *(
            (f"{name}_kg_h", words, 3600 * result[name], "kg/h", spec)
            for name, words, spec in (
                ("evaporation", "water evaporated", ".3g"),
                ("wall_evaporation", "  from the deposit", ".2g"),
                ("wall_runoff", "water that drains from the walls", ".2g"),
            )
        ),
        ("wall_heat_loss_w", "heat lost through the walls", result.wall_heat_loss, "W", ".2g"),
        *(
            (
                f"{of}_imbalance_percent",
                f"{of} imbalance",
                100 * result[f"{of}_imbalance"],
                "%",
                ".1f",
            )
            for of in ("water", "energy")
        ),
    ]
    numbers = [(key, words, float(value), unit, spec) for key, words, value, unit, spec in rows]
    return [*numbers, ("steady", "the flow is steady", bool(result.attrs["steady"]), "", "")]


def _collected(bag: "Collection") -> list[Row]:
    from swirlbook.cyclone.geometry import DIMENSIONS

    rating, (low, high) = bag.rating, bag.recovery_interval
    cut, drop = (
        float(table["recommended"].iloc[0]) for table in (rating.d50, rating.pressure_drop)
    )
    speed, caught = (
        float(bag.conditions.inlet_velocity),
        bag.recovery / (bag.recovery + bag.stack_loss),
    )
    return [
        ("cyclone_units", "cyclones in parallel", bag.units, "", ".0f"),
        *(
            (
                f"cyclone_{name}_mm",
                f"  {name.replace('_', ' ')}",
                1e3 * float(getattr(bag.cyclone, name)),
                "mm",
                ".0f",
            )
            for name in DIMENSIONS
        ),
        ("cyclone_inlet_velocity_m_s", "  inlet velocity", speed, "m/s", ".2g"),
        ("cyclone_pressure_drop_pa", "  pressure drop", drop, "Pa", ".2g"),
        ("cyclone_d50_um", "  cut size", 1e6 * cut, "µm", ".2g"),
        ("cyclone_efficiency_percent", "  efficiency", 100 * caught, "%", ".1f"),
        ("emission_mg_m3", "emission", 1e6 * bag.emission, "mg/m³", ".2g"),
        ("stack_loss_percent", "solids up the stack", 100 * bag.stack_loss, "%", ".2g"),
        ("recovery_percent", "solids recovered", 100 * bag.recovery, "%", ".0f"),
        ("recovery_low_percent", "  with the cyclone at its 5 % bound", 100 * low, "%", ".0f"),
        ("recovery_high_percent", "  and at its 95 % bound", 100 * high, "%", ".0f"),
    ]


def _cyclone_warnings(bag: "Collection") -> list[str]:
    texts = {"the cyclone's model is extrapolated: it ": bag.rating.d50_warnings["recommended"]}
    if bag.rating.operation is not None:
        texts["in the cyclone, "] = bag.rating.operation["warnings"]
    return [start + text.iloc[0] for start, text in texts.items() if text.iloc[0]]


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
