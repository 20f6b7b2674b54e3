"""Each limit and flag lies exactly where the manual states it."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

from swirlbook.errors import InputError
from swirlbook.hydrocyclone import (
    MODELS,
    RIETEMA,
    Hydrocyclone,
    Slurry,
    design,
    groups,
    rate,
    swirl,
)
from swirlbook.particles import LogNormal
from swirltools.studies.hydrocyclone import correlation_charts as charts

SAND = Slurry(liquid_density=1000.0, viscosity=1e-3, solid_density=2650.0)
UNIT = Hydrocyclone(0.075, RIETEMA)
FLOW = 2e-3
SHARES = {
    "narrower than the body": lambda x: replace(RIETEMA, overflow=x),
    "must be below 1": SAND.with_mass_fraction,
    "together must be narrower": lambda x: groups.residence_time_cy50(
        x - 0.1, air_core_ratio=0.1, axial_velocity_ratio=1.0
    ),
    "air_core_ratio must": lambda x: swirl.circulation(1.0, radial_reynolds=5.0, air_core_ratio=x),
    "radius_ratio must": lambda x: swirl.circulation(x, radial_reynolds=5.0, air_core_ratio=0.1),
}


@pytest.mark.parametrize("cause", SHARES)
def test_a_share_is_accepted_just_below_one_and_refused_just_above(cause):
    SHARES[cause](0.99)
    with pytest.raises(InputError, match=cause):
        SHARES[cause](1.01)


def shaped(**changes):
    return Hydrocyclone(0.075, replace(RIETEMA, **changes))


def flagged(words, unit=UNIT, slurry=SAND, flow=FLOW, model="rietema"):
    return any(words in flag for flag in rate(unit, slurry, flow=flow, model=model).flags)


def with_split(share, model="rietema"):
    def excess(underflow):
        return MODELS[model].performance(shaped(underflow=underflow), SAND, FLOW).split - share

    return shaped(underflow=brentq(excess, 0.02, 0.9))


def test_a_familys_flags_start_five_percent_from_its_shape():
    found = [flagged("b/D =", shaped(inlet=0.28 * x)) for x in (0.945, 0.955, 1.045, 1.055)]
    assert found == [True, False, False, True]


def test_the_other_flags_start_at_their_stated_limits():
    per_flow = rate(UNIT, SAND, flow=FLOW).inlet_reynolds / FLOW
    assert [flagged("inlet Re", flow=x / per_flow) for x in (7950, 8050)] == [True, False]
    thick = [replace(SAND, volume_fraction=x) for x in (0.0099, 0.0101)]
    assert [flagged("solids (vol", slurry=one) for one in thick] == [False, True]
    wide = [shaped(underflow=x) for x in (0.278, 0.282)]
    assert [flagged("Du/D", one, model="coelho_medronho") for one in wide] == [False, True]
    assert [flagged("more than half", with_split(x)) for x in (0.495, 0.505)] == [False, True]


def test_nothing_is_given_once_all_the_liquid_takes_the_underflow():
    possible, impossible = with_split(0.99), with_split(1.01)
    reynolds = rate(possible, SAND, flow=FLOW).inlet_reynolds
    with pytest.raises(InputError, match="all the liquid"):
        rate(impossible, SAND, flow=FLOW, model="medronho_rietema")
    without_split = rate(impossible, SAND, flow=FLOW, model="rietema")
    assert np.isnan(without_split.water_split)
    assert without_split.cut_size == rate(UNIT, SAND, flow=FLOW).cut_size
    assert 0 < rate(impossible, SAND, flow=FLOW).water_split < 1
    for unit, known in ((possible, True), (impossible, False)):
        assert np.isfinite(charts.at_reynolds("rietema", unit, SAND, reynolds).cy50) == known
    with np.errstate(invalid="raise"):
        assert np.isnan(charts.loss_coefficient("rietema", impossible, SAND, reynolds))


def test_without_a_feed_the_solids_are_all_removed():
    slurry, gravel = SAND.with_mass_fraction(0.05), LogNormal(median=5e-3, gsd=1.2, basis="mass")
    splits = [
        rate(UNIT, slurry, flow=FLOW, model="plitt", feed=x).water_split for x in (None, gravel)
    ]
    assert splits[0] == pytest.approx(splits[1], rel=1e-6)


def test_the_underflow_chokes_at_sixty_percent_of_solids():
    def packing(solids):
        split = (
            MODELS["rietema"].performance(UNIT, replace(SAND, volume_fraction=solids), FLOW).split
        )
        return solids / (solids + split * (1 - solids))

    slurries = [
        replace(SAND, volume_fraction=brentq(lambda c, x=x: packing(c) - x, 1e-4, 0.3))
        for x in (0.59, 0.61)
    ]
    assert [flagged("choke", slurry=one) for one in slurries] == [False, True]


def test_an_exact_fit_takes_no_further_unit_and_a_little_more_flow_takes_one():
    duty = {"cut_size": 12e-6, "pressure_drop": 2e5, "fit_flow": False}
    full = design(SAND, **duty, flow=0.05)
    counts = [design(SAND, **duty, flow=x * full.flow).count for x in (1, 1.001)]
    assert counts == [full.count, full.count + 1]
