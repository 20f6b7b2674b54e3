import math

import numpy as np
import pytest

from swirlbook.errors import InputError
from swirlbook.flow.grid_convergence import grid_convergence

STEPS = [32, 44, 64]
CELLS = [steps**3 for steps in STEPS]


def test_the_trapezoid_rule_shows_its_order_and_its_limit():
    grids = [np.linspace(0, np.pi, steps + 1) for steps in STEPS]
    values = [np.trapezoid(np.sin(x), x) for x in grids]
    result = grid_convergence(cells=CELLS, values=values)
    assert result.order == pytest.approx(2, abs=0.01)
    assert result.extrapolated == pytest.approx(2, abs=1e-6)
    assert abs(values[-1] / 2 - 1) < result.index < 1.3 * abs(values[-1] / 2 - 1)


def test_a_lucky_high_order_does_not_shrink_the_band():
    lucky = grid_convergence(cells=CELLS, values=[9.0, 1.1, 1.0])
    assert lucky.order > 2
    assert lucky.index == grid_convergence(cells=CELLS, values=[2.0, 1.1, 1.0]).index


@pytest.mark.parametrize("values", [[0.95, 1.1, 1.0], [1.15, 1.14, 1.0], [1.15, 1.0, 1.0]])
def test_values_that_do_not_close_in_are_not_extrapolated(values):
    result = grid_convergence(cells=CELLS, values=values)
    assert math.isnan(result.order)
    assert math.isnan(result.extrapolated)
    assert result.index == pytest.approx(0.45, abs=1e-9)


@pytest.mark.parametrize(
    ("cells", "values"),
    [(CELLS[::-1], [1, 2, 3]), (CELLS, [1, 2]), (CELLS, [1, math.nan, 3]), (CELLS, [2, 1, 0])],
)
def test_bad_input(cells, values):
    with pytest.raises(InputError):
        grid_convergence(cells=cells, values=values)
