"""The whole train: a spray dryer's exhaust and its powder, handed to gas cyclones."""

import contextlib
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from swirlbook.cyclone import Conditions, Cyclone, Design, Rating, design, rate
from swirlbook.cyclone.design import ImpossibleDutyError
from swirlbook.dryer import humid_air
from swirlbook.dryer.probing import chamber_of
from swirlbook.gas import Gas
from swirlbook.particles.size_distribution import Binned
from swirlbook.validation import require, require_positive

__all__ = ["Collection", "collect_powder"]

_CLASSES = 40
_EFFICIENCIES, _MOST_UNITS = (0.999, 0.995, 0.99, 0.98, 0.95, 0.9, 0.5), 8


@dataclass(frozen=True, kw_only=True)
class Collection:
    """What cyclones make of a dryer's exhaust. The four shares are of the feed's solids.

    Attributes
    ----------
    cyclone
        One unit.
    units
        How many stand in parallel.
    conditions
        How each is run.
    powder
        The sizes of the dry solids that enter, by mass.
    rating
        All units, by every model.
    recovery
        The share that reaches the bag.
    stack_loss
        The share that escapes the cyclones.
    wall_deposit
        The share that stays on the dryer's walls.
    airborne
        The share whose flight in the dryer had not ended.
    recovery_interval
        The recovery at both ends of the 90 % interval of the cyclones' efficiency.
    emission
        kg of powder per m³ of exhaust.
    """

    cyclone: Cyclone
    units: int
    conditions: Conditions
    powder: Binned
    rating: Rating
    recovery: float
    stack_loss: float
    wall_deposit: float
    airborne: float
    recovery_interval: tuple[float, float]
    emission: float


def collect_powder(
    result: xr.Dataset,
    cyclone: Cyclone | None = None,
    *,
    units: int | None = None,
    series: int = 1,
    efficiency: float | None = None,
    max_pressure_drop: float = 1500.0,
) -> Collection:
    """Send a solved dryer's exhaust through cyclones, rated by the recommended model.

    The duct loses no heat and no powder, and the powder neither dries further nor sticks.

    Parameters
    ----------
    result
        From ``simulate_dryer``, or read back from its netCDF file.
    cyclone
        One unit. Without it, ``cyclone.design`` finds one for `efficiency` and `max_pressure_drop`.
    efficiency
        The least share of the entering powder that a design must collect. By default it is the
        highest of 99.9, 99.5, 99, 98, 95, 90 and 50 % that up to eight units can reach.
    max_pressure_drop
        Of a design, Pa.
    units
        How many stand in parallel. By default one, or as many as a design needs.
    series
        How many of a given `cyclone` stand behind each other.

    Returns
    -------
    Collection

    Raises
    ------
    InputError
        If no powder leaves the dryer, or no design meets the limits.

    Examples
    --------
    >>> from swirlbook.dryer import simulate_dryer
    >>> bag = collect_powder(simulate_dryer(resolution="coarse"))
    >>> round(bag.recovery + bag.stack_loss + bag.wall_deposit + bag.airborne, 9)
    1.0
    """
    chamber_of(result)  # checks the format
    given, left = result.attrs, result.fate.values == "outlet"
    require(given["solids"] > 0, "a feed of pure water leaves no powder for a cyclone")
    require(left.any(), "no powder reaches the outlet; lower feed_rate, or spray finer")
    state = (
        float(result.outlet_temperature),
        humid_air.vapour_fraction(float(result.outlet_humidity)),
    )
    gas = Gas(
        density=humid_air.density(*state, given["pressure"]),
        viscosity=humid_air.viscosity(*state),
        temperature=state[0],
        pressure=given["pressure"],
    )
    flow = (given["air_flow"] + float(result.evaporation)) / gas.density
    parcels = result.isel(parcel=left)
    share, sizes = parcels.mass_share.values, parcels.final_diameter.values
    edges = np.geomspace(0.99 * sizes.min(), 1.01 * sizes.max(), _CLASSES + 1)
    powder = Binned(
        edges=edges, fractions=np.histogram(sizes, edges, weights=share)[0], basis="mass"
    )
    mass = share @ (given["solids"] + parcels.final_water.values)  # per kg of feed
    dust = {
        "particle_density": mass / _volume(parcels),
        "dust_load": given["feed_rate"] * mass / flow,
    }
    if cyclone is None:
        require(series == 1, "a design has one stage; give a cyclone to put several in series")
        duty = {"flow": flow, "feed": powder, "gas": gas, "max_pressure_drop": max_pressure_drop}
        chosen = _designed(efficiency, units=units, **duty, **dust)
        cyclone, units = chosen.cyclone, chosen.units
    units = 1 if units is None else units
    require_positive(units=units)
    require(np.size(cyclone.inlet_area) == 1, "give one cyclone, and their number as units")
    conditions = Conditions(inlet_velocity=flow / units / cyclone.inlet_area, gas=gas, **dust)
    rating = rate(cyclone, conditions, feed=powder, units=units, series=series)
    assert rating.efficiency is not None and rating.efficiency_interval is not None
    caught, entering = float(rating.efficiency["recommended"].iloc[0]), float(share.sum())
    low, high = entering * rating.efficiency_interval[["low", "high"]].iloc[0]
    return Collection(
        cyclone=cyclone,
        units=units,
        conditions=conditions,
        powder=powder,
        rating=rating,
        recovery=entering * caught,
        stack_loss=entering * (1 - caught),
        wall_deposit=float(result.wall_deposit),
        airborne=float(result.fate_share.sel(destination="airborne")),
        recovery_interval=(low, high),
        emission=dust["dust_load"] * (1 - caught),
    )


def _designed(efficiency: float | None, **duty: Any) -> Design:
    for aim in _EFFICIENCIES[:-1] if efficiency is None else ():
        with contextlib.suppress(ImpossibleDutyError):
            return design(efficiency=aim, max_units=max(_MOST_UNITS, duty["units"] or 1), **duty)
    return design(efficiency=_EFFICIENCIES[-1] if efficiency is None else efficiency, **duty)


def _volume(parcels: xr.Dataset) -> float:
    """The particles' volume, m³ per kg of feed. Each shrank by just the water that it lost."""
    kept = (parcels.final_diameter / parcels.droplet_diameter) ** 3
    lost = (1 - parcels.attrs["solids"] - parcels.final_water) / humid_air.WATER_DENSITY
    return float(lost.sum() / (1 - kept).sum() * (kept @ parcels.mass_share))
