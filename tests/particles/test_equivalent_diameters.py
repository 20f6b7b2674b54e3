import numpy as np
import pytest

from swirlbook.particles.equivalent_diameters import to_diameter_kind
from swirlbook.particles.size_distribution import Binned, LogNormal

# From free-molecular to continuum sizes.
WIDE = Binned(edges=np.array([0, 1e-11, 1e-7, 1e-2]), fractions=np.ones(3), basis="number")


@pytest.mark.parametrize(
    ("kind", "free_molecular", "continuum"), [("aerodynamic", 4, 2), ("mobility", 1.5**0.5, 1.5)]
)
def test_both_limits_of_slip_and_the_way_back(kind, free_molecular, continuum):
    particle = {"particle_density": 6000, "shape_factor": 1.5}
    converted = to_diameter_kind(WIDE, kind, **particle)
    assert converted.diameter_kind == kind
    ratios = converted.edges[[1, 3]] / WIDE.edges[[1, 3]]
    np.testing.assert_allclose(ratios, [free_molecular, continuum], rtol=1e-3)
    back = to_diameter_kind(converted, "geometric", **particle)
    np.testing.assert_allclose(back.edges, WIDE.edges, rtol=1e-12)


def test_a_sphere_of_unit_density_is_its_own_aerodynamic_size():
    sizes = LogNormal(median=2e-6, gsd=1.5, basis="mass")
    same = to_diameter_kind(sizes, "aerodynamic", particle_density=1000.0)
    assert same.edges == pytest.approx(sizes.refined().edges, rel=1e-9, abs=0)
