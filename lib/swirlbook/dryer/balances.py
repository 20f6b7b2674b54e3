"""Water and energy over the whole dryer."""

from typing import NamedTuple

import numpy as np
import xarray as xr
from scipy.optimize import brentq

from swirlbook.dryer import humid_air
from swirlbook.dryer.material import DISODIUM_OCTABORATE, Material
from swirlbook.errors import InputError
from swirlbook.flow.solution import Solution
from swirlbook.gas import STANDARD_PRESSURE
from swirlbook.validation import Values, require, require_positive


class Outlet(NamedTuple):
    """Air at the outlet, K and kg/kg, and the product's moisture in equilibrium with it."""

    temperature: float
    humidity: float
    moisture: float


def feed_enthalpy(water: Values, temperature: Values, solids: float, material: Material) -> Values:
    """Enthalpy, J per kg of feed, of its solid with `water` kg left, at a temperature (K)."""
    solid = solids * material.heat_capacity * (temperature - humid_air.REFERENCE_TEMPERATURE)
    return solid + water * humid_air.liquid_enthalpy(temperature)


def adiabatic_outlet(
    *,
    air_flow: float,
    air_temperature: float,
    humidity: float,
    feed_rate: float,
    feed_temperature: float,
    solids: float,
    pressure: float = STANDARD_PRESSURE,
    material: Material = DISODIUM_OCTABORATE,
) -> Outlet:
    """The outlet of a dryer that loses no heat and dries its product to equilibrium.

    The arguments are those of ``simulate_dryer``.

    Raises
    ------
    InputError
        If the air would be saturated before it had taken up the feed's free water.

    Examples
    --------
    >>> outlet = adiabatic_outlet(
    ...     air_flow=80 / 3600, air_temperature=483, humidity=0.01,
    ...     feed_rate=2.8 / 3600, feed_temperature=323, solids=0.3,
    ... )
    >>> round(outlet.temperature), round(outlet.humidity, 3)
    (421, 0.035)
    """
    require_positive(air_flow=air_flow, feed_rate=feed_rate, feed_temperature=feed_temperature)
    require(0 <= solids < 1, "solids is a mass fraction and must be below 1", solids=solids)
    humid_air.require_unsaturated(air_temperature, humidity, pressure)
    dry_air, inlet = air_flow / (1 + humidity), humid_air.vapour_fraction(humidity)
    supplied = air_flow * humid_air.enthalpy(air_temperature, inlet)
    supplied += feed_rate * feed_enthalpy(1 - solids, feed_temperature, solids, material)

    def leaving(water: float) -> tuple[Outlet, float]:
        """The outlet and its relative humidity, if the product keeps this water per kg of feed."""
        wet = humidity + feed_rate * (1 - solids - water) / dry_air

        def surplus(temperature: float) -> float:
            air = dry_air * (1 + wet) * humid_air.enthalpy(temperature, wet / (1 + wet))
            return supplied - air - feed_rate * feed_enthalpy(water, temperature, solids, material)

        temperature = brentq(surplus, 150, 2000) if surplus(150) > 0 else 150.0
        activity = humid_air.relative_humidity(temperature, wet / (1 + wet), pressure)
        moisture = material.isotherm.moisture(min(activity, 1 - 1e-9), temperature)
        return Outlet(temperature, wet, float(moisture)), activity

    def excess(water: float) -> float:
        return min(solids * leaving(water)[0].moisture, 1 - solids) - water

    outlet, activity = leaving(brentq(excess, 0.0, 1 - solids))
    if activity >= 1:
        raise InputError(
            f"the feed would saturate the air: {air_flow * 3600:.4g} kg/h of air at "
            f"{air_temperature:.4g} K cannot dry {feed_rate * 3600:.4g} kg/h of feed; "
            "lower feed_rate, or raise air_flow or air_temperature"
        )
    return outlet


def overall_balances(
    gas: Solution,
    parcels: xr.Dataset,
    *,
    feed_rate: float,
    feed_temperature: float,
    solids: float,
    material: Material,
) -> dict[str, float]:
    """What crosses the dryer's boundary, and how far in and out are from equal.

    The gas's part comes from the fluxes through inlet, outlet and walls, and the spray's from
    the states in which parcels come to rest. Neither uses the sources that couple them. The
    imbalances are shares of the feed's water and of the heat that the air gives up.
    """
    share, landed = parcels.mass_share.values, parcels.final_water.values
    last = "rested" if "rested_water" in parcels else "final"
    water, temperature = parcels[f"{last}_water"].values, parcels[f"{last}_temperature"].values
    evaporation = feed_rate * (1 - solids - float(water @ share))
    product = feed_enthalpy(water, temperature, solids, material)
    feed = feed_enthalpy(1 - solids, feed_temperature, solids, material)
    through = gas.outflow("enthalpy", "inlet") + gas.outflow("enthalpy", "outlet")
    wall_loss = gas.outflow("enthalpy") - through
    surplus = gas.outflow("enthalpy") + feed_rate * (float(product @ share) - feed)
    duty = abs(evaporation) * humid_air.latent_heat(feed_temperature) + abs(wall_loss)
    vapour = gas.outflow("vapour", "outlet") / gas.outflow("mass", "outlet")
    return {
        "outlet_temperature": gas.mixed_temperature("outlet"),
        "outlet_humidity": humid_air.humidity_ratio(vapour),
        "evaporation": evaporation,
        "wall_evaporation": feed_rate * float((landed - water) @ share),
        "wall_runoff": feed_rate
        * float(np.sum(np.asarray(parcels.get("runoff_water", 0)) * share)),
        "wall_heat_loss": wall_loss,
        "water_imbalance": (gas.outflow("vapour") - evaporation) / (feed_rate * (1 - solids)),
        "energy_imbalance": surplus / duty,
    }
