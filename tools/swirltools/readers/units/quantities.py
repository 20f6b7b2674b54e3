"""What the name of an option or column says about its quantity, and what values it can have."""

import re
from functools import lru_cache
from typing import NamedTuple


class Quantity(NamedTuple):
    """A kind of quantity, with limits in SI units that lie far outside any real equipment."""

    label: str
    lowest: float = 0.0
    highest: float = float("inf")
    floor_reason: str = ""


PRESSURE = Quantity("an absolute pressure", 150, 2e8)
PRESSURE_DROP = Quantity("a pressure drop", 0.01, 1e8)
DUST_LOAD = Quantity("a dust load", 0, 1000)
GAS_DENSITY = Quantity("a gas's density", 1e-4, 800)
DENSITY = Quantity("a solid or a liquid", 25, 3e4, ", as these exceed the gas density by far")
BY_MASS, BY_VOLUME = Quantity("a share by mass"), Quantity("a share by volume")
UNKNOWN = Quantity("")

# For each SI unit, the first pattern that is found in the name decides.
_BY_NAME = {
    "m": {
        "cut|d50|p80|median|particle|droplet": Quantity("a particle size", 1e-10, 0.1),
        "roughness": Quantity("a wall's roughness", 0, 0.1),
        "body": Quantity("a cyclone's diameter", 1e-3, 30),
        "^diameter$": Quantity("a diameter", 1e-10, 30),
        "inlet|outlet|flow|height|length": Quantity("a part of the equipment", 2e-5, 150),
        "depth|radius": Quantity("a place in the equipment", 0, 100),
    },
    "m/s": {"inlet": Quantity("an inlet velocity", 0.01, 700), "": Quantity("a speed", 0, 2000)},
    "m^3/s": {"": Quantity("a flow", 1e-10, 1e4)},
    "kg/s": {"": Quantity("a mass flow", 1e-10, 1e6)},
    "kg/m^3": {"load|concentration": DUST_LOAD, "gas|air": GAS_DENSITY, "density": DENSITY},
    "Pa*s": {
        "gas|air": Quantity("a gas's viscosity", 1e-6, 5e-4),
        "": Quantity("a viscosity", 1e-6, 1e3),
    },
    "K": {"temperature|bulb": Quantity("a temperature", 60, 4000)},
    "Pa": {"drop|loss|difference": PRESSURE_DROP, "^(gas_|air_|inlet_)?pressure$": PRESSURE},
    "": {"volume": BY_VOLUME, "mass|solids|moisture|humidity|efficiency": BY_MASS},
}


@lru_cache(maxsize=256)
def quantity_named(name: str, unit: str) -> Quantity:
    """The quantity that an option or column of this `name` holds in this SI `unit`."""
    patterns = _BY_NAME.get(unit, {}) if name else {}
    return next((kind for pattern, kind in patterns.items() if re.search(pattern, name)), UNKNOWN)
