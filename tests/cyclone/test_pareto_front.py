"""The trade of pressure drop against cut size."""

import pytest

from swirlbook.cyclone.design import pareto_front

DUTY = {"flow": 0.3, "particle_density": 2000.0, "family": "stairmand_he"}


def test_the_default_front_spans_the_least_pressure_drop_to_the_finest_cut():
    duty = DUTY | {"flow": 0.05}
    front = pareto_front(**duty)
    ends = front["pressure_drop"].iloc[[0, -1]].to_numpy()
    assert front.index[[0, -1]].to_numpy() == pytest.approx(ends, rel=0.002)
    assert pareto_front(**duty, pressure_drops=[0.995 * front.index[0]]).empty
    wider = pareto_front(**duty, pressure_drops=[2 * front.index[-1]])
    assert wider["d50"].iloc[0] == pytest.approx(front["d50"].iloc[-1], rel=1e-4, abs=0)
