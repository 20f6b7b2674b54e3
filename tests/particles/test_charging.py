import numpy as np
import pytest
from scipy import constants
from scipy.integrate import solve_ivp

from swirlbook.errors import InputError
from swirlbook.particles.charging import Charger


@pytest.mark.parametrize("diameter", [2e-7, 1e-6, 1e-5])
def test_diffusion_charge_is_the_integral_of_the_ion_flux(diameter):
    # Ions strike at the kinetic rate, less Boltzmann's factor of the charge already there.
    def rate(_, n):
        barrier = n * constants.e**2 / (2 * np.pi * constants.epsilon_0 * diameter)
        return np.pi * diameter**2 * 1e13 * 240 / 4 * np.exp(-barrier / (constants.k * 298))

    integrated = solve_ivp(rate, (0, 1), [0.0], rtol=1e-9, atol=1e-9).y[0, -1]
    assert Charger().charges(diameter, "diffusion") == pytest.approx(integrated, rel=1e-6, abs=0)


def test_a_saturated_conductor_repels_ions_at_its_pole():
    # There the applied field is tripled, and the sphere's own field just cancels it.
    charge = Charger(relative_permittivity=1e9).charges(2e-6, "field") * constants.e
    own_field = charge / (4 * np.pi * constants.epsilon_0 * 1e-12)
    assert own_field == pytest.approx(3 * 5e5, abs=1.0)


def test_bad_input_is_named():
    with pytest.raises(InputError, match="ion_speed"):
        Charger(ion_speed=0.0)
    with pytest.raises(InputError, match="mechanism"):
        Charger().charges(1e-6, "friction")


def test_a_dielectric_saturates_below_a_conductor_by_its_polarization():
    # The paper's permittivity is 30. A sphere's dipole adds 2 (ε − 1)/(ε + 2) to the pole's field.
    conductor = Charger(relative_permittivity=1e12).charges(2e-6, "field")
    expected = conductor * (1 + 2 * 29 / 32) / 3
    assert Charger().charges(2e-6, "field") == pytest.approx(expected, rel=1e-9, abs=0)


def test_no_particle_is_less_permittive_than_a_vacuum():
    Charger(relative_permittivity=1.0)
    with pytest.raises(InputError, match="at least 1"):
        Charger(relative_permittivity=0.99)
