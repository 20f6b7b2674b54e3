"""What must hold over wide grids of ordinary duties, and in plants."""

import csv
import math
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from swirlbook.errors import InputError
from swirlbook.hydrocyclone import (
    BRADLEY,
    MODELS,
    RIETEMA,
    Hydrocyclone,
    Proportions,
    Slurry,
    design,
    rate,
    roping_limit,
)
from swirlbook.particles import LogNormal
from swirltools.paths import data_path

SAND = Slurry(liquid_density=1000, viscosity=1e-3, solid_density=2650)


def duties(count, seed):
    """A source of log-uniform numbers, a slurry and its sizes, for each duty."""
    random = np.random.default_rng(seed)

    def between(low, high):
        return float(low * (high / low) ** random.random())

    for _ in range(count):
        slurry = Slurry(
            liquid_density=between(800, 1200),
            viscosity=random.choice([1e-3, between(5e-4, 2e-2)]),
            solid_density=between(1600, 5000),
            volume_fraction=random.choice([between(1e-3, 0.1), between(0.1, 0.4)]),
        )
        feed = LogNormal(median=between(2e-5, 5e-4), gsd=between(1.5, 4.5), basis="mass")
        yield between, slurry, feed


def results(solve):
    for model in MODELS:
        try:
            yield solve(model=model)
        except InputError:
            continue


@pytest.mark.parametrize("target", ["cut_size", "overflow_p80"])
@pytest.mark.parametrize("model", [None, *MODELS])
def test_a_design_that_is_rated_again_meets_its_duty(model, target):
    designed = 0
    for between, slurry, feed in duties(40 if model else 150, seed=1):
        size = between(0.15, 1) * feed.median
        drop, flow = between(4e4, 4e5), between(2, 3000) / 3600
        solve = partial(design, slurry, pressure_drop=drop, flow=flow, feed=feed, **{target: size})
        try:
            built = solve(model=model)
        except InputError as error:
            refusal = str(error)
        else:
            refusal, designed = "", designed + 1
        if refusal:
            assert "out of reach" in refusal
            continue
        rated = rate(built.unit, slurry, flow=flow, units=built.count, model=built.model, feed=feed)
        reached = rated.cut_size if target == "cut_size" else rated.products.overflow.percentile(80)
        assert reached <= size * (1 + 1e-6)
        assert reached >= 0.98 * size or "finer than asked" in built.flags[-1]
        assert 0.999 * 2e4 <= rated.pressure_drop <= drop * (1 + 1e-6)
        assert rated.products.underflow_volume_fraction < roping_limit(slurry)
        assert rated.unit.diameter <= 1
        if model is None and built.out_of_range:
            assert all(one.out_of_range for one in results(solve))
    assert designed > 15


@pytest.mark.parametrize("size_apex", [True, False])
def test_no_leading_rating_is_impossible_or_out_of_range_while_another_is_in(size_apex):
    leaders = set()
    for index, (between, slurry, feed) in enumerate(duties(300, seed=2)):
        free = replace(RIETEMA, inlet=between(0.15, 0.3), overflow=between(0.2, 0.4))
        shape = replace((RIETEMA, BRADLEY, free)[index % 3], underflow=between(0.08, 0.25))
        case = Hydrocyclone(between(0.02, 0.8), shape), slurry
        point = {"pressure_drop": between(4e4, 4e5), "feed": feed, "size_apex": size_apex}
        best = rate(*case, **point)
        leaders.add(best.model)
        if best.out_of_range:
            others = results(partial(rate, *case, **point))
            assert all(one.out_of_range for one in others)
        if best.products:
            assert 0 < best.water_split < 1
            assert best.products.underflow_volume_fraction <= 0.6
        else:
            assert (size_apex, math.isnan(best.water_split)) == (False, True)
            assert "choke" in best.flags[-1]
    assert leaders == set(MODELS)


@pytest.mark.parametrize(
    ("unit", "changes", "leader"),
    [
        (Hydrocyclone(0.075), {"volume_fraction": 0.01}, "rietema"),
        (Hydrocyclone(0.075), {"volume_fraction": 0.011}, "medronho_rietema"),
        (Hydrocyclone(0.075), {"viscosity": 0.05}, "medronho_rietema"),
        (Hydrocyclone(0.075, BRADLEY), {}, "medronho_bradley"),
        (Hydrocyclone(0.075, replace(RIETEMA, inlet=0.2)), {}, "coelho_medronho"),
        (Hydrocyclone(0.075, replace(RIETEMA, overflow=0.4)), {}, "plitt"),
        (Hydrocyclone(0.8), {"volume_fraction": 0.101}, "plitt"),
        (Hydrocyclone(0.25), {"volume_fraction": 0.3, "viscosity": 2e-3}, "plitt_king"),
    ],
)
def test_the_model_that_the_manual_names_leads(unit, changes, leader):
    assert rate(unit, replace(SAND, **changes), pressure_drop=1e5).model == leader


def test_a_design_beyond_plitts_sizes_does_not_change_to_kings_form():
    pulp = SAND.with_mass_fraction(0.6)
    found = design(pulp, cut_size=3e-4, pressure_drop=8e4, flow=2.0)
    assert (found.model, [name for name, *_ in found.out_of_range]) == ("plitt", ["D (mm)"])


def test_gravel_may_block_a_small_apex():
    gravel = LogNormal(median=1e-3, gsd=2, basis="mass")
    found = (rate(Hydrocyclone(d), SAND, pressure_drop=1e5, feed=gravel) for d in (0.05, 0.25))
    assert ["block" in "".join(one.flags) for one in found] == [True, False]


def test_the_leading_cut_size_is_within_35_percent_of_three_plants():
    text = data_path("experiments/hydrocyclone_surveys/surveys.csv").read_text()
    ratios = []
    for row in csv.DictReader(text.splitlines()):
        given = {name: float(x) for name, x in row.items() if x and name != "survey"}
        body = given["diameter_mm"]
        holes = {n: given[f"{n}_diameter_mm"] / body for n in ("inlet", "overflow", "underflow")}
        length = given["free_vortex_height_mm"] / body + 0.4
        unit = Hydrocyclone(body / 1e3, Proportions(**holes, length=length, vortex_finder=0.4))
        solids = given["solid_density_kg_m3"], given["solids_volume_pct"] / 100
        pulp = replace(SAND, solid_density=solids[0], volume_fraction=solids[1])
        rated = rate(unit, pulp, flow=given["flow_m3_h"] / 3600, units=given["units"])
        ratios.append(1e6 * rated.cut_size / given["cut_size_um"])
    assert ratios == pytest.approx([1, 1, 1], abs=0.35)


@pytest.mark.parametrize("centimetres", [25, 38, 50, 66])
@pytest.mark.parametrize("solids", [20, 30])
def test_the_usual_hand_method_gives_a_like_flow_and_a_finer_product(centimetres, solids):
    # The method is for a mill in closed circuit, so the feed is such as gives a load near 250 %.
    kilopascals, ore = 80, replace(SAND, volume_fraction=solids / 100)
    lumped = kilopascals**0.28 * 1.65**0.5 * (53 - solids) ** 1.43 * (15.1 - 3.162 * math.log(80))
    p80 = 1e-6 * math.exp(0.66 * (math.log(centimetres) + 12.358)) / lumped
    feed = LogNormal(median=2.5 * p80, gsd=4, basis="mass")
    rated = rate(Hydrocyclone(centimetres / 100), ore, pressure_drop=8e4, feed=feed, size_apex=True)
    capacity = 0.0095 * kilopascals**0.5 * centimetres**2
    assert 3600 * rated.flow == pytest.approx(capacity, rel=0.25)
    assert 1.15 < rated.products.overflow.percentile(80) / p80 < 1.65  # the manual's 1.2 to 1.6
