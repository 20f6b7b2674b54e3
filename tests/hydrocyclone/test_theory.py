from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

from swirlbook.errors import InputError
from swirlbook.hydrocyclone import RIETEMA, Hydrocyclone, Slurry, design, groups, swirl
from swirltools.studies.hydrocyclone import correlation_charts as charts

RADII = np.linspace(0.2, 1, 41)
WATER = Slurry(liquid_density=1000, viscosity=1e-3, solid_density=2650)


def profile(form, radial_reynolds):
    return form(RADII, radial_reynolds=radial_reynolds, air_core_ratio=0.2)


@pytest.mark.parametrize("radial_reynolds", [0, 1e-9, 1e-3, 1, 10, 300, 1e4, 1e6])
def test_closed_form_solves_the_boundary_value_problem(radial_reynolds):
    exact = profile(swirl.circulation, radial_reynolds)
    numerical = profile(swirl.circulation_numerical, radial_reynolds)
    np.testing.assert_allclose(exact, numerical, rtol=0, atol=1e-8)


def test_the_printed_form_is_right_but_fails_at_both_extremes():
    printed = swirl.circulation_as_printed
    np.testing.assert_allclose(profile(printed, 5), profile(swirl.circulation, 5), rtol=1e-12)
    for extreme in (1e-9, 1e4):
        assert not np.allclose(profile(printed, extreme), profile(swirl.circulation, extreme))


@pytest.mark.parametrize(("radial_reynolds", "head"), [(0, 1 - 0.2**2), (1e8, 0.2**-2 - 1)])
def test_head_of_a_solid_body_and_of_a_free_vortex(radial_reynolds, head):
    found = swirl.centrifugal_head(radial_reynolds=radial_reynolds, air_core_ratio=0.2)
    assert found == pytest.approx(head, rel=1e-6)


def test_a_radius_inside_the_air_core_is_refused():
    with pytest.raises(InputError, match="radius_ratio"):
        swirl.circulation(0.1, radial_reynolds=1, air_core_ratio=0.2)


@pytest.mark.parametrize("swirl_power", [-1, -0.5, 1])
def test_a_particle_of_the_cut_size_just_reaches_the_wall_in_any_swirl(swirl_power):
    unit, flow, core, downward = Hydrocyclone(0.075), 2e-3, 0.1, 0.3
    start, end = 0.075 * (1 - 0.28) / 2, 0.075 * core / 2
    transit = 5 * 0.075 / (downward * flow / unit.inlet_area)

    def acceleration(radius):
        return (4 * (radius / start) ** swirl_power) ** 2 / radius

    static_drop = 1000 * quad(acceleration, end, start)[0]
    number = groups.residence_time_cy50(0.28, air_core_ratio=core, axial_velocity_ratio=downward)
    cut_size = np.sqrt(number / groups.cy50(unit, WATER, flow, static_drop, 1.0))
    relaxation = cut_size**2 * 1650 / 18e-3
    drift = quad(
        lambda t: relaxation * acceleration(start + (end - start) * t / transit), 0, transit
    )
    assert drift[0] == pytest.approx(0.075 * (0.28 + core) / 2, rel=1e-8)


def test_the_design_chart_agrees_with_the_design_by_root_finding():
    battery = design(WATER, cut_size=8e-6, pressure_drop=2e5, flow=1e-6, fit_flow=False)
    reynolds = groups.reynolds_for_duty(groups.duty_group(WATER, 2e5, 8e-6))
    loss = 1 + charts.at_reynolds("rietema", Hydrocyclone(1.0), WATER, reynolds).static_loss_factor
    read = np.multiply(groups.chart_groups(reynolds, loss), groups.chart_scales(WATER, 2e5))
    np.testing.assert_allclose(read, [battery.unit.diameter, battery.flow], rtol=1e-9)


def test_loss_exponent_matches_the_derivative_of_a_power_law():
    unit = Hydrocyclone(0.075)
    static = charts.at_reynolds("plitt", unit, WATER, 3e4).static_loss_factor
    exact = 2 * 0.87 * 0.34**2 / (0.34**2 + 0.15**2) * (static + 1) / static
    found = charts.loss_exponent("plitt", unit, WATER, 3e4, "overflow")
    assert found == pytest.approx(exact, rel=1e-5)


def test_charts_are_blank_where_all_water_would_leave_below():
    unit = Hydrocyclone(0.075, replace(RIETEMA, overflow=np.array([0.1, 0.34])))
    point = charts.at_pressure_drop("coelho_medronho", unit, WATER, 2e5)
    assert list(np.isnan(point.cy50)) == list(point.split >= 1) == [True, False]
