import csv
from dataclasses import replace

import numpy as np
import pytest

from swirlbook.errors import InputError
from swirlbook.hydrocyclone import MODELS, RIETEMA, Hydrocyclone, Slurry, design, groups, rate
from swirlbook.particles.size_distribution import LogNormal

SAND = Slurry(liquid_density=1000, viscosity=1e-3, solid_density=2650)
FEED = LogNormal(median=15e-6, gsd=2.5, basis="mass")
UNIT = Hydrocyclone(0.075)


def close(expected, rel=1e-9):
    return pytest.approx(expected, rel=rel, abs=0)


@pytest.mark.parametrize("model", MODELS)
def test_designing_for_a_rating_returns_the_battery(model):
    shape = replace(MODELS[model].proportions, underflow=0.12)
    rated = rate(Hydrocyclone(0.05, shape), SAND, flow=0.01, count=7, model=model)
    duty = {"cut_size": rated.cut_size, "pressure_drop": rated.pressure_drop, "flow": 0.01}
    found = design(SAND, model=model, underflow_diameter=0.006, **duty)
    assert (found.count, found.unit.diameter) == (7, close(0.05))


@pytest.mark.parametrize("model", MODELS)
def test_solids_liquid_and_every_size_balance(model):
    slurry = SAND.with_mass_fraction(0.05)
    rated = rate(UNIT, slurry, pressure_drop=2e5, model=model, feed=FEED.to_basis("number"))
    products = rated.products
    under, over = products.underflow_mass_fraction, products.overflow_mass_fraction
    share = (0.05 - over) / (under - over)  # of the slurry's mass, by the two-product formula
    assert share * under / 0.05 == close(products.efficiency)
    assert share * (1 - under) / 0.95 == close(rated.water_split)
    sizes = np.array([2e-6, 8e-6, 30e-6])
    finer = products.efficiency * products.underflow.cumulative(sizes)
    finer += (1 - products.efficiency) * products.overflow.cumulative(sizes)
    assert finer == close(FEED.cumulative(sizes), 2e-4)
    assert rated.partition(rated.cut_size) == close((1 + rated.water_split) / 2)


def test_plitt_underflow_volume_is_his_split():
    slurry = replace(SAND, volume_fraction=0.05)
    rated = rate(UNIT, slurry, flow=2e-3, model="plitt", feed=FEED)
    volume = 0.05 * rated.products.efficiency + 0.95 * rated.water_split
    assert volume == close(MODELS["plitt"].performance(UNIT, slurry, 2e-3).split)


def test_plitt_cut_size_matches_a_simulator_exercise(shared_checks):
    rows = list(csv.DictReader((shared_checks / "plitt_example.csv").read_text().splitlines()))
    assert rows
    for row in rows:
        case = {key: float(value) for key, value in row.items() if value}
        ratios = [case[f"{name}_over_Dc_dimless"] for name in ("Di", "Do", "Du", "h")]
        shape = replace(
            RIETEMA,
            inlet=ratios[0],
            overflow=ratios[1],
            underflow=ratios[2],
            length=ratios[3] + 0.4,
        )
        slurry = Slurry(
            liquid_density=1000, viscosity=case["mu_Pa_s"], solid_density=case["rho_s_kg_m3"]
        ).with_mass_fraction(case["solids_t_h"] / (case["solids_t_h"] + case["water_t_h"]))
        flow = (case["solids_t_h"] + case["water_t_h"]) / 3.6 / slurry.density
        found = MODELS["plitt_king"].performance(Hydrocyclone(case["Dc_m"], shape), slurry, flow)
        assert found.cut_size * 1e6 == close(case["d50c_um"], 0.003)


def test_cy50_is_the_product_of_stokes_and_euler_numbers():
    rated = rate(UNIT, SAND, flow=2e-3, model="coelho_medronho")
    velocity = 2e-3 / (np.pi / 4 * 0.075**2)
    stokes = 1650 * velocity * rated.cut_size**2 / (18e-3 * 0.075)
    euler = rated.pressure_drop / (500 * velocity**2)
    assert groups.stokes_euler(rated.cy50, 5) == close(stokes * euler)


@pytest.mark.parametrize("model", ["rietema", "medronho_rietema", "medronho_bradley"])
def test_family_models_obey_dynamic_similarity(model):
    small = rate(UNIT, SAND, flow=2e-3, model=model)
    large = rate(Hydrocyclone(0.75), replace(SAND, viscosity=1e-2), flow=0.2, model=model)
    assert large.cut_size == close(10 * small.cut_size)
    assert (large.pressure_drop, large.water_split) == close(
        (small.pressure_drop, small.water_split)
    )


@pytest.mark.parametrize("family", ["medronho_rietema", "medronho_bradley"])
def test_independent_correlations_agree_roughly_on_the_same_unit(family):
    unit = Hydrocyclone(0.044, MODELS[family].proportions)
    own, general = (
        rate(unit, SAND, pressure_drop=2e5, model=m) for m in (family, "coelho_medronho")
    )
    assert (general.flow, general.cut_size) == close((own.flow, own.cut_size), 0.3)


def test_out_of_range_is_flagged():
    assert rate(UNIT, SAND, pressure_drop=2e5).flags == ()
    assert (
        "inlet Re"
        in rate(UNIT, replace(SAND, viscosity=0.1), pressure_drop=2e5, model="rietema").flags[0]
    )
    crowded = Hydrocyclone(0.075, replace(RIETEMA, inlet=0.4))
    assert "2b + e" in rate(crowded, SAND, flow=2e-3, model="plitt").flags[0]
    thick = replace(SAND, volume_fraction=0.08)
    assert "choke" in rate(UNIT, thick, flow=2e-3, model="medronho_rietema", feed=FEED).flags[0]


@pytest.mark.parametrize(
    ("action", "cause"),
    [
        (lambda: replace(SAND, solid_density=1000), "denser"),
        (lambda: SAND.with_mass_fraction(5), "below 1"),
        (lambda: replace(RIETEMA, vortex_finder=6), "shorter"),
        (lambda: rate(UNIT, SAND), "either"),
        (lambda: rate(UNIT, SAND, flow=1, count=1.5), "whole"),
        (
            lambda: rate(UNIT, SAND, flow=1, feed=replace(FEED, diameter_kind="mobility")),
            "geometric",
        ),
        (lambda: rate(UNIT, SAND, flow=1, units=10**20), "million"),
        (lambda: rate(UNIT, SAND, flow=1, underflow_solids=0.7), "the feed's solids"),
        (lambda: rate(UNIT, SAND.with_mass_fraction(0.1), flow=1, underflow_solids=0.9), "packed"),
        (lambda: rate(UNIT, replace(SAND, volume_fraction=0.7), flow=1), "too thick"),
        (lambda: design(SAND, cut_size=1e-8, pressure_drop=1e5, flow=1), "units of 10 mm"),
        (lambda: design(SAND, pressure_drop=1e5, flow=1), "either"),
        (lambda: design(SAND, overflow_p80=1e-5, pressure_drop=1e5, flow=1), "distribution"),
        (lambda: design(SAND, overflow_p80=1e-3, pressure_drop=1e5, flow=1, feed=FEED), "already"),
    ],
)
def test_bad_input_names_its_cause(action, cause):
    with pytest.raises(InputError, match=cause):
        action()


@pytest.mark.parametrize(
    ("name", "bound", "side"),
    [
        ("inlet", 0.14, -1),
        ("inlet", 0.28, 1),
        ("overflow", 0.20, -1),
        ("overflow", 0.34, 1),
        ("underflow", 0.04, -1),
        ("vortex_finder", 0.33, -1),
        ("vortex_finder", 0.55, 1),
        ("length", 3.3, -1),
        ("length", 6.93, 1),
    ],
)
def test_coelho_and_medronhos_flags_set_in_at_the_manuals_bounds(name, bound, side):
    water = Slurry(liquid_density=1000, viscosity=1e-3, solid_density=2650)
    units = (
        Hydrocyclone(0.05, replace(RIETEMA, **{name: bound * (1 + side * x)}))
        for x in (-0.01, 0.01)
    )
    ratings = [rate(unit, water, pressure_drop=2e5, model="coelho_medronho") for unit in units]
    assert ["limit" in "".join(one.flags) for one in ratings] == [False, True]
    assert "limit" in ratings[1]._repr_html_()


def of_size(diameter):
    return Hydrocyclone(diameter), SAND


def with_inlet(ratio):
    return Hydrocyclone(0.075, replace(RIETEMA, inlet=ratio)), SAND


@pytest.mark.parametrize(
    ("model", "case", "bound", "flag"),
    [
        ("plitt", of_size, 0.510, "D (mm)"),
        ("plitt", of_size, 0.032, "D (mm)"),
        ("plitt", of_size, 0.01, "seldom"),
        ("plitt", of_size, 2.5, "seldom"),
        ("plitt", lambda x: (UNIT, replace(SAND, viscosity=x)), 1.3e-3, "viscosity"),
        ("plitt", lambda x: (UNIT, replace(SAND, viscosity=x)), 0.8e-3, "viscosity"),
        ("plitt", with_inlet, (1 - RIETEMA.overflow) / 2, "2b + e"),
        ("medronho_rietema", lambda x: (UNIT, replace(SAND, volume_fraction=x)), 0.1, "vol %"),
    ],
)
def test_the_other_flags_set_in_at_the_manuals_bounds(model, case, bound, flag):
    below, above = (rate(*case(x * bound), pressure_drop=2e5, model=model) for x in (0.99, 1.01))
    assert (flag in "".join(below.flags)) != (flag in "".join(above.flags))
