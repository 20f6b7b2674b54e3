"""A user's spray-dryer data: sorption runs, and temperatures and humidities in the chamber."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from swirlbook.dryer import humid_air
from swirlbook.errors import InputError
from swirlbook.gas import STANDARD_PRESSURE
from swirlbook.reading.table import Column, Table, read_table

_SORPTION = (
    Column(
        "activity", "", required=True, aliases=("relative humidity", "rh", "water activity", "aw")
    ),
    Column("moisture", "", required=True, aliases=("moisture content",)),
    Column("temperature", "K"),
    Column("time", "s"),
)
_PROFILES = (
    Column("depth", "m", required=True, aliases=("z", "level")),
    Column("radius", "m", required=True, aliases=("r",)),
    Column("temperature", "K", aliases=("dry bulb", "dry bulb temperature")),
    Column("humidity", "", aliases=("absolute humidity", "humidity ratio")),
    Column("wet_bulb", "K", aliases=("wet bulb temperature",)),
)


def read_sorption(path: str | Path, **options: Any) -> pd.DataFrame:
    """Read ``activity`` and dry-basis ``moisture``, with ``temperature`` and ``time`` if given.

    The result is in SI. `options` go to :func:`swirlbook.reading.table.read_table`.
    """
    table = _read(path, _SORPTION, options)
    _refuse(
        table,
        (table["activity"] < 0) | (table["activity"] > 1),
        "activity must lie in 0 to 1; name the unit % if it is one",
    )
    _refuse(table, table["moisture"] <= 0, "moisture must be positive")
    _refuse(table, table["temperature"] <= 0, "temperature must be above absolute zero")
    given = [column.name for column in _SORPTION if column.name in table]
    for name in given:
        _refuse(table, np.isnan(table[name]), f"{name} has no value")
    return pd.DataFrame({name: table[name] for name in given})


def read_profiles(
    path: str | Path, *, pressure: float = STANDARD_PRESSURE, **options: Any
) -> pd.DataFrame:
    """Read points measured in a chamber: ``depth``, ``radius``, ``temperature``, ``humidity``.

    Depth counts from the roof; the result is in SI. Where a row has a ``wet_bulb`` in place of a
    humidity, the humidity is computed at `pressure`. What was not measured is NaN. `options` go
    to :func:`swirlbook.reading.table.read_table`.
    """
    table = _read(path, _PROFILES, options)
    if "%" in table.headers.get("humidity", ""):
        raise InputError(f"{table.source}: humidity is vapour per dry air (g/kg), not relative (%)")
    dry, wet, humidity = table["temperature"], table["wet_bulb"], table["humidity"]
    _refuse(
        table, (table["depth"] < 0) | (table["radius"] < 0), "depth and radius cannot be negative"
    )
    _refuse(table, (dry < 200) | (wet < 200), "a temperature is below 200 K; is it in °C?")
    _refuse(table, np.isnan(dry) & np.isnan(humidity), "neither temperature nor humidity is given")
    _refuse(
        table,
        (humidity < 0) | (humidity > 1),
        "humidity must lie in 0 to 1 kg/kg; name the unit g/kg if it is that",
    )
    _refuse(table, wet > dry, "the wet bulb is warmer than the dry bulb")
    _refuse(table, humid_air.saturation_pressure(wet) >= pressure, "the wet bulb is boiling")
    derived = humid_air.humidity_from_wet_bulb(dry, wet, pressure)
    _refuse(table, derived < 0, "the wet bulb is colder than it would be in dry air")
    columns = {name: table[name] for name in ("depth", "radius", "temperature")}
    return pd.DataFrame(columns | {"humidity": np.where(np.isnan(humidity), derived, humidity)})


def _read(path: str | Path, columns: tuple[Column, ...], options: dict[str, Any]) -> Table:
    table = read_table(path, columns, **options)
    table.raise_problems()
    unread = [f"{table.source}: the column {name!r} is not read" for name in table.ignored]
    for note in (*table.notes, *unread):
        warnings.warn(note, stacklevel=3)
    return table


def _refuse(table: Table, bad: np.ndarray, message: str) -> None:
    if bad.any():
        raise InputError(table.at(int(np.argmax(bad)), message))
