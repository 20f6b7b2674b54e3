from dataclasses import asdict

import numpy as np
import pytest
import xarray as xr

from swirlbook.electrocyclone import flow_profiles
from swirlbook.electrocyclone.geometry import GEOMETRIES
from swirlbook.errors import InputError

G1 = GEOMETRIES["G1"]


@pytest.fixture(scope="module")
def field():
    """Poiseuille's profile with 1 m/s on the axis, a lopsided swirl, and no radial flow."""
    grid = xr.Dataset(
        coords={
            "z": np.union1d(np.linspace(G1.apex_z, G1.roof_z, 100), [G1.finder_tip_z]),
            "eta": np.linspace(0, 1, 101),
            "theta": np.arange(8) * np.pi / 4,
        },
        attrs=asdict(G1),
    )
    z, eta, theta = xr.broadcast(grid["z"], grid["eta"], grid["theta"])
    return grid.assign(u_r=0 * z, u_theta=eta * (2 + np.cos(theta)), u_z=1 - eta**2)


def test_a_diameter_runs_from_the_far_side_to_the_inlet_side(field):
    profile = flow_profiles.diameter_profile(field, 0.018, points=5)
    np.testing.assert_allclose(profile["x"], [-0.025, -0.0125, 0, 0.0125, 0.025], atol=1e-12)
    np.testing.assert_allclose(profile["u_theta"], [1, 0.5, 0, 1.5, 3], atol=1e-9)


def test_poiseuille_flow_carries_half_its_peak(field):
    exact = np.pi * 0.025**2 / 2
    assert flow_profiles.axial_flow_rate(field, 0.01) == pytest.approx(exact, rel=1e-3, abs=0)


def test_volume_means_leave_out_the_vortex_finder(field):
    mean = flow_profiles.volume_mean(field, field["u_z"], annulus=True)
    assert mean == pytest.approx((1 - 0.68**2) / 2, abs=1e-3)
    in_finder = (field["z"] > 0.036) & (field["eta"] > 0.305) & (field["eta"] < 0.675)
    assert flow_profiles.volume_mean(field, in_finder + 0 * field["u_z"]) == 0


def test_a_free_vortex_keeps_all_its_angular_momentum(field):
    # The inlet's centre line passes 21 mm from the axis, here at 1 m/s.
    vortex = field.assign(u_theta=0.021 / (0.025 * field["eta"].clip(0.1)))
    kept = flow_profiles.angular_momentum_kept(vortex.assign_attrs(flow_rate=0.012 * 0.008))
    assert kept["z"][0] == G1.finder_tip_z
    np.testing.assert_allclose(kept, 1, rtol=0, atol=1e-9)


def test_patterns_ignore_scale_but_not_shape(field):
    faster = (3 * field).assign_attrs(field.attrs)
    assert flow_profiles.pattern_correlation(field, faster) == pytest.approx(1, abs=1e-9)
    assert flow_profiles.pattern_correlation(field, field.assign(u_theta=field["u_r"])) < -0.9


def test_a_height_outside_the_device_is_refused(field):
    with pytest.raises(InputError, match="between the apex and the roof"):
        flow_profiles.diameter_profile(field, 0.1)
