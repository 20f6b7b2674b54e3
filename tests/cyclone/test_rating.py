import numpy as np
import pytest
import xarray as xr
from scipy import integrate, stats

from swirlbook.cyclone import Conditions, Cyclone, cut_size, muschelknautz
from swirlbook.cyclone.rating import rate
from swirlbook.errors import InputError, RangeWarning
from swirlbook.gas import GASES, air, named_gas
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


def test_many_rows_equal_single_ones_with_their_own_warnings():
    diameters = np.linspace(0.1, 0.6, 1100)
    many = rate(*case(diameters), dust=DUST, series=np.arange(1100) % 2 + 1).table()
    for row in (0, 501, 1099):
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


@pytest.mark.parametrize("name", GASES[1:])
def test_gases_agree_with_coolprop(name):
    from CoolProp.CoolProp import PropsSI

    fluid = "Water" if name == "steam" else name.title().replace("_", "")
    for temperature in (430.0, 610.0):
        gas, state = named_gas(name, temperature, 9e4), ("T", temperature, "P", 9e4, fluid)
        tolerance = 0.03 if name in ("helium", "hydrogen") else 0.01
        assert gas.viscosity == pytest.approx(PropsSI("V", *state), rel=tolerance, abs=0)
        assert gas.density == pytest.approx(PropsSI("D", *state), rel=0.01, abs=0)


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
