"""Gas properties from temperature and pressure.

The three property functions are plain arithmetic without checks, so that compiled code can
share them. :func:`air`, :func:`named_gas` and :class:`Gas` check their inputs.
"""

from dataclasses import dataclass

import numpy as np

from swirlbook.errors import InputError
from swirlbook.validation import Values, require_choice, require_positive, warn_of_slip
from swirlbook.views import amount, card

GAS_CONSTANT = 8.314462618  # J/(mol K)
AIR_MOLAR_MASS = 0.0289647  # kg/mol
STANDARD_PRESSURE = 101325.0  # Pa
ROOM_TEMPERATURE = 293.15  # K
GRAVITY = 9.80665  # m/s²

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
#: The critical point, and the boiling point at 1 atm (for CO2 the triple point), in K and Pa.
_VAPOUR_LINE = {
    "argon": (150.69, 4.863e6, 87.30, STANDARD_PRESSURE),
    "carbon_dioxide": (304.13, 7.377e6, 216.59, 5.18e5),
    "helium": (5.195, 2.283e5, 4.224, STANDARD_PRESSURE),
    "hydrogen": (33.14, 1.296e6, 20.37, STANDARD_PRESSURE),
    "methane": (190.56, 4.599e6, 111.67, STANDARD_PRESSURE),
    "nitrogen": (126.19, 3.396e6, 77.36, STANDARD_PRESSURE),
    "oxygen": (154.58, 5.043e6, 90.19, STANDARD_PRESSURE),
    "steam": (647.10, 2.2064e7, 373.12, STANDARD_PRESSURE),
    "air": (132.53, 3.786e6, 81.72, STANDARD_PRESSURE),
}
_DEW_MARGIN = 0.99  # on the temperature, so that the line's own error refuses no saturated vapour
_FORMULAS = dict(
    zip(("ar", "co2", "he", "h2", "ch4", "n2", "o2", "h2o"), _CONSTANTS, strict=True), dry_air="air"
)
GASES = ("air", *_CONSTANTS)


def air_density(temperature: Values, pressure: Values) -> Values:
    """Density of dry air as an ideal gas, kg/m³, from K and Pa."""
    return pressure * AIR_MOLAR_MASS / (GAS_CONSTANT * temperature)


def air_viscosity(temperature: Values) -> Values:
    """Viscosity of dry air by Sutherland's law, Pa s, from K. Good to 3.5 % from 200 to 800 K."""
    return 1.458e-6 * temperature**1.5 / (temperature + 110.4)


def mean_free_path(viscosity: Values, density: Values, pressure: Values) -> Values:
    """Mean free path of the molecules, m: λ = μ √(π / (2 ρ p)), from Pa s, kg/m³ and Pa."""
    return viscosity * (1.5707963267948966 / (density * pressure)) ** 0.5


def _unlisted(value: Values) -> Values:
    return np.array(value, float) if isinstance(value, list | tuple) else value


@dataclass(frozen=True, kw_only=True)
class Gas:
    """A gas by its properties; each a float, an array or a labelled array.

    :func:`air` and :func:`named_gas` compute them from the temperature and the pressure.

    Parameters
    ----------
    density
        kg/m³.
    viscosity
        Dynamic, Pa s.
    temperature
        In K.
    pressure
        Absolute, Pa.

    Examples
    --------
    >>> print(f"{Gas(density=1.2, viscosity=1.8e-5).kinematic_viscosity:.1e}")
    1.5e-05
    """

    density: Values
    viscosity: Values
    temperature: Values = ROOM_TEMPERATURE
    pressure: Values = STANDARD_PRESSURE

    def __post_init__(self) -> None:
        require_positive(
            gas_density=self.density,
            gas_viscosity=self.viscosity,
            temperature=self.temperature,
            pressure=self.pressure,
        )
        for name, value in list(vars(self).items()):
            object.__setattr__(self, name, _unlisted(value))
        warn_of_slip("temperature", self.temperature, "K", below=(200, "°C"))
        warn_of_slip("pressure", self.pressure, "Pa", below=(2000, "bar, kPa or hPa"))
        if np.asarray(self.density).max(initial=0) < 500:  # the simulators pass liquids too
            warn_of_slip("viscosity", self.viscosity, "Pa s", above=(1e-3, "mPa s or µPa s"))

    def _rows(self) -> dict[str, str]:
        return {
            "temperature": amount(self.temperature, "K"),
            "pressure": amount(self.pressure, "kPa", 1e-3),
            "gas density": amount(self.density, "kg/m³"),
            "viscosity": amount(self.viscosity, "µPa s", 1e6),
        }

    def _repr_html_(self) -> str:
        return card("Gas", self._rows())

    @property
    def kinematic_viscosity(self) -> Values:
        """Viscosity over density, m²/s."""
        return self.viscosity / self.density

    @property
    def mean_free_path(self) -> Values:
        """Mean free path of the molecules, m."""
        return mean_free_path(self.viscosity, self.density, self.pressure)


def air(temperature: Values = ROOM_TEMPERATURE, pressure: Values = STANDARD_PRESSURE) -> Gas:
    """Dry air as an ideal gas, with Sutherland's viscosity.

    ρ = p M/(R T) for the molar mass M and the gas constant R, and μ = 1.458e-6 T^1.5/(T + 110.4).

    Parameters
    ----------
    temperature
        T, K.
    pressure
        p, absolute, Pa.

    Returns
    -------
    Gas
        Its density and viscosity, with T and p.

    Notes
    -----
    The viscosity is within 3.5 % of CoolProp's from 200 to 800 K.

    References
    ----------
    U.S. Standard Atmosphere (1976), as implemented in fluids.

    Examples
    --------
    >>> round(air().density, 3)
    1.204
    """
    require_positive(temperature=temperature, pressure=pressure)
    temperature, pressure = _unlisted(temperature), _unlisted(pressure)
    return Gas(
        density=air_density(temperature, pressure),
        viscosity=air_viscosity(temperature),
        temperature=temperature,
        pressure=pressure,
    )


def gas_id(name: str) -> str:
    """The entry of :data:`GASES` that a name or a chemical formula stands for."""
    key = "_".join(name.lower().replace("₂", "2").replace("₄", "4").replace("-", " ").split())
    key = _FORMULAS.get(key, key)
    require_choice("gas", key, GASES)
    return key


def condensation(name: str, temperature: Values, pressure: Values) -> dict[int, str]:
    """By its flat index, why each state (K, Pa) of one of the :data:`GASES` is not a gas.

    The vapour pressure follows Clausius and Clapeyron's line through two known points.
    """
    critical, top, boiling, low = _VAPOUR_LINE[key := gas_id(name)]
    kelvin, pascal = (np.ravel(x) for x in np.broadcast_arrays(temperature, pressure))
    way = np.log(top / np.minimum(pascal, top)) / np.log(top / low)
    dew = 1 / (1 / critical + way * (1 / boiling - 1 / critical))
    return {
        int(row): f"{key.replace('_', ' ')} condenses at {kelvin[row] - 273.15:.4g} °C and "
        f"{pascal[row] / 1e3:.5g} kPa; give a temperature above {dew[row] - 273.15:.0f} °C"
        for row in np.flatnonzero(kelvin < _DEW_MARGIN * dew)
    }


def named_gas(
    name: str, temperature: Values = ROOM_TEMPERATURE, pressure: Values = STANDARD_PRESSURE
) -> Gas:
    """One of the :data:`GASES`, ideal and with Sutherland's viscosity.

    ρ = p M/(R T) and μ = b T^1.5/(T + S), for the gas's molar mass M and fitted b and S.

    Parameters
    ----------
    name
        Such as ``"nitrogen"`` or ``"CO2"``.
    temperature
        T, K.
    pressure
        p, absolute, Pa.

    Returns
    -------
    Gas
        Its density and viscosity, with T and p.

    Notes
    -----
    The viscosity is within 1 % from 250 to 1,000 K, or 3 % for helium and hydrogen. A state
    in which the gas would condense is refused. Departure from the ideal gas is not considered.

    References
    ----------
    b and S are our fit to CoolProp, and the tests hold the dew points against it.

    Examples
    --------
    >>> round(named_gas("CO2").density, 2)
    1.83
    """
    if (key := gas_id(name)) == "air":
        return air(temperature, pressure)
    require_positive(temperature=temperature, pressure=pressure)
    temperature, pressure = _unlisted(temperature), _unlisted(pressure)
    if causes := condensation(key, temperature, pressure):
        raise InputError(next(iter(causes.values())))
    molar_mass, scale, sutherland = _CONSTANTS[key]
    return Gas(
        density=pressure * molar_mass / (GAS_CONSTANT * temperature),
        viscosity=scale * temperature**1.5 / (temperature + sutherland),
        temperature=temperature,
        pressure=pressure,
    )
