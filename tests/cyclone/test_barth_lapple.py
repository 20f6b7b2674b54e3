import pandas as pd
import pytest
from scipy.optimize import brentq

from swirlbook.cyclone import Conditions, Cyclone, accuracy
from swirlbook.cyclone.barth_lapple import CALIBRATION, GRADE_SLOPE, barth_lapple, fitting
from swirlbook.cyclone.barth_lapple.candidates import (
    CANDIDATES,
    Candidate,
    diameter_at,
    stokes_number,
)
from swirlbook.cyclone.recommended.pooling import fit_grade_slope
from swirlbook.errors import InputError
from swirlbook.gas import air
from swirlbook.particles import relaxation_time, slip_correction
from swirltools.readers.measured_runs import measured_cut_sizes, measured_grade_efficiencies

RUNS = measured_cut_sizes(with_dirgo_leith=False)
MEASURED = RUNS["measured_d50"]
TWO = CANDIDATES[1:3]


def case(diameter=0.2, velocity=15.0, family="stairmand_he", **more):
    conditions = Conditions(**{"inlet_velocity": velocity, "particle_density": 2000.0} | more)
    return Cyclone.from_family(family, diameter), conditions


def test_the_shipped_constants_are_the_fit():
    fitted = fitting.calibrate(RUNS)
    assert fitted.candidate == CALIBRATION.candidate
    assert fitted.constants == pytest.approx(CALIBRATION.constants, rel=1e-3, abs=0)
    assert fitted.half_width == pytest.approx(CALIBRATION.half_width, abs=5e-4)
    assert list(fitted.ranges) == list(CALIBRATION.ranges)
    for name, ends in fitted.ranges.items():
        assert ends == pytest.approx(CALIBRATION.ranges[name], rel=5e-4, abs=0), name
    slope, sizes = fit_grade_slope(measured_grade_efficiencies())
    assert slope == pytest.approx(GRADE_SLOPE, abs=1e-3)
    assert len(sizes) == 65


def test_a_study_has_no_say_in_its_own_prediction():
    own = RUNS["study"].str.startswith("Xiang")
    spoiled = RUNS.assign(measured_d50=MEASURED.where(~own, 5 * MEASURED))
    before, after = (fitting.cross_validate(runs, candidates=TWO) for runs in (RUNS, spoiled))
    pd.testing.assert_frame_equal(before[own], after[own], check_exact=True)
    assert (after["d50_high"] > 1.01 * before["d50_high"])[~own].all()


def test_the_procedure_recovers_a_planted_model():
    planted, constants = TWO[0], {"factor": 0.7, "transition_reynolds": 5000.0}
    runs = accuracy.cases(RUNS, air())
    sizes = diameter_at(planted.stokes(planted.groups(*runs), constants), *runs)
    found = fitting.calibrate(RUNS.assign(measured_d50=sizes), candidates=TWO[::-1])
    assert found.candidate == planted
    assert found.constants == pytest.approx(constants, rel=1e-5, abs=0)
    assert found.half_width < 1e-5


def test_too_few_studies_and_unknown_forms_are_refused():
    with pytest.raises(InputError, match="3 or more studies"):
        fitting.calibrate(RUNS[RUNS["body_diameter"] > 0.075])
    with pytest.raises(InputError, match="unknown shape"):
        Candidate("cubic", "1")


def test_it_gives_what_release_f3c433f_recommended():
    assert barth_lapple(*case()) == pytest.approx(1.93434e-06, rel=1e-5, abs=0)
    assert CALIBRATION.interval_factor(*case()) == pytest.approx(1.722, abs=1e-3)
    assert CALIBRATION.interval_factor(*case(1.0)) == pytest.approx(1.887, abs=1e-3)


def test_the_stokes_number_is_the_relaxation_time_over_the_time_to_cross_the_body():
    gas = air()
    slip = slip_correction(2e-6, gas.mean_free_path)
    relaxation = relaxation_time(2e-6, 2000 - gas.density, gas.viscosity, slip)
    assert stokes_number(2e-6, *case()) == pytest.approx(relaxation * 15 / 0.2, rel=1e-12, abs=0)


@pytest.mark.parametrize("stokes", [1e-9, 1e-6, 1e-4, 1e-2])
def test_slip_is_solved_from_free_molecules_to_continuum(stokes):
    exact = brentq(lambda d: stokes_number(d, *case()) - stokes, 1e-14, 1e-3, xtol=1e-24)
    assert diameter_at(stokes, *case()) == pytest.approx(exact, rel=1e-8, abs=0)
