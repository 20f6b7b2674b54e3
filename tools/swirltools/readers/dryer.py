"""A user's spray-dryer data: sorption runs, points in the chamber, and its cyclone."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from swirlbook.dryer import humid_air
from swirlbook.errors import InputError
from swirlbook.gas import STANDARD_PRESSURE
from swirltools.readers.tables.column import Column
from swirltools.readers.tables.table import Table, read_table

_WET_BASIS = ("wet basis", "wb", "w.b.")
_DRY_BASIS = ("dry basis", "db", "d.b.")
_MOISTURE = ("moisture", "moisture content", "equilibrium moisture content", "emc")
_SORPTION = (
    Column(
        "activity",
        "",
        required=True,
        aliases=("relative humidity", "rh", "erh", "water activity", "aw"),
        symbols=("aw", "rh"),
    ),
    Column("moisture", "", aliases=_MOISTURE, symbols=(*_DRY_BASIS, "X")),
    Column("wet_moisture", "", aliases=tuple(f"{a} {b}" for a in _MOISTURE for b in _WET_BASIS)),
    Column("temperature", "K", symbols=("T",), resembles=("t",)),
    Column("time", "s", aliases=("elapsed time",), symbols=("t",)),
)
_PROFILES = (
    Column("depth", "m", required=True, aliases=("z", "level"), symbols=("z",)),
    Column("radius", "m", required=True, aliases=("r", "radial position"), symbols=("r",)),
    Column(
        "temperature",
        "K",
        aliases=("dry bulb", "dry bulb temperature", "air temperature", "gas temperature"),
        symbols=("T",),
        resembles=("t",),
    ),
    Column(
        "humidity",
        "",
        aliases=("absolute humidity", "humidity ratio", "air humidity"),
        symbols=("Y", "H", "W"),
        resembles=("rh", "moisture", "dew", "y"),
    ),
    Column("wet_bulb", "K", aliases=("wet bulb temperature",)),
)


def read_sorption(path: str | Path, **options: Any) -> pd.DataFrame:
    """Read the run of a sorption balance, or the points of an isotherm.

    Parameters
    ----------
    path
        A table. A moisture marked as on a wet basis is converted.
    **options
        As for :func:`swirltools.readers.tables.table.read_table`.

    Returns
    -------
    pandas.DataFrame
        ``activity`` and ``moisture`` (kg per kg of solid), with ``temperature`` (K) and ``time``
        (s) if the file gives them.
    """
    table = _read(path, _SORPTION, options)
    _refuse(
        table,
        (table["activity"] < 0) | (table["activity"] > 1),
        "activity must lie in 0 to 1; name the unit % if it is one",
    )
    if "moisture" not in table:
        if "wet_moisture" not in table:
            raise InputError(f"{table.source}: no column for moisture")
        wet = table["wet_moisture"]
        _refuse(table, wet >= 1, "a moisture on a wet basis must be below 1, or 100 %")
        table.columns["moisture"] = wet / (1 - wet)
        table.headers["moisture"] = table.headers["wet_moisture"]
        warnings.warn(f"{table.source}: the moisture is converted to a dry basis", stacklevel=2)
    _refuse(table, table["moisture"] <= 0, "moisture must be positive")
    _refuse(table, table["temperature"] <= 0, "temperature must be above absolute zero")
    given = [name for name in ("activity", "moisture", "temperature", "time") if name in table]
    for name in given:
        _refuse(table, np.isnan(table[name]), f"{name} has no value")
    return pd.DataFrame({name: table[name] for name in given})


def read_profiles(
    path: str | Path, *, pressure: float = STANDARD_PRESSURE, **options: Any
) -> pd.DataFrame:
    """Read the temperatures and humidities that were measured at points in a chamber.

    Parameters
    ----------
    path
        A table.
    pressure
        Pa. Where a row has a ``wet_bulb`` in place of a humidity, the humidity is computed at it.
    **options
        As for :func:`swirltools.readers.tables.table.read_table`.

    Returns
    -------
    pandas.DataFrame
        ``depth`` from the roof and ``radius`` (m), ``temperature`` (K) and ``humidity`` (kg/kg).
        What was not measured is NaN.
    """
    table = _read(path, _PROFILES, options)
    if "%" in table.units.get("humidity", ""):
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
    _refuse(table, np.less(derived, 0), "the wet bulb is colder than it would be in dry air")
    columns = {name: table[name] for name in ("depth", "radius", "temperature")}
    return pd.DataFrame(columns | {"humidity": np.where(np.isnan(humidity), derived, humidity)})


def read_collector(path: str | Path, **options: Any) -> dict[str, Any]:
    """Read the cyclone behind a dryer, from a file of one row as ``swirlbook rate`` takes it.

    Parameters
    ----------
    path
        A table. Only the geometry and the numbers of units count; the dryer gives the rest.
    **options
        As for :func:`swirltools.readers.tables.table.read_table`.

    Returns
    -------
    dict
        ``cyclone``, ``units`` and ``series``, for :func:`swirlbook.train.collect_powder`.
    """
    from swirlbook.cyclone.geometry import DIMENSIONS, Cyclone
    from swirltools.readers.cyclones import read_cyclones

    # The reader wants a whole duty, which is then dropped.
    found = read_cyclones(
        path, defaults={"particle_density": 1e3, "inlet_velocity": 15.0}, **options
    )
    rows = found.columns
    if len(rows["error"]) != 1:
        raise InputError(f"{path} holds {len(rows['error'])} cyclones; give a file with one")
    if rows["error"][0]:
        raise InputError(rows["error"][0])
    for note in found.notes:
        used = "its own values are used" in note
        warnings.warn(
            f"{path}: the dryer sets the flow and the dust" if used else note, stacklevel=2
        )
    lengths: dict[str, Any] = {name: float(rows[name][0]) for name in DIMENSIONS}
    cyclone = Cyclone(**lengths)
    return {"cyclone": cyclone, "units": int(rows["parallel"][0]), "series": int(rows["series"][0])}


def _read(path: str | Path, columns: tuple[Column, ...], options: dict[str, Any]) -> Table:
    table = read_table(path, columns, **{"strict": True, **options})
    table.raise_problems()
    unread = [f"{table.source}: the column {name!r} is not read" for name in table.ignored]
    for note in (*table.notes, *unread):
        warnings.warn(note, stacklevel=3)
    return table


def _refuse(table: Table, bad: np.ndarray, message: str) -> None:
    if bad.any():
        raise InputError(table.at(int(np.argmax(bad)), message))
