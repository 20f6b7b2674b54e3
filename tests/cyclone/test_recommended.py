import numpy as np
import pandas as pd
import pytest
import xarray as xr

from swirlbook.cyclone import Conditions, Cyclone, accuracy, get_model
from swirlbook.cyclone.barth_lapple.candidates import stokes_number
from swirlbook.cyclone.geometry import FAMILIES
from swirlbook.cyclone.recommended import (
    LAW,
    SLOPE,
    estimate,
    interval,
    pooling,
    recommended,
    recommended_pressure_drop,
    saltation_velocity,
)
from swirlbook.cyclone.recommended import law as method
from swirlbook.cyclone.recommended.law import with_slip
from swirlbook.errors import InputError, RangeWarning
from swirlbook.gas import Gas, air
from swirltools.readers.measured_runs import measured_cut_sizes, measured_grade_efficiencies

RUNS = measured_cut_sizes()
MEASURED = RUNS["measured_d50"]
cut = get_model("cut_size", "recommended").formula


def case(diameter=0.2, velocity=15.0, family="stairmand_he", **more):
    conditions = Conditions(**{"inlet_velocity": velocity, "particle_density": 2000.0} | more)
    return Cyclone.from_family(family, diameter), conditions


def error(predicted, measured=MEASURED):
    return (predicted / measured - 1).abs().mean()


def test_the_shipped_constants_are_the_fit():
    fitted = pooling.fit_law(RUNS)
    assert fitted.coefficients == pytest.approx(LAW.coefficients, abs=1e-4)
    np.testing.assert_allclose(fitted.covariance, LAW.covariance, rtol=0, atol=1e-6)
    assert fitted.rig_scatter == pytest.approx(LAW.rig_scatter, abs=1e-4)
    assert list(fitted.ranges) == list(LAW.ranges)
    for name, ends in fitted.ranges.items():
        assert ends == pytest.approx(LAW.ranges[name], rel=5e-4, abs=0), name
    slope, scatter, _ = pooling.pooled_slope(measured_grade_efficiencies())
    assert (slope, scatter) == pytest.approx((SLOPE, estimate.SLOPE_SCATTER), abs=1e-3)


def test_the_errors_out_of_study_are_those_of_the_manual():
    result = pooling.out_of_study(RUNS)
    assert error(result["d50"]) == pytest.approx(0.275, abs=1e-3)
    assert MEASURED.between(result["d50_low"], result["d50_high"]).sum() == 63
    assert error(pooling.out_of_study(RUNS, heavy_tails=False)["d50"]) == pytest.approx(
        0.32, abs=1e-3
    )
    pairs = pooling.one_run_known(RUNS).join(MEASURED)
    assert error(pairs["d50"], pairs["measured_d50"]) == pytest.approx(0.173, abs=1e-3)


def test_the_coverage_factor_is_students():
    from scipy import stats

    assert stats.t.ppf(0.95, method.PRIOR_COUNT + 7) == pytest.approx(method.COVERAGE, abs=5e-3)


def test_a_study_has_no_say_in_its_own_prediction():
    own = RUNS["study"].str.startswith("Xiang")
    spoiled = RUNS.assign(measured_d50=MEASURED.where(~own, 5 * MEASURED))
    before, after = (pooling.out_of_study(runs) for runs in (RUNS, spoiled))
    pd.testing.assert_frame_equal(before[own], after[own], check_exact=True)
    assert (after["d50_high"] > 1.01 * before["d50_high"])[~own].all()


def test_many_runs_of_one_study_count_little_more_than_a_few():
    own = RUNS[RUNS["study"].str.startswith("Huang")]
    louder = pooling.fit_law(pd.concat([RUNS, *[own] * 15], ignore_index=True))
    # These runs lie 0.77 above the law and are now 42 % of all, so a plain mean would rise by 0.3.
    assert -0.1 < louder.log_size(*case()) - LAW.log_size(*case()) < 0.03


def test_the_fit_recovers_a_planted_law_from_under_the_offsets():
    runs = pd.concat([RUNS.assign(study=RUNS["study"] + str(k)) for k in range(8)])
    cases, random = accuracy.cases(runs, air()), np.random.default_rng(0)
    mean, terms = method.terms(*cases)
    planted = mean - 0.2 + 0.05 * terms[5] + 0.3 * terms[6]
    offsets = random.normal(0, 0.25, 56)[pd.factorize(runs["study"])[0]]
    logs = planted + offsets + random.normal(0, 0.05, len(runs))
    law = pooling.fit_law(runs.assign(measured_d50=with_slip(np.exp(logs), cases[1])))
    assert np.abs(law.log_size(*cases) - planted).mean() < 0.06
    assert 0.2 < law.rig_scatter < 0.33


def test_too_few_studies_are_refused():
    with pytest.raises(InputError, match="2 or more studies"):
        pooling.fit_law(RUNS[RUNS["body_diameter"] > 0.3])


def test_load_and_roughness_act_continuously_from_the_clean_value():
    loads, walls = np.array([0, 1e-9, 1e-3, 0.1, 1]), np.array([0, 1e-9, 2e-4, 1e-3, 3e-3])
    for drops in (
        recommended_pressure_drop(*case(dust_load=loads)),
        recommended_pressure_drop(*case(roughness=walls)),
        1 / cut(*case(roughness=walls)),
    ):
        assert drops[1] == pytest.approx(drops[0], rel=1e-3)
        assert (np.diff(drops[1:]) < 0).all()
        assert drops[-1] < 0.9 * drops[0]


def test_the_saltation_velocity_solves_kalen_and_zenzs_rule_in_feet():
    cyclone, conditions = case(0.9, family="lapple")
    feet, gas = 1 / 0.3048, conditions.gas
    speed = feet * saltation_velocity(cyclone, conditions)
    buoyant = conditions.density_difference / gas.density
    settling = np.cbrt(4 * 32.174 * gas.kinematic_viscosity * feet**2 * buoyant / 3)
    shape = 0.25**0.4 / np.cbrt(0.75) * (0.9 * feet) ** 0.067
    assert speed / (2.055 * settling * shape * speed ** (2 / 3)) == pytest.approx(1.36, abs=2e-3)


def test_similar_cyclones_have_one_stokes_number():
    small = case(0.05, 20.0)
    thick = Gas(density=3.0, viscosity=3.0 * air().kinematic_viscosity * 2)
    large = case(0.4, 5.0, gas=thick, particle_density=2000 * 3.0 / air().density)
    first, second = (stokes_number(cut(*one), *one) for one in (small, large))
    assert first == pytest.approx(second, rel=1e-7, abs=0)


@pytest.mark.filterwarnings("ignore::swirlbook.errors.SlipWarning")
def test_the_stokes_number_levels_off():
    sizes = case(np.array([0.03, 0.3, 1.0, 10.0, 100.0]))
    stokes = stokes_number(cut(*sizes), *sizes)
    assert (np.diff(stokes) < 0).all()
    assert stokes[2] / stokes[4] < 1.3
    assert stokes[3] / stokes[4] < 1.08


@pytest.mark.parametrize("family", FAMILIES)
def test_each_input_moves_the_cut_size_the_right_way(family):
    diameters = np.array([0.02, 0.2, 1.0])
    cyclone, conditions = case(diameters, family=family)
    base = cut(cyclone, conditions)

    def exponent(*changed):
        return np.log(cut(*changed) / base) / np.log(1.02)

    def of(name):
        return exponent(cyclone.changed(**{name: 1.02 * getattr(cyclone, name)}), conditions)

    assert (of("outlet_diameter") > 0.3).all()
    assert (of("total_height") < [0.05, 0, 0]).all()  # at 20 mm, friction takes what height gives
    for name in ("cylinder_height", "outlet_length", "dust_outlet_diameter"):
        assert (abs(of(name)) < 0.2).all()
    assert (exponent(*case(1.02 * diameters, family=family)) > 0.2).all()
    assert (exponent(*case(diameters, 15.3, family)) < -0.5).all()
    assert (exponent(*case(diameters, family=family, particle_density=2040.0)) < -0.49).all()
    assert (exponent(*case(diameters, family=family, gas=air(1.02 * 293.15))) > 0).all()
    for name in ("inlet_height", "inlet_width"):  # at the same flow, so the gas enters slower
        wider = cyclone.changed(**{name: 1.02 * getattr(cyclone, name)})
        assert (exponent(wider, case(velocity=15 / 1.02)[1]) > 0.3).all()


def test_the_interval_widens_with_each_kind_of_extrapolation():
    def width(*one):
        low, high = interval(*one)
        return high / low

    inside = width(*case())
    assert inside < width(*case(0.5)) < width(*case(1.0))
    for change in ({"dust_concentration": 0.1}, {"roughness": 1e-3}, {"gas": air(1200.0)}):
        assert width(*case(**change)) > inside * 1.01
    with pytest.warns(RangeWarning, match="D in the measured 0.0219 to 0.305 m"):
        recommended(*case(0.5))


def test_it_takes_labelled_arrays_and_has_a_grade_curve():
    sizes = xr.DataArray([0.1, 0.2], dims="size")
    speeds = xr.DataArray([10.0, 15.0, 20.0], dims="speed")
    d50 = recommended(*case(sizes, speeds))
    assert float(d50.isel(size=1, speed=1)) == pytest.approx(recommended(*case()), rel=1e-12, abs=0)
    assert interval(*case(sizes, speeds))[0].sizes == d50.sizes
    half = get_model("cut_size", "recommended").grade_efficiency(recommended(*case()), *case())
    assert half == pytest.approx(0.5, abs=1e-12)
