"""The models against worked examples, tabulated values and exact relations."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad, solve_ivp

from swirlbook.cyclone import (
    Conditions,
    Cyclone,
    avci_karagoz,
    cut_size,
    get_model,
    list_models,
    muschelknautz,
    pressure_drop,
    rankine,
    secondary_flow,
    spiral_collection,
    velocity,
)
from swirlbook.cyclone.conditions import flow_rate
from swirlbook.gas import Gas, air

pytestmark = pytest.mark.filterwarnings("ignore::swirlbook.errors.RangeWarning")

STAIRMAND = Cyclone.from_family("stairmand_he", 0.305)
USUAL = Conditions(inlet_velocity=15.0, particle_density=860.0)


def worked_example(folder, case):
    rows = pd.read_csv(folder / "worked_examples.csv").query("case == @case")
    text = dict(rows.drop_duplicates("quantity")[["quantity", "value"]].to_numpy())
    values = {name: np.array(value.split(), float).squeeze()[()] for name, value in text.items()}
    cylinder = values["h"] if "h" in values else values["H"] - values["cone_height"]
    cyclone = Cyclone(
        body_diameter=values["D"],
        inlet_height=values["a"],
        inlet_width=values["b"],
        outlet_diameter=values["De"],
        outlet_length=values["S"],
        cylinder_height=cylinder,
        total_height=cylinder + values["cone_height"],
        dust_outlet_diameter=values["B"],
    )
    conditions = Conditions(
        inlet_velocity=values["Q"] / cyclone.inlet_area,
        particle_density=values["rho_p"],
        gas=Gas(density=values["rho_g"] or 1e-9, viscosity=values["mu"]),
        dust_concentration=values.get("dust_concentration", 0.0),
    )
    return cyclone, conditions, values


def test_muschelknautz_gives_hoffmann_and_steins_example(shared_checks):
    cyclone, conditions, book = worked_example(shared_checks, "hoffmann_stein_6A1_muschelknautz")
    vortex = muschelknautz.vortex(cyclone, conditions, bulk_density=book["rho_bulk"])
    d50 = cut_size.muschelknautz(cyclone, conditions)
    limit = muschelknautz.limit_loading(d50, 1e-6 * book["x_median"], conditions.loading)
    assert_allclose(1e6 * d50, book["d50"], atol=0.005)
    assert_allclose(pressure_drop.muschelknautz(cyclone, conditions), book["dp_total"], rtol=2e-3)
    assert_allclose(vortex.constriction, book["alpha"], atol=5e-4)
    assert_allclose(vortex.wall_swirl, book["v_theta_w"], rtol=1e-4)
    assert_allclose(vortex.core_swirl, book["v_theta_CS"], atol=0.05)
    assert_allclose(vortex.reynolds, book["Re_R (axial term kept)"], rtol=1e-3)
    assert_allclose(
        [vortex.gas_friction, vortex.friction], [book["f_air"], book["f_total"]], atol=1e-4
    )
    assert_allclose(cyclone.friction_area, book["A_R"], atol=0.005)
    assert_allclose(limit, 0.00332, rtol=0.01)


def test_lapple_gives_the_dwsim_sample(shared_checks):
    cyclone, conditions, sample = worked_example(shared_checks, "dwsim_fossee_lapple")
    middles = 1e-6 * (sample["bin_edges"][1:] + sample["bin_edges"][:-1]) / 2
    caught = get_model("cut_size", "lapple").grade_efficiency(middles, cyclone, conditions)
    assert_allclose(1e6 * cut_size.lapple(cyclone, conditions), sample["d50"], rtol=1e-6)
    assert_allclose(caught @ sample["bin_mass"] / 100, sample["overall_efficiency"], rtol=1e-6)


# As tabulated in several open cyclone programs.
@pytest.mark.parametrize(
    ("family", "factor"),
    [("Stairmand HE", 551.3), ("Swift HE", 699.2), ("Swift GP", 381.8), ("Lapple", 402.9)],
)
def test_leith_licht_factor_is_the_tabulated_one(family, factor):
    assert_allclose(
        cut_size.leith_licht_factor(Cyclone.from_family(family, 0.7)), factor, rtol=1e-3
    )


# Table 5 of the optimization thesis, geometry 2: Patterson's 102 mm cyclone.
@pytest.mark.parametrize(
    ("model", "k"), [("shepherd_lapple", 8), ("casal", 5.2), ("alexander", 5.9)]
)
def test_loss_coefficients_are_the_published_ones(model, k):
    cyclone = Cyclone.from_family("lapple", 0.102)
    loss = get_model("pressure_drop", model)(cyclone, USUAL)
    assert_allclose(loss / USUAL.velocity_head, k, atol=0.05)


def test_barth_without_friction_is_a_free_vortex_that_loses_nothing_in_the_body():
    radius = np.linspace(0.08, 0.15, 5)
    circulation = velocity.barth(STAIRMAND, USUAL, radius, friction=0.0) * radius
    assert_allclose(circulation, circulation[0], rtol=1e-12)
    core = circulation[0] / (STAIRMAND.outlet_diameter / 2)
    loss = pressure_drop.barth(STAIRMAND, USUAL, friction=0.0, edge_factor=1e-12)
    assert_allclose(loss, USUAL.gas.density * core**2 / 2, rtol=1e-9)


def test_barths_swirl_closes_the_angular_momentum_balance():
    outer, inner = 0.1525, 0.07625
    wall, core = velocity.barth(STAIRMAND, USUAL, [outer, inner])
    lost = flow_rate(STAIRMAND, USUAL) * (wall * outer - core * inner)
    torque = 0.02 / 2 * wall * core * 2 * np.pi * outer * inner * STAIRMAND.core_height
    assert_allclose(lost, torque, rtol=1e-12)


def test_barths_cut_size_orbits_at_the_outlets_radius():
    radius, d50 = STAIRMAND.outlet_diameter / 2, cut_size.barth(STAIRMAND, USUAL)
    inward, _ = secondary_flow.ogawa(STAIRMAND, USUAL, radius, 0.5)
    centrifugal = 860 * np.pi / 6 * d50**3 * velocity.barth(STAIRMAND, USUAL, radius) ** 2 / radius
    assert_allclose(centrifugal, 3 * np.pi * USUAL.gas.viscosity * d50 * inward, rtol=1e-12)


@pytest.mark.parametrize("model", ["clift", "sproull"])
def test_well_mixed_models_halve_the_dust_at_their_cut_size(model):
    tau = 860 * get_model("cut_size", model)(STAIRMAND, USUAL) ** 2 / (18 * USUAL.gas.viscosity)
    flow, pipe = flow_rate(STAIRMAND, USUAL), STAIRMAND.outlet_length
    if model == "sproull":
        removal = tau * 15**2 / 0.305 * STAIRMAND.wall_area / flow
    else:
        end = pipe + STAIRMAND.natural_vortex_length
        ring = lambda depth: np.pi * STAIRMAND.diameter_at(depth) ** 2 / 4 - STAIRMAND.outlet_area  # noqa: E731
        removal = 2 * tau * (15 / 0.1525) ** 2 * quad(ring, 0, end, points=[0.4575])[0] / flow
    assert_allclose(np.exp(-removal), 0.5, rtol=1e-8)


def test_meissner_loffler_without_friction_keeps_its_angular_momentum():
    radius = np.array([0.08, 0.1525])
    circulation = velocity.meissner_loffler(STAIRMAND, USUAL, radius, friction=0.0) * radius
    assert_allclose(circulation[0], circulation[1], rtol=1e-12)
    assert (velocity.meissner_loffler(STAIRMAND, USUAL, radius) * radius < circulation).all()


@pytest.mark.parametrize("model", list_models("velocity"), ids=lambda model: model.id)
def test_swirl_is_continuous_and_vanishes_on_the_axis(model):
    options = {"strength": 1.0, "exponent": 0.7} if model.id == "ogawa" else {}
    radius = np.linspace(1e-6, 0.5, 5001)
    swirl = model(Cyclone.from_family("stairmand_he", 1.0), USUAL, radius, **options)
    assert swirl[0] < 0.01
    assert abs(np.diff(swirl)).max() < 0.005 * swirl.max()
    assert 0.5 < swirl[-1] / 15 < 1.5


def test_ogawas_vortices_join_with_equal_slope():
    radius = STAIRMAND.outlet_diameter / 2 + np.array([-1e-7, 0, 1e-7])
    slopes = np.diff(velocity.ogawa(STAIRMAND, USUAL, radius, strength=1.2, exponent=0.6))
    assert_allclose(slopes[0], slopes[1], rtol=1e-4)


@pytest.mark.parametrize("radius", [0.03, 0.12])
def test_ogawas_secondary_flow_has_no_divergence(radius):
    step = np.array([-1e-6, 1e-6])
    inward, _ = secondary_flow.ogawa(STAIRMAND, USUAL, radius + step, 0.5)
    _, downward = secondary_flow.ogawa(STAIRMAND, USUAL, radius, 0.5 + step)
    assert_allclose(np.diff(inward * (radius + step)) / radius, np.diff(downward), rtol=1e-6)


def test_ogawas_secondary_flow_takes_all_the_gas_down_the_annulus_and_up_the_pipe():
    inward, downward = secondary_flow.ogawa(
        STAIRMAND, USUAL, np.array([0.1525, 0.03]), STAIRMAND.outlet_length
    )
    areas = np.pi * 0.1525**2 - STAIRMAND.outlet_area, -STAIRMAND.outlet_area
    assert_allclose(downward * areas, flow_rate(STAIRMAND, USUAL), rtol=1e-12)
    assert_allclose(inward[0], 0, atol=1e-12)


def test_meissner_lofflers_secondary_flow_conserves_mass():
    inward, downward = secondary_flow.meissner_loffler(STAIRMAND, USUAL, 0.6)
    leaked = inward * np.pi * STAIRMAND.outlet_diameter * (0.6 - STAIRMAND.outlet_length)
    left = downward * np.pi * (0.305**2 - 0.1525**2) / 4
    assert_allclose(leaked + left, flow_rate(STAIRMAND, USUAL), rtol=1e-12)


@pytest.mark.parametrize("radius", [0.02, 0.05, 0.4])
def test_rankine_pressure_balances_the_centrifugal_force(radius):
    vortex = {"core_radius": 0.05, "peak_velocity": 30.0}
    summed, _ = quad(lambda r: 1.2 * rankine.swirl(r, **vortex) ** 2 / r, 0, radius, points=[0.019])
    assert_allclose(rankine.pressure(radius, density=1.2, **vortex), summed, rtol=1e-6)


@pytest.mark.parametrize(
    ("friction", "narrowing"),
    [(0.3, 0.8), (0.8, 0.8), (0.8 + 1e-13, 0.8), (0.5, 0.0), (0.5, 1e-14), (0.5, -0.4), (40, 0.9)],
)
def test_spiral_duct_equals_a_march_along_it_also_where_it_is_singular(friction, narrowing):
    def slopes(s, state):
        flow, width = state[0], 1 - narrowing * s
        return [-friction * flow / width, 2 * friction * flow**2 / width**3]

    flow, loss = solve_ivp(slopes, (0, 1), [1, 0], rtol=1e-10, atol=1e-14).y[:, -1]
    duct = avci_karagoz.SpiralDuct(friction, narrowing)
    assert_allclose(duct.loss_coefficient, loss, rtol=1e-7)
    assert_allclose(duct.remaining_flow, flow, rtol=1e-7, atol=1e-12)


def test_friction_factor_meets_poiseuille_and_colebrook():
    friction = pytest.importorskip("fluids.friction")
    assert_allclose(
        avci_karagoz.smooth_friction_factor(np.array([0.5, 1, 900])), [128, 64, 64 / 900], rtol=1e-3
    )
    for reynolds in (1e4, 1e5, 1e6):
        assert_allclose(
            avci_karagoz.smooth_friction_factor(reynolds),
            friction.Colebrook(reynolds, 0),
            rtol=0.02,
        )


def test_vortex_turns_reach_their_limit_without_a_cone():
    nearly, exactly = avci_karagoz.vortex_turns(
        STAIRMAND.changed(dust_outlet_diameter=[0.304999, 0.305])
    )
    assert_allclose(nearly, exactly, rtol=1e-5)
    lengths = [avci_karagoz.vortex_length(STAIRMAND, name) for name in avci_karagoz.VORTEX_LENGTHS]
    assert max(lengths) < 1.5 * min(lengths)
    assert avci_karagoz.vortex_turns(STAIRMAND, as_printed=True) < 0.1
    assert avci_karagoz.equivalent_diameter(0.3, 0.3) == pytest.approx(0.3, abs=1e-15)


@pytest.mark.parametrize(("pressure", "low", "high"), [(10.0, 1, 1.001), (5e6, 1.2, 2)])
def test_non_stokes_cut_size_is_caught_by_half_and_tends_to_stokes(pressure, low, high):
    conditions = Conditions(inlet_velocity=15.0, particle_density=860.0, gas=air(pressure=pressure))
    d50 = spiral_collection.cut_size(STAIRMAND, conditions)
    assert_allclose(spiral_collection.grade_efficiency(d50, STAIRMAND, conditions), 0.5, rtol=1e-9)
    assert low <= d50 / spiral_collection.stokes_cut_size(STAIRMAND, conditions) < high


def test_dust_and_roughness_brake_the_vortex():
    clean = pressure_drop.muschelknautz(STAIRMAND, USUAL), cut_size.muschelknautz(STAIRMAND, USUAL)
    for change in ({"dust_concentration": 0.1}, {"roughness": 5e-4}):
        conditions = Conditions(inlet_velocity=15.0, particle_density=860.0, **change)
        assert pressure_drop.muschelknautz(STAIRMAND, conditions) < clean[0]
        assert cut_size.muschelknautz(STAIRMAND, conditions) > clean[1]


def test_dust_above_the_limit_loading_never_escapes():
    loading = np.array([0.001, 0.002, 0.02, 2.0])
    escaping = loading * (1 - muschelknautz.loaded_efficiency(0.7, loading, 0.002))
    assert_allclose(escaping, [0.0003, 0.0006, 0.0006, 0.0006], rtol=1e-9)
