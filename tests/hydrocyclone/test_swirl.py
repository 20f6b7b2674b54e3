"""Rietema's swirl profile."""

import numpy as np
import pytest

from swirlbook.hydrocyclone import (
    swirl,
)


def test_the_printed_swirl_is_the_stable_one_with_a_wide_core():
    profile, radii = {"radial_reynolds": 3.0, "air_core_ratio": 0.4}, np.linspace(0.4, 1, 7)
    printed = swirl.circulation_as_printed(radii, **profile)
    assert printed == pytest.approx(swirl.circulation(radii, **profile), rel=1e-9)
