"""The thesis's equation 5.24 against the values that it prints, and the flow that we add."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import cumulative_trapezoid

from swirlbook.cyclone import Conditions, Cyclone, avci_karagoz, cut_size, secondary_flow
from swirlbook.cyclone.conditions import inlet_reynolds
from swirlbook.particles.motion import slip_correction

TABLE_8 = 0.305, [5, 10, 15, 20, 25], [6.0, 3.8, 2.9, 2.4, 2.1]
TABLE_10 = 0.0305, [13.4, 15.6, 17.7, 20.1, 22.3, 24.6], [1.42, 1.26, 1.14, 1.04, 0.95, 0.89]


def stairmand(diameter, velocity, density=1000.0):
    conditions = Conditions(inlet_velocity=velocity, particle_density=density)
    return Cyclone.from_family("stairmand_he", diameter), conditions


def test_the_defaults_give_table_8_within_3_percent():
    diameter, velocity, printed = TABLE_8
    assert_allclose(1e6 * cut_size.spiral_duct(*stairmand(diameter, velocity)), printed, rtol=0.03)


@pytest.mark.parametrize(
    ("table", "density", "digit"), [(TABLE_8, 1000, 0.1), (TABLE_10, 1050, 0.01)]
)
def test_the_matched_inputs_give_the_last_printed_digit_within_one(table, density, digit):
    diameter, velocity, printed = table
    case = stairmand(diameter, velocity, density)
    d50 = cut_size.spiral_duct(*case, friction_factor=0.184 * inlet_reynolds(*case) ** -0.2)
    assert_allclose(1e6 * d50, printed, rtol=0, atol=digit)


def test_slip_is_taken_at_the_cut_size_unless_given():
    case = stairmand(0.0305, 24.6)
    d50 = cut_size.spiral_duct(*case)
    slip = slip_correction(d50, case[1].gas.mean_free_path)
    assert_allclose(cut_size.spiral_duct(*case, slip_factor=slip), d50, rtol=1e-12)
    assert cut_size.spiral_duct(*case, slip_factor=1.0) > 1.05 * d50


def test_the_size_with_slip_is_found_from_free_molecules_to_the_continuum():
    sizes = np.geomspace(1e-10, 1e-3, 15)
    stokes = sizes * np.sqrt(slip_correction(sizes, 65e-9))
    assert_allclose(avci_karagoz.size_with_slip(stokes, 65e-9), sizes, rtol=1e-12)


def test_the_smooth_profile_conserves_mass_and_carries_the_whole_flow():
    cyclone, conditions = stairmand(0.305, 15.0)
    flow, top = 15.0 * cyclone.inlet_area, cyclone.outlet_length
    radius = np.linspace(1e-9, 0.305 / 2, 4001)
    inward, downward = secondary_flow.smooth_profile(cyclone, conditions, radius, top)
    rising = cumulative_trapezoid(-2 * np.pi * radius * downward, radius, initial=0)
    crossing = 2 * np.pi * radius * cyclone.core_height * inward
    assert_allclose(rising, crossing, atol=1e-6 * flow)
    assert_allclose(rising.max(), flow, rtol=1e-6)
