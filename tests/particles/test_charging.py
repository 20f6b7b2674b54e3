import numpy as np
import pytest
from scipy import constants
from scipy.integrate import solve_ivp

from swirlbook.errors import InputError
from swirlbook.particles.charging import PAPER_CHARGER, Charger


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
    charge = (
        Charger(relative_permittivity=1e9, field_law="saturated").charges(2e-6, "field")
        * constants.e
    )
    own_field = charge / (4 * np.pi * constants.epsilon_0 * 1e-12)
    assert own_field == pytest.approx(3 * 5e5, abs=1.0)


@pytest.mark.parametrize("seconds", [0.1, 1.0, 30.0])
def test_field_charge_is_the_integral_of_the_ions_that_drift_onto_the_sphere(seconds):
    radius, cosines = 1e-6, np.linspace(-1, 1, 4001)

    def rate(_, n):
        # The inward field on a dielectric sphere, less that of its charge; ions follow it in.
        own = n * constants.e / (4 * np.pi * constants.epsilon_0 * radius**2)
        inwards = np.maximum(3e5 * (1 + 2 * 1.5 / 4.5) * cosines - own, 0)
        return 1e12 * 1.5e-4 * 2 * np.pi * radius**2 * np.trapezoid(inwards, cosines)

    integrated = solve_ivp(rate, (0, seconds), [0.0], rtol=1e-8, atol=1e-8).y[0, -1]
    charger = Charger(
        ion_concentration=1e12, residence_time=seconds, field=3e5, relative_permittivity=2.5
    )
    assert charger.charges(2 * radius, "field") == pytest.approx(integrated, rel=1e-4, abs=0)


def test_the_papers_law_is_the_limit_of_a_long_stay_and_no_field_gives_no_field_charge():
    long_stay = Charger(residence_time=1e6).charges(2e-6, "field")
    assert PAPER_CHARGER.charges(2e-6, "field") == pytest.approx(long_stay, rel=1e-6, abs=0)
    assert Charger(field=0.0).charges(2e-6) == Charger().charges(2e-6, "diffusion")


def test_bad_input_is_named():
    with pytest.raises(InputError, match="field_law"):
        Charger(field_law="white")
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
