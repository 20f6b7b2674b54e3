"""Rietema's chart quantities by the correlations."""

import pytest

from swirlbook.hydrocyclone import (
    RIETEMA,
    Hydrocyclone,
    Slurry,
    groups,
    rate,
)
from swirltools.studies.hydrocyclone import correlation_charts as charts

SAND = Slurry(liquid_density=1000.0, viscosity=1e-3, solid_density=2650.0)
UNIT = Hydrocyclone(0.075, RIETEMA)
FLOW = 2e-3


def test_a_chart_and_a_rating_give_one_cy50():
    rating = rate(UNIT, SAND, flow=FLOW)
    point = charts.at_reynolds("rietema", UNIT, SAND, rating.inlet_reynolds)
    assert point.cy50 == pytest.approx(
        groups.cy50(UNIT, SAND, FLOW, rating.pressure_drop, rating.cut_size)
    )
