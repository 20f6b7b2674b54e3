import fluids.drag
import numpy as np
import pandas as pd
import pytest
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
