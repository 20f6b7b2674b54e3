"""The radial and axial flow that goes with the swirl."""

import numpy as np
import pytest

from swirlbook.cyclone import (
    Conditions,
    Cyclone,
    secondary_flow,
)

CYCLONE = Cyclone.from_family("stairmand_he", 0.2)
RUN = Conditions(inlet_velocity=15.0, particle_density=2000.0)


def test_the_smooth_profile_turns_at_the_stated_radius_and_stays_off_the_wall():
    depth = 1.5 * CYCLONE.outlet_length
    inward, downward = secondary_flow.smooth_profile(
        CYCLONE, RUN, np.array([0.1, 0.1 / 2**0.5]), depth
    )
    assert inward[0] == pytest.approx(0, abs=1e-9) and downward[1] == pytest.approx(0, abs=1e-9)
