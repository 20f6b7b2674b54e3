"""Common gases by name, as ideal gases with Sutherland's viscosity."""

from swirlbook.gas import GAS_CONSTANT, ROOM_TEMPERATURE, STANDARD_PRESSURE, Gas, air
from swirlbook.validation import Values, require_choice, require_positive

#: Molar mass (kg/mol), and b (Pa s/√K) and S (K) of μ = b T^1.5/(T + S). These are fitted to
#: CoolProp at one atmosphere from 250 to 1,000 K (methane to 625 K, steam from 400 K).
_CONSTANTS = {
    "argon": (0.039948, 2.046e-6, 168.3),
    "carbon_dioxide": (0.044010, 1.657e-6, 273.4),
    "helium": (0.0040026, 1.599e-6, 120.0),
    "hydrogen": (0.0020159, 0.7191e-6, 121.2),
    "methane": (0.016043, 1.023e-6, 177.4),
    "nitrogen": (0.028013, 1.466e-6, 128.2),
    "oxygen": (0.031999, 1.769e-6, 146.0),
    "steam": (0.018015, 2.545e-6, 1142.0),
}
_FORMULAS = dict(
    zip(("ar", "co2", "he", "h2", "ch4", "n2", "o2", "h2o"), _CONSTANTS, strict=True), dry_air="air"
)
GASES = ("air", *_CONSTANTS)


def gas_id(name: str) -> str:
    """The entry of :data:`GASES` that a name or a chemical formula stands for."""
    key = "_".join(name.lower().replace("₂", "2").replace("₄", "4").replace("-", " ").split())
    key = _FORMULAS.get(key, key)
    require_choice("gas", key, GASES)
    return key


def named_gas(
    name: str, temperature: Values = ROOM_TEMPERATURE, pressure: Values = STANDARD_PRESSURE
) -> Gas:
    """A gas at a temperature (K) and an absolute pressure (Pa).

    The viscosity is within 1 % from 250 to 1,000 K, or 3 % for helium and hydrogen. Neither
    condensation nor departure from the ideal gas is considered.

    >>> round(named_gas("CO2").density, 2)
    1.83
    """
    if (key := gas_id(name)) == "air":
        return air(temperature, pressure)
    require_positive(temperature=temperature, pressure=pressure)
    molar_mass, scale, sutherland = _CONSTANTS[key]
    return Gas(
        density=pressure * molar_mass / (GAS_CONSTANT * temperature),
        viscosity=scale * temperature**1.5 / (temperature + sutherland),
        temperature=temperature,
        pressure=pressure,
    )
