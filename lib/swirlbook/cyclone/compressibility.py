"""Where a gas stops behaving as the incompressible fluid that every cyclone model assumes."""

import numpy as np

from swirlbook.cyclone.conditions import Conditions
from swirlbook.cyclone.geometry import Cyclone
from swirlbook.validation import Values

CHOKED = (
    "the gas cannot pass this fast: it would reach the speed of sound, or lose over half of its "
    "absolute pressure"
)

_HEAT_CAPACITY_RATIO = 1.4  # air's; the other gases' speeds of sound are within 10 % of this one's


def compressibility_flags(
    cyclone: Cyclone, conditions: Conditions, pressure_drop: Values
) -> dict[str, Values]:
    """Each warning, and where it applies, for the `pressure_drop` (Pa) of a unit or a series.

    The first two are the usual limits of incompressible flow. A nozzle chokes when it loses about
    half of the pressure, and from there on the flow is called impossible.
    """
    gas = conditions.gas
    fastest = conditions.inlet_velocity * np.maximum(1, cyclone.inlet_area / cyclone.outlet_area)
    mach = fastest / np.sqrt(_HEAT_CAPACITY_RATIO * gas.pressure / gas.density)
    share = pressure_drop / gas.pressure
    return {
        CHOKED: (mach >= 1) | (share > 0.5),
        "needs a pressure drop below 10 % of the absolute pressure": share > 0.1,
        "needs speeds below 0.3 of that of sound": mach > 0.3,
    }
