import numba
import numpy as np
import pytest
from scipy import stats

from swirlbook.particles.eddies import eddy_velocity
from swirlbook.particles.random_stream import new_stream, normal, uniform


@numba.njit
def draws(draw, seed, streams, length):
    values = np.empty((streams, length))
    for index in range(streams):
        state = new_stream(seed, index)
        for step in range(length):
            state, values[index, step] = draw(state)
    return values


@pytest.mark.parametrize(("draw", "law"), [(uniform, stats.uniform), (normal, stats.norm)])
def test_draws_follow_their_law_and_are_independent(draw, law):
    values = draws(draw, 1, 2000, 1000)
    counts, _ = np.histogram(law.cdf(values), bins=2000, range=(0, 1))
    assert stats.chisquare(counts).pvalue > 0.001
    neighbours = [
        (values[1:], values[:-1]),
        (values[:, 1:], values[:, :-1]),
        (values, draws(draw, 2, 2000, 1000)),
    ]
    for first, second in neighbours:
        assert abs(np.corrcoef(first.ravel(), second.ravel())[0, 1]) < 4 / values.size**0.5


def test_normal_tails_have_the_right_weight():
    values = draws(normal, 3, 4000, 1000)
    expected = stats.norm.sf(3.8) * values.size
    for count in (np.sum(values > 3.8), np.sum(values < -3.8)):
        assert abs(count - expected) < 4 * expected**0.5


def test_eddies_carry_the_kinetic_energy():
    eddies = [eddy_velocity(np.uint64(new_stream(0, index)), 3.0)[1:] for index in range(5000)]
    assert 0.5 * np.square(eddies).sum(axis=1).mean() == pytest.approx(3.0, abs=0.12)
