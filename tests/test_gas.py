"""Gas properties against two other programs."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from fluids.atmosphere import ATMOSPHERE_1976
from numpy.testing import assert_allclose
from scipy import constants

from swirlbook import gas


def test_the_constants_are_the_standard_ones():
    ours = gas.GAS_CONSTANT, gas.STANDARD_PRESSURE, gas.GRAVITY, gas.ROOM_TEMPERATURE
    assert_allclose(ours, (constants.R, constants.atm, constants.g, constants.zero_Celsius + 20))


@pytest.mark.parametrize("altitude", [0.0, 11e3])
def test_air_is_that_of_the_standard_atmosphere(altitude):
    standard = ATMOSPHERE_1976(altitude)
    air = gas.air(standard.T, standard.P)
    assert_allclose((air.density, air.viscosity), (standard.rho, standard.mu), rtol=5e-5)


@pytest.mark.parametrize("state", [(200, 1e5), (293.15, 101325), (500, 5e5), (800, 1e5)])
def test_air_agrees_with_coolprop(state):
    air, given = gas.air(*state), ("T", state[0], "P", state[1], "Air")
    assert_allclose(air.density, PropsSI("D", *given), rtol=0.005)
    assert_allclose(air.viscosity, PropsSI("V", *given), rtol=0.035)


def test_the_mean_free_path_is_that_of_kinetic_theory():
    air = gas.air(350.0, 8e4)
    mean_speed = np.sqrt(8 * constants.R * 350.0 / (np.pi * 0.0289647))
    assert_allclose(air.viscosity, air.density * mean_speed * air.mean_free_path / 2, rtol=1e-9)


@pytest.mark.parametrize("name", gas.GASES[1:])
def test_a_named_gas_is_fitted_to_coolprop(name):
    fluid = "Water" if name == "steam" else name.title().replace("_", "")
    kelvin = np.linspace(400 if name == "steam" else 250, 625 if name == "methane" else 1000, 31)
    ours = gas.named_gas(name, kelvin)
    ideal = PropsSI("M", fluid) * constants.atm / (constants.R * kelvin)
    assert_allclose(ours.density, ideal, rtol=1e-4)
    error = ours.viscosity / PropsSI("V", "T", kelvin, "P", constants.atm, fluid) - 1
    assert abs(error).max() < (0.03 if name in ("helium", "hydrogen") else 0.01)
    assert abs(error.mean()) < 0.003  # a fit has no bias to speak of


@pytest.mark.parametrize(
    ("name", "fluid", "pressure"),
    [
        *(("steam", "Water", pressure) for pressure in (2e4, 101325, 1e6, 1e7)),
        ("CO2", "CO2", 5e6),
        *((name, name.title(), 1e6) for name in ("argon", "methane", "nitrogen", "oxygen")),
    ],
)
@pytest.mark.filterwarnings("ignore::swirlbook.errors.SlipWarning")
def test_a_vapour_is_refused_just_below_coolprops_dew_point(name, fluid, pressure):
    dew = PropsSI("T", "P", pressure, "Q", 1, fluid)
    assert gas.named_gas(name, dew, pressure).density > 0
    with pytest.raises(ValueError, match="condenses") as caught:
        gas.named_gas(name, [2 * dew, 0.98 * dew], pressure)
    advised = float(str(caught.value).split()[-2]) + 273.15
    assert gas.named_gas(name, advised, pressure).density > 0
