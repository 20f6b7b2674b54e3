import numpy as np
import pytest

from swirlbook.errors import InputError
from swirlbook.flow.equation import slope_of
from swirlbook.flow.mesh import FLUID, HALF, SOLID, Mesh, graded_lines


@pytest.fixture(scope="module")
def funnel():
    """A cylinder of radius 3 and height 1 on a cone that reaches radius 1 at z = 5."""
    fill = [[FLUID, FLUID, FLUID], [FLUID, FLUID, HALF], [FLUID, HALF, SOLID]]
    return Mesh(
        [0, 1, 2, 5], [0, 1, 2.5, 3], lambda z, r: "cone" if 1 < z < 5 else "rest", fill=fill
    )


def test_volume_and_area_are_those_of_the_frustum(funnel):
    assert funnel.volume.sum() == pytest.approx(9 * np.pi + 4 * np.pi * 13 / 3, abs=1e-12)
    area = funnel.boundary.area[funnel.patches["cone"]].sum()
    assert area == pytest.approx(4 * np.pi * np.hypot(4, 2), abs=1e-12)
    assert funnel.wall_radius.tolist() == [3, 3, 2.5, 1]


def test_gradient_of_a_linear_field_is_exact_in_halved_cells_too(funnel):
    boundary = funnel.boundary
    centroid = np.column_stack([funnel.z, funnel.r])
    foot = centroid[boundary.owner] + boundary.normal * boundary.distance[:, None]
    slope = slope_of(funnel, centroid @ [2, -3], np.ones(len(foot), bool), foot @ [2, -3])
    np.testing.assert_allclose(slope.T, np.tile([2, -3], (funnel.cell_count, 1)), atol=1e-12)


def test_points_are_located_inside_the_cone_only(funnel):
    z, r = np.random.default_rng(0).uniform(-0.5, 5.5, (2, 2000))
    inside = (z > 0) & (z < 5) & (r > 0) & (r < np.interp(z, [1, 5], [3, 1]))
    assert ((funnel.locate(z, r) >= 0) == inside).all()
    assert funnel.locate(funnel.z, funnel.r).tolist() == list(range(funnel.cell_count))
    assert funnel.locate(np.nan, 1.0) == -1


def test_grid_has_gaps_in_solids_unless_extended(funnel):
    values = np.arange(8.0)
    assert np.isnan(funnel.to_grid(values)).tolist() == (funnel.fill == SOLID).tolist()
    assert funnel.to_grid(values, extend=True)[2, 2] in (5, 7)


def test_an_odd_quantity_vanishes_on_the_axis(funnel):
    assert funnel.interpolate(funnel.r, 0.5, [0, 0.2], odd=True) == pytest.approx([0, 0.2])
    assert funnel.interpolate(funnel.r, 0.5, 0) == 0.5


def test_graded_lines_follow_the_size_and_merge_equal_breaks():
    lines = graded_lines([1, 8, 8], lambda x: np.log(2) * x)
    np.testing.assert_allclose(lines, [1, 2, 4, 8], atol=1e-3)


@pytest.mark.parametrize(
    ("z", "r", "cause"),
    [([1, 0], [0, 1], "z_faces"), ([0, 1], [0, 0], "r_faces"), ([0, 1], [-1, 1], "negative")],
)
def test_bad_lines_are_refused(z, r, cause):
    with pytest.raises(InputError, match=cause):
        Mesh(z, r, lambda z, r: "wall")
