"""The optimum of three dimensions, against exact answers and another optimizer."""

import numpy as np
import pytest

from swirlbook.cyclone import Conditions, Cyclone, list_models, rate
from swirlbook.cyclone.optimum import dimension_curves, optimize_dimensions, usual_bounds
from swirlbook.cyclone.recommended import recommended, recommended_pressure_drop
from swirlbook.errors import InputError

START = Cyclone.from_family("stairmand_he", 0.2)
RUN = Conditions(inlet_velocity=15.0, particle_density=2000.0)
pytestmark = pytest.mark.filterwarnings("ignore::swirlbook.errors.RangeWarning")


def test_a_problem_with_an_exact_answer():
    # The least 1/x + 1/y with x + y at most 0.2 lies at x = y = 0.1.
    best = optimize_dimensions(
        START,
        RUN,
        cut_size=0.2,
        cut_size_model=lambda c, _: c.outlet_diameter + c.dust_outlet_diameter,
        pressure_model=lambda c, _: 1 / c.outlet_diameter + 1 / c.dust_outlet_diameter,
    )
    assert [best.outlet_diameter, best.dust_outlet_diameter] == pytest.approx([0.1, 0.1], rel=0.005)
    assert best.cylinder_height == pytest.approx(START.cylinder_height)


def test_no_random_shape_does_better():
    bounds = usual_bounds(START) | {"outlet_diameter": (0.05, 0.12)}
    random = np.random.default_rng(0)
    shapes = START.changed(**{name: random.uniform(*ends, 50_000) for name, ends in bounds.items()})
    least = recommended_pressure_drop(shapes, RUN)[recommended(shapes, RUN) <= 1.7e-6].min()
    best = optimize_dimensions(START, RUN, cut_size=1.7e-6)
    assert 0.99 * least < recommended_pressure_drop(best, RUN) <= least


@pytest.mark.parametrize("model", list_models("cut_size"), ids=lambda model: model.id)
def test_by_every_model_the_optimum_is_buildable_and_no_worse_than_the_start(model):
    best = optimize_dimensions(START, RUN, cut_size_model=model.id)
    assert model.formula(best, RUN) <= model.formula(START, RUN) * (1 + 1e-9)
    assert recommended_pressure_drop(best, RUN) <= recommended_pressure_drop(START, RUN) * (
        1 + 1e-9
    )
    assert best.annulus >= best.inlet_width * (1 - 1e-6)


def test_the_curves_pass_through_the_rating_of_the_start():
    rating, curves = rate(START, RUN), dimension_curves(START, RUN)
    for name, curve in curves.groupby("varied"):
        for column in ("d50", "pressure_drop"):
            found = np.interp(getattr(START, name), curve["size"], curve[column])
            assert found == pytest.approx(getattr(rating, column)["recommended"][0], rel=0.002)


def test_a_cut_size_out_of_reach_names_one_that_can_be_had():
    with pytest.raises(InputError, match="the finest cuts at") as refusal:
        optimize_dimensions(START, RUN, cut_size=1e-7)
    finest = float(str(refusal.value).split("the finest cuts at ")[1].split()[0])
    assert optimize_dimensions(START, RUN, cut_size=1.01e-6 * finest).outlet_diameter < 0.06
