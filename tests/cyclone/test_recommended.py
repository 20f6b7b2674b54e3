import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.optimize import brentq

from swirlbook.cyclone import Conditions, Cyclone, accuracy, calibration, get_model, list_models
from swirlbook.cyclone.candidates import CANDIDATES, Candidate, diameter_at, stokes_number
from swirlbook.cyclone.geometry import FAMILIES
from swirlbook.cyclone.recommended import CALIBRATION, GRADE_SLOPE, interval, recommended
from swirlbook.errors import InputError, RangeWarning
from swirlbook.gas import Gas, air
from swirlbook.reading.measured_runs import measured_cut_sizes, measured_grade_efficiencies

RUNS = measured_cut_sizes(with_dirgo_leith=False)
MEASURED = RUNS["measured_d50"]
TWO = CANDIDATES[1:3]


def case(diameter=0.2, velocity=15.0, family="stairmand_he", **more):
    conditions = Conditions(**{"inlet_velocity": velocity, "particle_density": 2000.0} | more)
    return Cyclone.from_family(family, diameter), conditions


def test_the_shipped_constants_are_the_fit():
    fitted = calibration.calibrate(RUNS)
    assert fitted.candidate == CALIBRATION.candidate
    assert fitted.constants == pytest.approx(CALIBRATION.constants, rel=1e-3, abs=0)
    assert fitted.half_width == pytest.approx(CALIBRATION.half_width, abs=5e-4)
    assert list(fitted.ranges) == list(CALIBRATION.ranges)
    for name, ends in fitted.ranges.items():
        assert ends == pytest.approx(CALIBRATION.ranges[name], rel=5e-4, abs=0), name
    slope, sizes = calibration.fit_grade_slope(measured_grade_efficiencies())
    assert slope == pytest.approx(GRADE_SLOPE, abs=1e-3)
    assert len(sizes) == 65


def test_out_of_study_it_beats_all_ten_and_its_interval_covers():
    result = calibration.cross_validate(RUNS)
    published = accuracy.predictions(RUNS, air(), list_models("cut_size", study="cut_size"))
    error = (result["d50"] / MEASURED - 1).abs().mean()
    assert error < 0.25 < accuracy.relative_errors(MEASURED, published).mean().min()
    assert 0.85 < MEASURED.between(result["d50_low"], result["d50_high"]).mean() < 0.95


def test_a_study_has_no_say_in_its_own_prediction():
    own = RUNS["study"].str.startswith("Xiang")
    spoiled = RUNS.assign(measured_d50=MEASURED.where(~own, 5 * MEASURED))
    before, after = (calibration.cross_validate(runs, candidates=TWO) for runs in (RUNS, spoiled))
    pd.testing.assert_frame_equal(before[own], after[own], check_exact=True)
    assert (after["d50_high"] > 1.01 * before["d50_high"])[~own].all()


def test_the_procedure_recovers_a_planted_model():
    planted, constants = TWO[0], {"factor": 0.7, "transition_reynolds": 5000.0}
    runs = accuracy.cases(RUNS, air())
    sizes = diameter_at(planted.stokes(planted.groups(*runs), constants), *runs)
    found = calibration.calibrate(RUNS.assign(measured_d50=sizes), candidates=TWO[::-1])
    assert found.candidate == planted
    assert found.constants == pytest.approx(constants, rel=1e-5, abs=0)
    assert found.half_width < 1e-5


def test_too_few_studies_and_unknown_forms_are_refused():
    with pytest.raises(InputError, match="3 or more studies"):
        calibration.calibrate(RUNS[RUNS["body_diameter"] > 0.075])
    with pytest.raises(InputError, match="unknown shape"):
        Candidate("cubic", "1")


def test_dirgo_and_leith_lie_inside_the_interval():
    runs = measured_cut_sizes().drop(RUNS.index)
    assert len(runs) == 5
    assert runs["measured_d50"].between(*interval(*accuracy.cases(runs, air()))).all()


@pytest.mark.parametrize("stokes", [1e-9, 1e-6, 1e-4, 1e-2])
def test_slip_is_solved_from_free_molecules_to_continuum(stokes):
    exact = brentq(lambda d: stokes_number(d, *case()) - stokes, 1e-14, 1e-3, xtol=1e-24)
    assert diameter_at(stokes, *case()) == pytest.approx(exact, rel=1e-8, abs=0)


def test_similar_cyclones_have_one_stokes_number():
    small = case(0.05, 20.0)
    thick = Gas(density=3.0, viscosity=3.0 * air().kinematic_viscosity * 2)
    large = case(0.4, 5.0, gas=thick, particle_density=2000 * 3.0 / air().density)
    first, second = (stokes_number(CALIBRATION.cut_size(*one), *one) for one in (small, large))
    assert first == pytest.approx(second, rel=1e-7, abs=0)


def test_the_stokes_number_levels_off():
    sizes = case(np.array([0.03, 0.3, 1.0, 10.0, 100.0]))
    stokes = stokes_number(CALIBRATION.cut_size(*sizes), *sizes)
    assert (np.diff(stokes) < 0).all()
    assert stokes[2] / stokes[4] < 1.15
    assert stokes[3] / stokes[4] < 1.015


@pytest.mark.parametrize("family", FAMILIES)
def test_each_input_moves_the_cut_size_the_right_way(family):
    diameters = np.array([0.02, 0.2, 1.0])
    cyclone, conditions = case(diameters, family=family)
    base = CALIBRATION.cut_size(cyclone, conditions)

    def exponent(*changed):
        return np.log(CALIBRATION.cut_size(*changed) / base) / np.log(1.02)

    def of(name):
        return exponent(cyclone.changed(**{name: 1.02 * getattr(cyclone, name)}), conditions)

    assert (of("outlet_diameter") > 0.3).all()
    assert (of("total_height") < 0).all()
    assert (of("cylinder_height") < 0).all()
    for name in ("outlet_length", "dust_outlet_diameter"):
        assert (abs(of(name)) < 0.1).all()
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
    assert inside == pytest.approx(np.exp(2 * CALIBRATION.half_width), abs=1e-12)
    assert inside < width(*case(0.5)) < width(*case(1.0))
    for change in ({"dust_concentration": 0.1}, {"roughness": 1e-3}, {"gas": air(900.0)}):
        assert width(*case(**change)) > inside * 1.01
    with pytest.warns(RangeWarning, match="D in the measured 0.0219 to 0.25 m"):
        recommended(*case(0.5))


def test_it_takes_labelled_arrays_and_has_a_grade_curve():
    sizes = xr.DataArray([0.1, 0.2], dims="size")
    speeds = xr.DataArray([10.0, 15.0, 20.0], dims="speed")
    d50 = recommended(*case(sizes, speeds))
    assert float(d50.isel(size=1, speed=1)) == pytest.approx(recommended(*case()), rel=1e-12, abs=0)
    assert interval(*case(sizes, speeds))[0].sizes == d50.sizes
    half = get_model("cut_size", "recommended").grade_efficiency(recommended(*case()), *case())
    assert half == pytest.approx(0.5, abs=1e-12)
