"""A droplet drying in air of constant temperature, humidity and speed."""

import math
import warnings

import numpy as np
import xarray as xr

from swirlbook.dryer import humid_air
from swirlbook.dryer.droplet_equations import (
    COLDEST,
    HOTTEST,
    Air,
    DropletModel,
    droplet_model,
)
from swirlbook.dryer.droplet_stepping import PATIENCE, VANISHED, integrate, integrate_batch
from swirlbook.dryer.material import DISODIUM_OCTABORATE, Material
from swirlbook.errors import ConvergenceError, RangeWarning
from swirlbook.gas import STANDARD_PRESSURE
from swirlbook.validation import (
    Values,
    require,
    require_non_negative,
    require_positive,
    warn_of_slip,
)

#: "Dry" means that this share of the free moisture, the water above equilibrium, is gone.
DRY = 0.99

_STALLED = "the droplet's equations could not be integrated; try another tolerance or more shells"


def dry_droplet(
    *,
    diameter: float,
    air_temperature: float,
    humidity: float,
    solids: float,
    temperature: float,
    air_speed: float = 0.0,
    pressure: float = STANDARD_PRESSURE,
    material: Material = DISODIUM_OCTABORATE,
    end_point: float | None = None,
    duration: float | None = None,
    times: Values | None = None,
    shells: int = 32,
    tolerance: float = 1e-5,
) -> xr.Dataset:
    """The history of one droplet: Ranz–Marshall transfer outside, diffusion inside.

    The droplet is a sphere of one temperature that shrinks by the volume of the water it loses.
    It passes the boiling point once its surface is dry; bubbles and crusts are not modelled.

    Parameters
    ----------
    diameter
        At the start, m.
    air_temperature
        In K.
    humidity
        kg of vapour per kg of dry air.
    solids
        Mass fraction of `material` at the start; 0 is pure water.
    temperature
        Of the droplet at the start, K.
    air_speed
        Past the droplet, m/s.
    pressure
        Pa.
    material
        The solid.
    end_point
        Stop when this share of the free moisture is gone. By default 0.99, and pure water is
        followed until it has vanished.
    duration
        Instead, stop after this time, s, or when pure water has vanished.
    times
        Instead, report at just these rising times, s.
    shells
        The number of radial intervals.
    tolerance
        The relative error allowed in a time step.

    Returns
    -------
    xarray.Dataset
        Along ``time``: ``diameter``, ``temperature``, ``mass``, mean ``moisture`` (kg per kg of
        solid; NaN for pure water), ``evaporation`` and ``heat`` received. With solids, also
        ``local_moisture`` and ``radius`` of each ``node``, and ``equilibrium_moisture``.

    References
    ----------
    Ranz and Marshall (1952), for the transfer of heat and vapour.

    Examples
    --------
    >>> history = dry_droplet(
    ...     diameter=50e-6, air_temperature=420, humidity=0.034, solids=0.3, temperature=323
    ... )
    >>> round(float(history.time[-1]), 1), round(float(history.diameter[-1]) * 1e6, 1)
    (0.7, 31.3)
    """
    given = (diameter, air_temperature, humidity, solids, temperature, air_speed, pressure)
    require(not any(map(np.ndim, given)), "dry_droplet takes one droplet; drying_time takes many")
    check_conditions(*given)
    model = droplet_model(material, solids, shells)
    air = Air(
        *map(float, (air_temperature, humid_air.vapour_fraction(humidity), pressure, air_speed))
    )
    mass = model.feed_density * math.pi / 6 * diameter**3
    ends = sum(end is not None for end in (end_point, duration, times))
    require(ends <= 1, "give only one of end_point, duration and times")
    fixed = times if duration is None else duration
    if fixed is None:
        stops = np.array([PATIENCE])
        floor = water_at_end_point(*air[:3], solids, material, end_point)
    else:
        require_non_negative(time=fixed)
        stops, floor = np.ravel(fixed).astype(float), VANISHED if solids == 0 else -1.0
        require(stops.size > 0 and np.all(np.diff(stops) > 0), "times must rise")
    rows = integrate(
        stops,
        times is None,
        float(floor),
        mass,
        float(temperature),
        air,
        model,
        _checked(tolerance),
    )
    if np.isnan(rows[-1, 0]):
        raise ConvergenceError(_STALLED)
    if fixed is None and rows[-1, 0] >= PATIENCE:
        message = (
            f"the droplet has not reached the end point after {PATIENCE:g} s, where its history "
            "stops: the air is saturated, or a dry skin seals it"
        )
        warnings.warn(message, RangeWarning, stacklevel=2)
    return _as_dataset(rows, mass, air, model, material)


def drying_time(
    *,
    diameter: Values,
    air_temperature: Values,
    humidity: Values,
    solids: float,
    temperature: Values,
    air_speed: Values = 0.0,
    pressure: Values = STANDARD_PRESSURE,
    material: Material = DISODIUM_OCTABORATE,
    end_point: Values | None = None,
    shells: int = 32,
    tolerance: float = 1e-4,
) -> Values:
    """The time that each of a batch of droplets needs to dry.

    The arguments are those of :func:`dry_droplet`. All but `solids` may be numpy or xarray
    arrays, which are broadcast together.

    Parameters
    ----------
    diameter
        At the start, m.
    air_temperature
        In K.
    humidity
        kg of vapour per kg of dry air.
    solids
        Mass fraction of `material` at the start; 0 is pure water.
    temperature
        Of the droplet at the start, K.
    air_speed
        Past the droplet, m/s.
    pressure
        Pa.
    end_point
        The share of the free moisture to remove.

    Returns
    -------
    Values
        The time, s; infinite beyond 1e6 s.

    References
    ----------
    Ranz and Marshall (1952), for the transfer of heat and vapour.

    Examples
    --------
    >>> air = {"air_temperature": 420, "humidity": 0.034}
    >>> drying_time(diameter=[50e-6, 100e-6], solids=0, temperature=323, **air).round(2)
    array([0.25, 0.99])
    """
    require(np.ndim(solids) == 0, "a batch of droplets shares one value of solids")
    model = droplet_model(material, solids, shells)

    def batch(*columns: Values) -> Values:
        size, hot, wet, start, speed, total, *end = np.broadcast_arrays(*columns)
        check_conditions(size, hot, wet, solids, start, speed, total)
        vapour = humid_air.vapour_fraction(wet)
        floor = water_at_end_point(hot, vapour, total, solids, material, *end)
        table = np.stack([size, start, floor, hot, vapour, total, speed], axis=-1).astype(float)
        found = integrate_batch(table.reshape(-1, 7), model, _checked(tolerance))
        if np.isnan(found).any():
            raise ConvergenceError(_STALLED)
        return found.reshape(size.shape)[()]

    given = (diameter, air_temperature, humidity, temperature, air_speed, pressure)
    return xr.apply_ufunc(batch, *given, *([] if end_point is None else [end_point]))


def water_at_end_point(
    air_temperature: Values,
    vapour: Values,
    pressure: Values,
    solids: float,
    material: Material,
    end_point: Values | None = None,
) -> Values:
    """Water per first mass of a droplet that has lost `end_point` of its free moisture."""
    if end_point is None:
        end_point = DRY if solids > 0 else 1.0
    require_positive(end_point=end_point)
    require(
        (end_point < 1) | ((end_point == 1) & (solids == 0)),
        "end_point is a share of the free moisture and must be below 1, which takes for ever",
        end_point=end_point,
    )
    bound = solids * equilibrium_moisture(air_temperature, vapour, pressure, material)
    require(bound < 1 - solids, "the feed is no wetter than in equilibrium with the air")
    return np.maximum(bound + (1 - end_point) * (1 - solids - bound), VANISHED)


def check_conditions(
    diameter: Values,
    air_temperature: Values,
    humidity: Values,
    solids: float,
    temperature: Values,
    air_speed: Values,
    pressure: Values,
) -> None:
    """Refuse a droplet or air that cannot exist, and warn outside the model's range."""
    require_positive(diameter=diameter, temperature=temperature)
    require_non_negative(solids=solids, air_speed=air_speed)
    require(solids < 1, "solids is a mass fraction and must be below 1", solids=solids)
    for name, value in {"air_temperature": air_temperature, "temperature": temperature}.items():
        require_positive(**{name: value})
        message = f"{name} must lie between {COLDEST:g} and {HOTTEST:g} K"
        require((value >= COLDEST) & (value <= HOTTEST), message, **{name: value})
    humid_air.require_unsaturated(air_temperature, humidity, pressure)
    require(
        humid_air.saturation_pressure(temperature) <= pressure * 1.001,
        "the feed is above the boiling point of water at this pressure and would flash",
        temperature=temperature,
        pressure=pressure,
    )
    low, high = humid_air.VALID_TEMPERATURES
    reynolds = air_speed * diameter * humid_air.density(air_temperature, 0.0, pressure)
    reynolds = reynolds / humid_air.viscosity(air_temperature, 0.0)
    for outside, message in (
        (
            (air_temperature < low) | (air_temperature > high),
            f"the properties of air are tested only from {low:g} to {high:g} K",
        ),
        (reynolds > 200, "Ranz and Marshall measured only up to a Reynolds number of 200"),
    ):
        if np.any(outside):
            warnings.warn(message, RangeWarning, stacklevel=3)
    check_size(diameter, pressure)


def check_size(diameter: Values, pressure: Values) -> None:
    """Warn of a droplet whose size, in m, is a slip or too small for air at this pressure."""
    warn_of_slip("diameter", diameter, "m", above=(0.02, "µm or mm"))
    if np.any(diameter * pressure < 0.2):
        warnings.warn(
            "the air is no continuum for a droplet this small", RangeWarning, stacklevel=4
        )


def _checked(tolerance: float) -> float:
    require_positive(tolerance=tolerance)
    require(1e-10 <= tolerance <= 0.1, "tolerance must lie between 1e-10 and 0.1")
    return float(tolerance)


def equilibrium_moisture(
    temperature: Values, vapour: Values, pressure: Values, material: Material
) -> Values:
    """Moisture, kg/kg, in air of a temperature (K), vapour fraction and pressure (Pa)."""
    saturation = humid_air.relative_humidity(temperature, vapour, pressure)
    return material.isotherm.moisture(np.clip(saturation, 0.0, 1.0), temperature)


def _as_dataset(
    rows: np.ndarray, mass: float, air: Air, model: DropletModel, material: Material
) -> xr.Dataset:
    time, water, diameter, evaporation, heat = rows[:, :5].T
    solids, local, temperature = model.solids, rows[:, 5:-1], rows[:, -1]
    if temperature.min() < humid_air.REFERENCE_TEMPERATURE:
        warnings.warn("the droplet cools below 0 °C; it is kept liquid", RangeWarning, stacklevel=3)
    fields: dict[str, tuple] = {
        "diameter": ("time", diameter, "m"),
        "temperature": ("time", temperature, "K"),
        "mass": ("time", mass * (solids + water), "kg"),
        "moisture": ("time", water / (solids or np.nan), "kg/kg"),
        "evaporation": ("time", evaporation, "kg/s"),
        "heat": ("time", heat, "W"),
    }
    if solids > 0:
        shell = model.weights * (1 / material.density + local / humid_air.WATER_DENSITY)
        faces = np.cbrt(np.cumsum(shell, axis=1) / shell.sum(axis=1, keepdims=True))
        radius = np.pad(0.5 * (faces[:, 1:] + faces[:, :-1]), ((0, 0), (1, 0)))
        radius[:, -1] = 1.0
        fields["local_moisture"] = (("time", "node"), local, "kg/kg")
        fields["radius"] = (("time", "node"), radius * diameter[:, None] / 2, "m")
        fields["equilibrium_moisture"] = ((), equilibrium_moisture(*air[:3], material), "kg/kg")
    return xr.Dataset(
        {name: (dims, data, {"units": unit}) for name, (dims, data, unit) in fields.items()},
        coords={"time": ("time", time, {"units": "s"})},
    )
