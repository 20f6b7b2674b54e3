import numpy as np
import pytest
import xarray as xr
from scipy import integrate, stats

from swirlbook.cyclone import Conditions, Cyclone, cut_size, muschelknautz, register, registry
from swirlbook.cyclone.rating import rate
from swirlbook.cyclone.recommended import SLOPE, interval
from swirlbook.errors import InputError, RangeWarning
from swirlbook.gas import Gas, air
from swirlbook.particles.equivalent_diameters import to_diameter_kind
from swirlbook.particles.size_distribution import Binned, LogNormal

DUST = LogNormal(median=4e-6, gsd=2.5, basis="mass")


def case(diameter=0.2, velocity=15.0, **more):
    conditions = Conditions(**{"inlet_velocity": velocity, "particle_density": 2000.0} | more)
    return Cyclone.from_family("stairmand_he", diameter), conditions


def escaping(*cut_sizes):
    """By adaptive quadrature, the mass of DUST that passes Lapple's curves in turn."""

    def integrand(z):
        size = DUST.median * DUST.gsd**z
        return stats.norm.pdf(z) * np.prod([1 / (1 + (size / cut) ** 2) for cut in cut_sizes])

    return integrate.quad(integrand, -9, 9)[0]


@pytest.mark.parametrize("stages", [1, 3])
def test_equal_stages_agree_with_quadrature_and_the_exact_cut_size(stages):
    single, rating = cut_size.lapple(*case()), rate(*case(), dust=DUST, series=stages)
    assert 1 - rating.efficiency["lapple"][0] == pytest.approx(
        escaping(*[single] * stages), abs=1e-5
    )
    exact = single * np.sqrt(2 ** (1 / stages) - 1)
    assert rating.d50["lapple"][0] == pytest.approx(exact, rel=1e-7, abs=0)
    assert rating.pressure_drop["shepherd_lapple"][0] == pytest.approx(867 * stages, abs=0.2)


def test_different_stages_in_series():
    stages = case(np.array([0.24, 0.12]), 10.0)
    plant = rate(*stages, dust=DUST, parallel=np.array([1, 4]), connect="series")
    expected = escaping(*cut_size.lapple(*stages))
    assert 1 - plant.efficiency["lapple"][0] == pytest.approx(expected, abs=1e-5)
    assert plant.pressure_drop["barth"][0] == pytest.approx(
        rate(*stages).pressure_drop["barth"].sum()
    )


def test_branches_in_parallel_are_weighted_by_their_flow():
    branches = case(np.array([0.24, 0.12]))
    plant = rate(*branches, dust=DUST, parallel=np.array([1, 2]), connect="parallel")
    large, small = map(escaping, cut_size.lapple(*branches))
    assert 1 - plant.efficiency["lapple"][0] == pytest.approx((2 * large + small) / 3, abs=1e-5)


@pytest.mark.parametrize(("connect", "word"), [("series", "flows"), ("parallel", "pressure drops")])
def test_rows_that_cannot_work_together_are_flagged(connect, word):
    with pytest.warns(RangeWarning, match=word):
        rate(*case(velocity=np.array([10.0, 20.0])), connect=connect)


def test_what_one_stage_emits_feeds_the_next():
    first, both = (rate(*case(), dust=DUST, series=count) for count in (1, 2))
    edges = np.append(first.emitted.columns.left, first.emitted.columns.right[-1])
    emitted = Binned(edges=edges, fractions=first.emitted.loc[0].to_numpy(), basis="mass")
    second = rate(*case(), dust=emitted)
    passed = [1 - one.efficiency["recommended"][0] for one in (first, second, both)]
    assert passed[0] * passed[1] == pytest.approx(passed[2], abs=1e-6)
    expected = emitted.percentile([10, 50, 90])
    np.testing.assert_allclose(first.emitted_sizes.loc[0], expected, rtol=1e-4, atol=0)
    low, high = first.efficiency_interval.loc[0]
    assert low < 1 - passed[0] < high


def test_the_basis_and_kind_of_diameter_do_not_matter():
    densities = np.array([4000.0, 1500.0, 4000.0])
    aerodynamic = to_diameter_kind(DUST, "aerodynamic", particle_density=4000.0)
    plain, by_number, converted = (
        rate(*case(particle_density=densities), dust=dust).efficiency["recommended"]
        for dust in (DUST, DUST.to_basis("number"), aerodynamic)
    )
    np.testing.assert_allclose(by_number, plain, rtol=0, atol=1e-9)
    np.testing.assert_allclose(converted[[0, 2]], plain[0], rtol=0, atol=1e-4)
    # A cyclone sorts by aerodynamic size, whatever the density.
    assert converted[1] == pytest.approx(converted[0], abs=1e-3)


def test_muschelknautz_drops_a_heavy_load_at_the_inlet():
    heavy = case(dust_concentration=0.5)
    rating, loading = rate(*heavy, dust=DUST), heavy[1].loading
    d50 = cut_size.muschelknautz(*heavy)
    vortex = DUST.split(lambda d: 1 / (1 + (d50 / d) ** 5)).efficiency
    limit = muschelknautz.limit_loading(d50, DUST.median, loading)
    expected = muschelknautz.loaded_efficiency(vortex, loading, limit)
    assert rating.efficiency["muschelknautz"][0] == pytest.approx(expected, abs=1e-6)
    assert expected > vortex + 0.1


def test_the_load_acts_through_the_limit_loading_of_hoffmann_and_steins_example():
    # Example 6.A.1, seen second-hand: with d50 = 1.68 µm, a median of 3.4 µm and 4.5 g/m³ of dust
    # in gas of 1.2 kg/m³, the limit loading is 0.00332. It is proportional to the cut size.
    dust, gas = LogNormal(median=3.4e-6, gsd=2.0, basis="mass"), Gas(density=1.2, viscosity=1.8e-5)
    cyclone = Cyclone.from_family("stairmand_he", 0.2).changed(outlet_diameter=0.075)
    state = {"inlet_velocity": 10.0, "particle_density": 2730.0, "gas": gas}
    rating = rate(cyclone, Conditions(**state, dust_load=np.array([0, 4.5e-3])), feed=dust)
    clean, dusty = 1 - rating.efficiency["recommended"]
    limit = 0.00332 * rating.d50["recommended"][1] / 1.68e-6
    assert dusty / clean == pytest.approx(np.sqrt(limit / (4.5e-3 / 1.2)), rel=1e-3)
    assert dusty < clean


def test_the_efficiency_rises_steadily_with_the_load_from_its_clean_value():
    loads = np.append(0, np.geomspace(1e-10, 5, 200))
    rating = rate(*case(dust_load=loads), feed=DUST)
    steps = np.diff(rating.efficiency["recommended"])
    assert abs(steps[0]) < 1e-12 and (steps > -1e-12).all() and steps.max() < 0.01
    assert steps.sum() > 0.1
    assert abs(np.diff(rating.efficiency["muschelknautz"])[0]) < 1e-4


@pytest.mark.parametrize("connected", [False, True])
def test_each_stage_gets_the_load_and_the_sizes_that_the_one_before_lets_through(connected):
    first = rate(*case(dust_load=1.0), feed=DUST)
    edges = np.append(first.emitted.columns.left, first.emitted.columns.right[-1])
    left = Binned(edges=edges, fractions=first.emitted.loc[0].to_numpy(), basis="mass")
    second = rate(*case(dust_load=first.emission["recommended"][0]), feed=left)
    if connected:
        both = rate(*case(dust_load=np.array([1.0, 0.0])), feed=DUST, connect="series")
    else:
        both = rate(*case(dust_load=1.0), feed=DUST, series=2)
    emission = both.emission["recommended"][0]
    assert emission == pytest.approx(second.emission["recommended"][0], rel=1e-4)
    np.testing.assert_allclose(both.pressure_drop, first.pressure_drop + second.pressure_drop)
    drop = both.pressure_drop["recommended"][0]
    assert both.operation["fan_power"][0] == pytest.approx(0.06 * drop)


@pytest.mark.filterwarnings("ignore:in parallel")
def test_branches_in_parallel_add_their_emissions():
    branches = case(np.array([0.24, 0.12]), dust_load=np.array([0.001, 0.1]))
    each, plant = (rate(*branches, feed=DUST, connect=how) for how in (None, "parallel"))
    expected = np.average(each.emission["recommended"], weights=[4, 1])
    assert plant.emission["recommended"][0] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("median", "gsd", "load"), [(4e-6, 2.5, 0), (30e-6, 1.8, 0), (2e-5, 2.5, 0.1)]
)
def test_the_efficiencys_interval_agrees_with_sampling(median, gsd, load):
    dust, one = LogNormal(median=median, gsd=gsd, basis="mass"), case(dust_load=load)
    low, high = interval(*one)
    first, second, third = np.random.default_rng(0).normal(size=(3, 8000))
    cut = np.sqrt(low * high) * (high / low) ** (first / 3.6)
    nodes, weights = np.polynomial.hermite_e.hermegauss(60)
    curves = 1 / (1 + (median * gsd ** nodes[:, None] / cut) ** (SLOPE * np.exp(0.53 * second)))
    passed = weights @ curves / weights.sum()
    if load:
        share = muschelknautz.limit_loading(cut, median, one[1].loading) / one[1].loading
        passed *= share ** np.maximum(0.5 + 0.28 * third, 0)
    worst, best = 1 - rate(*one, feed=dust).efficiency_interval.loc[0]
    assert 0.02 < (passed > worst).mean() < 0.06
    assert 0.02 < (passed < best).mean() < 0.06


def test_the_saltation_warning_starts_at_the_saltation_velocity():
    limit = rate(*case()).operation["saltation_velocity"][0]
    table = rate(*case(velocity=limit * np.array([0.99, 1.01]))).table()
    texts = table.loc[table["model"] == "recommended", "warnings"]
    assert ["saltation" in text for text in texts] == [False, True]


def test_a_registered_model_is_rated_whatever_its_study(monkeypatch):
    usual = list(rate(*case()).d50)
    monkeypatch.setitem(registry._MODELS, "cut_size", dict(registry._MODELS["cut_size"]))

    @register("cut_size", "Mine", study="mine", equation="d = D/1e5", source="me", limits=())
    def mine(cyclone, conditions):
        return cyclone.body_diameter / 1e5

    rating = rate(*case(), feed=DUST, also=["barth_lapple"])
    assert list(rating.d50) == [*usual[:-1], "mine", "barth_lapple", "recommended"]
    assert rating.table().set_index("model").loc["mine", "d50_um"] == pytest.approx(2)


def test_a_rating_shows_itself():
    one, two = rate(*case(dust_load=0.01), feed=DUST), rate(*case(np.array([0.1, 0.2])))
    for text in (repr(one), one._repr_html_()):
        assert "and emits " in text and "Leith–Licht" in text
    assert "2 cyclones" in repr(two) and "<table" in two._repr_html_()


def test_many_rows_equal_single_ones_with_their_own_warnings():
    diameters = np.linspace(0.1, 0.6, 1600)
    many = rate(*case(diameters), dust=DUST, series=np.arange(1600) % 2 + 1).table()
    for row in (0, 501, 1599):
        one = rate(*case(diameters[row]), dust=DUST, series=row % 2 + 1).table()
        assert list(many.loc[row, "warnings"]) == list(one["warnings"])
        numbers = one.select_dtypes(float)
        np.testing.assert_allclose(many.loc[row, list(numbers)], numbers, rtol=1e-7, atol=0)
    assert list(many.query("model == 'recommended'")["in_range"].iloc[[0, -1]]) == [True, False]


def test_labelled_inputs_are_broadcast_by_name():
    sizes, speeds = xr.DataArray([0.1, 0.2], dims="size"), xr.DataArray([9, 15.0], dims="speed")
    rating = rate(*case(sizes, speeds))
    assert len(rating.d50) == 4
    assert rating.d50["lapple"][3] == pytest.approx(cut_size.lapple(*case()), rel=1e-12, abs=0)
    assert "spiral_duct" not in {*rating.d50, *rating.pressure_drop}


@pytest.mark.parametrize("option", [{"series": 1.5}, {"parallel": 0}, {"connect": "ring"}])
def test_bad_connections_are_refused(option):
    with pytest.raises(InputError, match=next(iter(option))):
        rate(*case(), **option)


@pytest.mark.filterwarnings("ignore::swirlbook.errors.SlipWarning")
def test_a_row_where_a_model_does_not_settle_spares_the_others():
    cyclone = Cyclone(
        body_diameter=0.383,
        inlet_height=0.0173,
        inlet_width=0.0177,
        outlet_diameter=0.0287,
        outlet_length=0.0352,
        cylinder_height=0.08,
        total_height=11.35,
        dust_outlet_diameter=0.305,
    )
    state = {"inlet_velocity": 26.73, "particle_density": 108.6, "gas": air(24.1, 84279.0)}
    rating = rate(cyclone, Conditions(**state, roughness=np.array([0, 0.3141, 0])), dust=DUST)
    assert list(rating.d50["muschelknautz"].isna()) == [False, True, False]
    assert "did not settle" in rating.d50_warnings["muschelknautz"][1]
    assert rating.efficiency["recommended"].notna().all()
