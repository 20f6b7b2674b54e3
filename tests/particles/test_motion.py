import fluids.drag
import numpy as np
import pandas as pd
import pytest
from scipy import constants
from scipy.integrate import solve_ivp

from swirlbook.particles import motion
from swirlbook.particles.eddies import eddy_lifetime, interaction_time


def test_slip_matches_the_tabulated_factors(shared_checks):
    table = pd.read_csv(shared_checks / "slip_correction.csv")
    computed = motion.slip_correction(table.diameter_um * 1e-6, 65.1e-9)
    np.testing.assert_allclose(computed, table.Cc_dimless, rtol=0.02, atol=0)


@pytest.mark.parametrize("reynolds", [0.01, 1.0, 30.0, 500.0, 3e4])
def test_drag_follows_the_standard_curve(reynolds):
    standard = fluids.drag.Clift(reynolds) * reynolds / 24
    assert motion.drag_factor(reynolds) == pytest.approx(standard, rel=0.05, abs=0)


@pytest.mark.parametrize("time_step", [1e-9, 1e-3, 1.0])
def test_exponential_step_matches_a_stiff_solver(time_step):
    relaxation, start, terminal = 1e-3, 5.0, -2.0
    reference = solve_ivp(
        lambda _, y: [y[1], (terminal - y[1]) / relaxation],
        (0, time_step),
        [0.0, start],
        method="Radau",
        rtol=1e-10,
        atol=1e-16,
    ).y[:, -1]
    fraction = motion.relaxed_fraction(time_step, relaxation)
    stepped = motion.exponential_step(start, terminal, relaxation, time_step, fraction)
    np.testing.assert_allclose(stepped, reference, rtol=1e-8, atol=0)


def test_a_fast_particle_leaves_its_eddy_after_one_eddy_length():
    relaxation, speed = 0.05, 40.0
    time = interaction_time(1.0, 10.0, relaxation, speed)
    fraction = motion.relaxed_fraction(time, relaxation)
    moved, _ = motion.exponential_step(speed, 0.0, relaxation, time, fraction)
    assert moved == pytest.approx(0.01643, abs=1e-5)
    assert interaction_time(1.0, 10.0, 1e-6, speed) == eddy_lifetime(1.0, 10.0)


# Seinfeld and Pandis (2006), table 9.3, seen second-hand.
@pytest.mark.parametrize(("micrometres", "slip"), [(0.01, 22.2), (0.05, 4.95), (1.0, 1.164)])
def test_slip_meets_single_tabulated_factors(micrometres, slip):
    computed = motion.slip_correction(micrometres * 1e-6, 65.1e-9)
    assert computed == pytest.approx(slip, rel=0.003, abs=0)


def test_schiller_and_naumanns_drag_hands_over_to_newtons_near_a_reynolds_number_of_1000():
    reynolds = np.array([100, 950, 1050, 1e5])
    coefficient = 24 / reynolds * motion.drag_factor(reynolds)
    assert coefficient[0] == pytest.approx(fluids.drag.Clift(100), rel=0.005, abs=0)
    assert 0.44 < coefficient[1] < 0.45
    np.testing.assert_allclose(coefficient[2:], 0.44)


def test_relaxation_gives_stokes_settling_and_einsteins_diffusion():
    relaxation = motion.relaxation_time(1e-6, 2000.0, 1.8e-5)
    settling = fluids.drag.v_terminal(1e-6, 2000.0, 1e-9, 1.8e-5, Method="Stokes")
    assert relaxation * constants.g == pytest.approx(settling, rel=1e-9, abs=0)
    mobility = relaxation / (2000.0 * np.pi / 6 * 1e-18)
    diffusivity = motion.brownian_diffusivity(1e-6, 300.0, 1.8e-5)
    assert diffusivity == pytest.approx(constants.k * 300.0 * mobility, rel=1e-9, abs=0)
