from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from swirlbook.dryer.chamber import AirSupply, Chamber
from swirlbook.dryer.chamber_flow import chamber_mesh, chamber_problem, layered_mesh
from swirlbook.errors import InputError
from swirlbook.flow.problem import Sources
from swirlbook.flow.solver import solve


@pytest.fixture(scope="module")
def gas():
    return solve(chamber_problem(refinement=0.5))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"diameter": -1.0}, "diameter"),
        ({"cylinder_height": float("nan")}, "cylinder_height"),
        ({"cone_angle": 60.0}, "radians"),
        ({"outlet_diameter": 0.9}, "outlet_diameter must be less"),
        ({"slot_outer_diameter": 0.8}, "slot_outer_diameter must be less"),
        ({"slot_inner_diameter": 0.1}, "slot_inner_diameter must be less"),
        ({"wheel_diameter": 0.08}, "cover the air slot"),
        ({"wheel_depth": 0.004}, "below the roof"),
        ({"wheel_depth": 0.7}, "above the cone"),
        ({"wall_heat_transfer": -1.0}, "wall_heat_transfer"),
    ],
)
def test_impossible_chambers_are_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        Chamber(**change)


@given(
    diameter=st.floats(0.3, 3),
    cone_angle=st.floats(0.5, 2.5),
    outlet_diameter=st.sampled_from([0.03, 0.05, 0.07, 0.0701, 0.1, 0.25]),
    wheel_diameter=st.sampled_from([0.02, 0.05, 0.07]),
    wheel_depth=st.floats(0.006, 0.6),
)
def test_the_mesh_has_the_exact_shape_of_any_chamber(**sizes):
    chamber = Chamber(**sizes)
    mesh = chamber_mesh(chamber, 0.4)
    area = {name: mesh.boundary.area[faces].sum() for name, faces in mesh.patches.items()}
    wide, narrow, wheel = chamber.diameter, chamber.outlet_diameter, chamber.wheel_diameter
    exact = {
        "inlet": chamber.slot_area,
        "outlet": np.pi / 4 * narrow**2,
        "cone": np.pi / 4 * (wide**2 - narrow**2) / np.sin(chamber.cone_angle / 2),
        "wheel": np.pi * wheel * (wheel / 4 + chamber.wheel_thickness),
    }
    assert {name: area[name] for name in exact} == pytest.approx(exact, abs=1e-10)
    assert mesh.volume.sum() == pytest.approx(chamber.volume, abs=1e-10)
    np.testing.assert_allclose(mesh.wall_radius, chamber.wall_radius(mesh.z_faces), atol=1e-9)


def test_the_outline_sweeps_out_the_volume():
    z, r = Chamber().outline()
    swept = np.pi / 3 * np.sum(np.diff(z) * (r[:-1] ** 2 + r[:-1] * r[1:] + r[1:] ** 2))
    assert swept == pytest.approx(Chamber().volume, abs=1e-12)


def test_balances_close_with_sources(gas):
    mesh = gas.mesh
    share = mesh.volume * np.exp(-(((mesh.r - 0.05) / 0.03) ** 2) - ((mesh.z - 0.08) / 0.04) ** 2)
    totals = {"mass": 5e-4, "vapour": 5e-4, "enthalpy": -600.0, "angular_momentum": 5e-4}
    sources = Sources(**{name: total * share / share.sum() for name, total in totals.items()})
    before = gas.temperature.copy()
    flow = solve(gas.problem, sources, gas)
    for name, total in totals.items():
        assert flow.outflow(name) == pytest.approx(total, abs=1e-3 * abs(total)), name
    assert flow.vapour_fraction.min() > -1e-6
    assert (gas.temperature == before).all()


def test_heat_loss_matches_a_well_mixed_estimate_and_temperature_is_bounded(gas):
    shell = sum(
        gas.mesh.boundary.area[gas.mesh.patches[name]].sum()
        for name in ("roof", "cylinder", "cone", "pipe")
    )
    mixed = (483 - 293.15) * shell / (shell + 80 / 3600 * 1020)
    # The gas's own film adds resistance, so somewhat less is lost.
    assert 0.75 * mixed < 483 - gas.mixed_temperature("outlet") < mixed
    assert 293.15 < gas.temperature.min() < gas.temperature.max() < 483.1


def test_the_wheel_gives_its_torque_to_the_gas_and_draws_it_upward(gas):
    assert gas.outflow("angular_momentum", "wheel") < 0 < gas.outflow("angular_momentum", "outlet")
    assert gas.sample(0.07, 0.0)["axial_velocity"] < -0.5


def test_the_stream_function_counts_the_whole_flow_at_every_depth(gas):
    np.testing.assert_allclose(gas.stream_function()[:, -1], AirSupply().mass_flow, atol=1e-10)


def test_a_restart_is_immediate_and_solving_again_gives_the_same_bits(gas):
    assert solve(gas.problem, start=gas, tolerance=2e-4).iterations < 5
    assert (solve(gas.problem).axial_velocity == gas.axial_velocity).all()


def test_a_start_from_another_mesh_reaches_the_same_flow(gas):
    other = chamber_problem(replace(Chamber(), diameter=0.7), refinement=0.4)
    flow = solve(gas.problem, start=solve(other, tolerance=1e-2))
    np.testing.assert_allclose(flow.axial_velocity, gas.axial_velocity, atol=0.02)


def test_samples_and_the_dataset_have_gaps_outside_the_gas(gas):
    assert np.isnan(gas.sample([0.03, 1.2, 2.0], [0.01, 0.3, 0.0])["temperature"]).all()
    assert int(gas.to_dataset()["temperature"].count()) == gas.mesh.cell_count


def test_the_jet_settles_where_it_strikes_the_cone(gas):
    # The halved cell at the stagnation point is the likeliest to oscillate.
    flow = solve(chamber_problem(refinement=0.7), start=gas, max_iterations=500)
    assert flow.outflow("enthalpy") == pytest.approx(0, abs=0.5)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"wheel_diameter": 0.07},
        {"outlet_diameter": 0.051},
        {"outlet_diameter": 0.1},
        {"diameter": 3.0, "cylinder_height": 2.0},
        {"diameter": 0.105},
    ],
)
def test_the_layered_mesh_fills_its_chamber(changes):
    chamber = Chamber(**changes)
    mesh = layered_mesh(chamber, 0.5)
    assert mesh.volume.sum() == pytest.approx(chamber.volume, rel=1e-9)
    assert mesh.boundary.area[mesh.patches["inlet"]].sum() == pytest.approx(chamber.slot_area)


def test_refining_the_layered_mesh_keeps_its_wall_cells_and_halves_the_rest():
    coarse, fine = (layered_mesh(Chamber(), refinement) for refinement in (1, 2))
    assert fine.cell_count / coarse.cell_count == pytest.approx(4, rel=0.1)
    for mesh in (coarse, fine):
        for patch, thickness in (("cylinder", 0.01), ("wheel", 0.00125)):
            np.testing.assert_allclose(2 * mesh.boundary.distance[mesh.patches[patch]], thickness)
