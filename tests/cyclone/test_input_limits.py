"""Impossible inputs are refused, and doubtful ones flagged, exactly at their stated limits."""

import warnings
from dataclasses import replace

import pandas as pd
import pytest
from scipy import optimize

from swirlbook.cyclone import (
    Conditions,
    Cyclone,
    avci_karagoz,
    cut_size,
    design,
    muschelknautz,
    rate,
    secondary_flow,
    velocity,
)
from swirlbook.cyclone.pressure_drop import fan_power
from swirlbook.cyclone.recommended.pooling import fit_grade_slope
from swirlbook.errors import InputError, SlipWarning
from swirlbook.gas import Gas, air
from swirlbook.particles import LogNormal

CYCLONE = Cyclone.from_family("stairmand_he", 0.2)
RUN = Conditions(inlet_velocity=15.0, particle_density=2000.0)
DUTY = {"flow": 0.3, "particle_density": 2000.0, "family": "stairmand_he"}
CURVE = {"case": "a", "diameter": [1e-6, 2e-6, 4e-6]}
SHARES = {
    "reentrainment": lambda x: cut_size.li_wang(CYCLONE, RUN, reentrainment=x),
    "collected_fraction": lambda x: muschelknautz.vortex(CYCLONE, RUN, collected_fraction=x),
    "vortex_efficiency": lambda x: muschelknautz.loaded_efficiency(x, 0.1, 0.01),
    "fan_efficiency must": lambda x: fan_power(1000.0, 1.0, fan_efficiency=x),
    "fan_efficiency must not": lambda x: rate(CYCLONE, RUN, fan_efficiency=x),
    "remaining_width": lambda x: avci_karagoz.SpiralDuct(0.5, x),
    "inlet_width reaches": lambda x: CYCLONE.changed(inlet_width=0.1 * x),
    "efficiency must lie in": lambda x: fit_grade_slope(
        pd.DataFrame(CURVE | {"efficiency": [0.1, 0.5, x]})
    ),
    "efficiency must lie between": lambda x: design(
        **DUTY,
        max_pressure_drop=3e3,
        efficiency=x,
        feed=LogNormal(median=1e-4, gsd=1.3, basis="mass"),
    ),
}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("cause", SHARES)
def test_a_share_is_accepted_just_below_one_and_refused_just_above(cause):
    SHARES[cause](0.99)
    with pytest.raises(InputError, match=cause):
        SHARES[cause](1.01)


def test_the_vortex_exponent_is_flagged_beyond_zero_and_one():
    def holds(exponent):
        hot = replace(RUN, gas=air(1350.0))
        size = optimize.brentq(
            lambda d: velocity.vortex_exponent(Cyclone.from_family("lapple", d), hot) - exponent,
            1e-3,
            40,
        )
        return bool(velocity.VORTEX_EXPONENT_HOLDS.holds(Cyclone.from_family("lapple", size), hot))

    with pytest.warns(SlipWarning):
        assert [holds(n) for n in (-0.01, 0.01, 0.99, 1.01)] == [False, True, True, False]


def test_a_high_viscosity_is_a_slip_in_a_gas_and_none_in_a_liquid():
    with warnings.catch_warnings(action="error"):
        Gas(density=510.0, viscosity=0.01)
    with pytest.warns(SlipWarning, match="viscosity"):
        Gas(density=490.0, viscosity=0.01)


@pytest.mark.parametrize("profile", [velocity.reydon_gauvin, secondary_flow.smooth_profile])
def test_a_radius_just_outside_the_body_is_refused(profile):
    depth = (0.15,) if profile is secondary_flow.smooth_profile else ()
    with pytest.raises(InputError, match="radius"):
        profile(CYCLONE, RUN, 0.101, *depth)


def test_a_dust_outlet_just_wider_than_the_body_is_refused():
    with pytest.raises(InputError, match="dust_outlet_diameter exceeds"):
        CYCLONE.changed(dust_outlet_diameter=0.202)
