"""Water, its vapour and humid air, as a mixture of ideal gases, from 250 to 525 K.

The properties are plain arithmetic without checks: compiled code calls them on floats, and
Python on floats or arrays. Temperatures are in K and pressures in Pa. `vapour` is the mass
fraction of vapour in the humid air; `humidity` is vapour per dry air, kg/kg. Enthalpies are zero
for dry air and liquid water at 273.15 K. Below that temperature water stays liquid.
"""

import numpy as np

from swirlbook.compiled import compilable
from swirlbook.gas import (
    AIR_MOLAR_MASS,
    GAS_CONSTANT,
    STANDARD_PRESSURE,
    air_density,
    air_viscosity,
)
from swirlbook.validation import Values, require, require_non_negative, require_positive

WATER_MOLAR_MASS = 0.018015268  # kg/mol
WATER_DENSITY = 997.05  # kg/m³ at 298 K, used at all temperatures
WATER_HEAT_CAPACITY = 4186.0  # J/(kg K)
REFERENCE_TEMPERATURE = 273.15  # K
REFERENCE_LATENT_HEAT = 2.5009e6  # J/kg
CRITICAL_TEMPERATURE = 647.096  # K

#: The temperatures, K, between which the properties are tested against CoolProp.
VALID_TEMPERATURES = (250.0, 525.0)

_MASS_RATIO = WATER_MOLAR_MASS / AIR_MOLAR_MASS
_ROOT_MASS_RATIO = _MASS_RATIO**0.5
_air_density = compilable(air_density)
_air_viscosity = compilable(air_viscosity)


@compilable
def vapour_fraction(humidity: Values) -> Values:
    """Vapour per humid air, kg/kg, from vapour per dry air."""
    return humidity / (1.0 + humidity)


@compilable
def humidity_ratio(vapour: Values) -> Values:
    """Vapour per dry air, kg/kg, from vapour per humid air."""
    return vapour / (1.0 - vapour)


@compilable
def mole_fraction(vapour: Values) -> Values:
    """The vapour's share of the pressure, from its share of the mass."""
    return vapour / (vapour + _MASS_RATIO * (1.0 - vapour))


@compilable
def mass_fraction(moles: Values) -> Values:
    """The vapour's share of the mass, from its share of the pressure."""
    return _MASS_RATIO * moles / (1.0 - moles + _MASS_RATIO * moles)


@compilable
def saturation_pressure(temperature: Values) -> Values:
    """Vapour pressure of liquid water.

    ln(p/pc) = (Tc/T) Σ aᵢ τ^nᵢ in six terms, where τ = 1 − T/Tc, and Tc and pc are critical.

    Parameters
    ----------
    temperature
        T, K. Above the critical temperature the result is the critical pressure.

    Returns
    -------
    Values
        p, Pa.

    References
    ----------
    Wagner and Pruss's equation, as recalled, and tested on CoolProp.

    Examples
    --------
    >>> round(float(saturation_pressure(373.124)))
    101324
    """
    tau = np.maximum(1.0 - temperature / CRITICAL_TEMPERATURE, 0.0)
    root, cube = np.sqrt(tau), tau * tau * tau
    high = -11.7866497 + 22.6807411 * root - 15.9618719 * tau + 1.80122502 * cube * tau * root
    series = tau * (-7.85951783 + 1.84408259 * root) + cube * high
    return 22.064e6 * np.exp(series * CRITICAL_TEMPERATURE / temperature)


@compilable
def relative_humidity(temperature: Values, vapour: Values, pressure: Values) -> Values:
    """Partial pressure of the vapour over the saturation pressure."""
    return mole_fraction(vapour) * pressure / saturation_pressure(temperature)


def unsaturated(temperature: Values, vapour: Values, pressure: Values) -> Values:
    """The vapour fraction, held between none and what air at this temperature can carry."""
    saturated = np.minimum(saturation_pressure(temperature) / pressure, 0.99)
    return np.clip(vapour, 0.0, mass_fraction(saturated))


@compilable
def density(temperature: Values, vapour: Values, pressure: Values) -> Values:
    """Density of humid air, kg/m³."""
    return _air_density(temperature, pressure) / (1.0 + vapour * (1.0 / _MASS_RATIO - 1.0))


@compilable
def vapour_heat_capacity(temperature: Values) -> Values:
    """Heat capacity of the vapour as an ideal gas, J/(kg K)."""
    celsius = temperature - REFERENCE_TEMPERATURE
    return 1859.0 + celsius * (0.22 + 9.0e-4 * celsius)


@compilable
def heat_capacity(temperature: Values, vapour: Values) -> Values:
    """Heat capacity at constant pressure, J/K per kg of humid air."""
    celsius = temperature - REFERENCE_TEMPERATURE
    dry = 1005.7 + celsius * (0.012 + 4.1e-4 * celsius)
    return (1.0 - vapour) * dry + vapour * vapour_heat_capacity(temperature)


@compilable
def vapour_enthalpy(temperature: Values) -> Values:
    """Enthalpy of the vapour, latent heat included, J/kg."""
    celsius = temperature - REFERENCE_TEMPERATURE
    return REFERENCE_LATENT_HEAT + celsius * (1859.0 + celsius * (0.11 + 3.0e-4 * celsius))


@compilable
def liquid_enthalpy(temperature: Values) -> Values:
    """Enthalpy of liquid water, J/kg."""
    return WATER_HEAT_CAPACITY * (temperature - REFERENCE_TEMPERATURE)


@compilable
def latent_heat(temperature: Values) -> Values:
    """Heat that turns liquid water into dilute vapour, J/kg."""
    return vapour_enthalpy(temperature) - liquid_enthalpy(temperature)


@compilable
def enthalpy(temperature: Values, vapour: Values) -> Values:
    """Enthalpy, latent heat included, J per kg of humid air."""
    celsius = temperature - REFERENCE_TEMPERATURE
    dry = celsius * (1005.7 + celsius * (0.006 + 4.1e-4 / 3.0 * celsius))
    return (1.0 - vapour) * dry + vapour * vapour_enthalpy(temperature)


@compilable
def temperature_from_enthalpy(specific_enthalpy: Values, vapour: Values) -> Values:
    """The temperature, K, at which humid air has this :func:`enthalpy`."""
    sensible = specific_enthalpy - vapour * REFERENCE_LATENT_HEAT
    temperature = REFERENCE_TEMPERATURE + sensible / heat_capacity(350.0, vapour)
    for _ in range(3):  # Newton; the heat capacity varies so little that this is exact
        excess = enthalpy(temperature, vapour) - specific_enthalpy
        temperature = temperature - excess / heat_capacity(temperature, vapour)
    return temperature


@compilable
def _mixed(of_air: Values, of_vapour: Values, vapour: Values) -> Values:
    # Herning and Zipperer's rule: mole fractions weighted by the root of the molar mass.
    share = vapour / (vapour + _ROOT_MASS_RATIO * (1.0 - vapour))
    return of_air + share * (of_vapour - of_air)


@compilable
def viscosity(temperature: Values, vapour: Values) -> Values:
    """Viscosity of humid air, Pa s."""
    return _mixed(_air_viscosity(temperature), 3.9e-8 * temperature - 2.1e-6, vapour)


@compilable
def conductivity(temperature: Values, vapour: Values) -> Values:
    """Thermal conductivity of humid air, W/(m K)."""
    of_air = 2.46e-3 * temperature * np.sqrt(temperature) / (temperature + 185.0)
    of_vapour = temperature * (4.5e-5 + 5.5e-8 * temperature)
    return _mixed(of_air, of_vapour, vapour)


@compilable
def vapour_diffusivity(temperature: Values, pressure: Values) -> Values:
    """Diffusivity of water vapour in air.

    At 1 atm, D = 1.87e-10 T^2.072 up to 450 K and 2.75e-9 T^1.632 above. It goes as 1/p.

    Parameters
    ----------
    temperature
        T, K.
    pressure
        p, Pa.

    Returns
    -------
    Values
        D, m²/s.

    References
    ----------
    Marrero and Mason's fit, as recalled.

    Examples
    --------
    >>> print(f"{vapour_diffusivity(298.15, 101325.0):.2g}")
    2.5e-05
    """
    log = np.log(temperature)
    lower = np.minimum(np.log(1.87e-10) + 2.072 * log, np.log(2.75e-9) + 1.632 * log)
    return np.exp(lower) * STANDARD_PRESSURE / pressure  # the branches cross at 450 K


@compilable
def molar_density(temperature: Values, pressure: Values) -> Values:
    """Moles of gas per volume, mol/m³."""
    return pressure / (GAS_CONSTANT * temperature)


def require_unsaturated(temperature: Values, humidity: Values, pressure: Values) -> None:
    """Require air that can exist: a positive state that holds no more vapour than it can."""
    require_positive(air_temperature=temperature, pressure=pressure)
    require_non_negative(humidity=humidity)
    saturation = relative_humidity(temperature, vapour_fraction(humidity), pressure)
    require(
        saturation <= 1.0 + 1e-9,
        "the humidity (kg/kg) is more than air at this temperature (K) can hold",
        humidity=humidity,
        air_temperature=temperature,
    )


def wet_bulb_temperature(
    temperature: Values, humidity: Values, pressure: Values = STANDARD_PRESSURE
) -> Values:
    """The thermodynamic wet-bulb temperature, at which adding water saturates the air.

    It solves h(T, H) + (H* − H) h_liquid(T*) = h(T*, H*) for the enthalpies h per kg of dry air,
    where H* saturates at T*.

    Parameters
    ----------
    temperature
        T, K.
    humidity
        H, kg of vapour per kg of dry air.
    pressure
        Pa.

    Returns
    -------
    Values
        T*, K. It stays below the boiling point however hot the air is.

    Examples
    --------
    >>> round(float(wet_bulb_temperature(483.15, 0.010)) - 273.15, 1)
    48.6
    """
    require_unsaturated(temperature, humidity, pressure)
    high = temperature + 0.0 * humidity + 0.0 * pressure
    low = 0.5 * np.minimum(high, 300.0)
    for _ in range(50):
        middle = 0.5 * (low + high)
        boils = saturation_pressure(middle) >= pressure
        too_warm = boils | (_psychrometer(temperature, middle, pressure) > humidity)
        low, high = low + (middle - low) * ~too_warm, high + (middle - high) * too_warm
    return 0.5 * (low + high)


def humidity_from_wet_bulb(
    temperature: Values, wet_bulb: Values, pressure: Values = STANDARD_PRESSURE
) -> Values:
    """Humidity, kg/kg, from the dry and wet bulbs, K: what a psychrometric chart gives.

    A reading that no air can give is refused. A missing one, NaN, gives NaN.

    >>> round(float(humidity_from_wet_bulb(303.15, 293.15)), 4)
    0.0105
    """
    humidity = _psychrometer(temperature, wet_bulb, pressure)
    for impossible, cause in (
        (saturation_pressure(wet_bulb) >= pressure, "is boiling"),
        (wet_bulb > temperature, "is warmer than the dry bulb"),
        (humidity < -1e-9, "is colder than it would be in dry air"),
    ):
        message = f"the wet bulb (K) {cause}"
        require(np.logical_not(impossible), message, wet_bulb=wet_bulb, temperature=temperature)
    return np.maximum(humidity, 0.0)


def _psychrometer(temperature: Values, wet_bulb: Values, pressure: Values) -> Values:
    share = saturation_pressure(wet_bulb) / pressure
    saturated = _MASS_RATIO * share / (1.0 - share)
    cooling = enthalpy(temperature, 0.0) - enthalpy(wet_bulb, 0.0)
    return (saturated * latent_heat(wet_bulb) - cooling) / (
        vapour_enthalpy(temperature) - liquid_enthalpy(wet_bulb)
    )
