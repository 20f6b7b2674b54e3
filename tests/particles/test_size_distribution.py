import numpy as np
import pytest
from fluids.particle_size_distribution import PSDLognormal, PSDRosinRammler
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from swirlbook.errors import InputError
from swirlbook.particles.size_distribution import Binned, LogNormal, RosinRammler

DUST = LogNormal(median=10e-6, gsd=2.0, basis="mass")
SPRAY = RosinRammler(size=50e-6, spread=4.5, basis="volume")
SIEVED = Binned(edges=np.array([0, 1, 2, 8]) * 1e-4, fractions=np.array([1, 2, 1]), basis="mass")


def close(expected, rel=1e-9):
    return pytest.approx(expected, rel=rel, abs=0)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (DUST, PSDLognormal(d_characteristic=10e-6, s=np.log(2.0), order=3)),
        (SPRAY, PSDRosinRammler(k=50e-6**-4.5, m=4.5, order=3)),
    ],
)
def test_formulas_agree_with_fluids(ours, theirs):
    for p, q in [(3, 2), (4, 3), (1, 0)]:
        assert ours.mean(p, q) == close(theirs.mean_size(p, q), 1e-6)
    for diameter in (8e-6, 30e-6):
        assert ours.cumulative(diameter) == close(theirs.cdf(diameter), 1e-6)
        by_number = ours.to_basis("number").cumulative(diameter)
        assert by_number == close(theirs.cdf(diameter, n=0), 1e-3)


@pytest.mark.parametrize("formula", [DUST, SPRAY])
def test_fine_classes_recover_the_formula(formula):
    classes = formula.refined()
    assert classes.percentile([10, 50, 90]) == close(formula.percentile([10, 50, 90]), 3e-4)
    assert classes.mean(3, 2) == close(formula.mean(3, 2), 1e-4)
    assert classes.geometric_mean == close(formula.geometric_mean, 1e-4)
    spread = formula.geometric_standard_deviation
    assert classes.geometric_standard_deviation == close(spread, 1e-4)


@given(st.floats(0.01, 99.99))
def test_percentile_inverts_cumulative(percent):
    for distribution in (DUST, SPRAY, SIEVED):
        assert distribution.cumulative(distribution.percentile(percent)) == close(percent / 100)


def test_classes_interpolate_in_log_size_and_the_pan_in_size():
    assert SIEVED.percentile([12.5, 50, 87.5]) == close([0.5e-4, 2**0.5 * 1e-4, 4e-4])


def test_means_do_not_depend_on_the_basis():
    by_number = SIEVED.to_basis("number")
    assert by_number.mean(3, 2) == close(SIEVED.mean(3, 2))
    assert by_number.to_basis("mass").fractions == close(SIEVED.fractions)


@pytest.mark.parametrize("formula", [DUST, SPRAY])
def test_fit_recovers_a_formula_from_a_few_sieves(formula):
    sieves = formula.binned(np.array([0, 10, 20, 38, 53, 75]) * 1e-6, outside="fold")
    fitted = type(formula).fit(sieves)
    assert fitted.basis == formula.basis
    assert fitted.percentile([10, 90]) == close(formula.percentile([10, 90]), 1e-4)


def test_split_matches_the_exact_result_for_a_log_normal_grade_curve():
    split = DUST.split(lambda d: stats.norm.cdf(np.log(d / 4e-6) / 0.5))
    assert split.efficiency == close(stats.norm.cdf(np.log(2.5) / np.hypot(0.5, np.log(2))), 2e-5)
    share = split.efficiency
    both = share * split.collected.fractions + (1 - share) * split.passed.fractions
    assert both == close(DUST.refined().fractions)


def test_split_of_coarse_classes_matches_quadrature():
    def grade(diameter):
        return 1 / (1 + (1.5e-4 / diameter) ** 4)

    exact = integrate.quad(lambda p: grade(SIEVED.percentile(p)), 0, 100, points=[25, 75])[0]
    assert SIEVED.split(grade).efficiency == close(exact / 100, 1e-4)


def test_an_empty_product_is_none():
    assert DUST.split(lambda d: 1.0)[::2] == (1.0, None)


@pytest.mark.parametrize(
    ("action", "cause"),
    [
        (lambda: DUST.binned([5e-6, 20e-6]), "31.7 % of the mass lies outside"),
        (lambda: DUST.split(lambda d: 50.0), "grade efficiency"),
        (lambda: DUST.percentile(100), "between 0 and 100"),
        (lambda: LogNormal(median=1e-6, gsd=0.5, basis="mass"), "gsd"),
        (lambda: LogNormal(median=1e-6, gsd=2, basis="weight"), "basis"),
        (lambda: RosinRammler(size=1e-6, spread=2, basis="mass").to_basis("number"), "fines"),
        (lambda: Binned(edges=[2, 1], fractions=[1], basis="mass"), "rise"),
        (lambda: Binned(edges=[1, 2], fractions=[0], basis="mass"), "empty"),
        (lambda: Binned(edges=[1, 2], fractions=[1, 1], basis="mass"), "2 edges need 1"),
    ],
)
def test_bad_input_names_its_cause(action, cause):
    with pytest.raises(InputError, match=cause):
        action()


def test_a_distribution_shows_its_median_in_a_notebook():
    assert "12 µm" in LogNormal(median=12e-6, gsd=2, basis="mass")._repr_html_()


def test_micrometres_given_as_metres_are_noticed():
    with pytest.warns(UserWarning, match="Is it in µm"):
        LogNormal(median=12, gsd=2, basis="mass")


def test_an_instruments_own_midpoints_move_the_means_but_not_the_curve():
    classes = Binned(edges=[1, 3, 9], fractions=[1, 1], midpoints=[2, 6], basis="number")
    assert (classes.mean(1, 0), classes.percentile(50)) == pytest.approx((4, 3))
    with pytest.raises(InputError, match="one midpoint"):
        Binned(edges=[1, 3, 9], fractions=[1, 1], midpoints=[4, 6], basis="number")
