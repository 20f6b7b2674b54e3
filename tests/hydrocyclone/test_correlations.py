"""The hydrocyclone correlations' constants, recovered from what the models return."""

from dataclasses import astuple, replace
from math import exp, log, pi

import numpy as np
import pytest
from scipy import constants

from swirlbook.hydrocyclone import (
    BRADLEY,
    MODELS,
    RIETEMA,
    Hydrocyclone,
    Proportions,
    Slurry,
    correlations,
)
from swirltools.studies.hydrocyclone import correlation_charts as charts

SAND = Slurry(liquid_density=1000, viscosity=1e-3, solid_density=2650)


def close(value, rel=1e-9):
    return pytest.approx(value, rel=rel, abs=0)


def random_cases(count=40):
    """Units, slurries and flows that differ in every way, for a regression on the results."""
    random = np.random.default_rng(0)
    for scale in random.uniform(0.8, 1.2, (count, 11)):
        ratios = np.array([0.2, 0.27, 5, 0.4, 0.1]) * scale[:5]
        shape = Proportions(**dict(zip(vars(RIETEMA), ratios, strict=True)))
        properties = np.array([1000, 1e-3, 2650, 0.05]) * scale[5:9]
        slurry = Slurry(**dict(zip(vars(SAND), properties, strict=True)))
        yield Hydrocyclone(0.05 * scale[9], shape), slurry, 6e-4 * scale[10]


def groups_of(model):
    """The logarithms of the dimensionless groups in each case, from their definitions."""
    rows = []
    for unit, slurry, flow in random_cases():
        result, shape, D = (
            MODELS[model].performance(unit, slurry, flow),
            unit.proportions,
            unit.diameter,
        )
        v, rho, mu = flow / (pi * D**2 / 4), slurry.liquid_density, slurry.viscosity
        euler = result.pressure_drop / (rho * v**2 / 2)
        stokes = (slurry.solid_density - rho) * v * result.cut_size**2 / (18 * mu * D)
        groups = {
            "Eu": euler,
            "Re": rho * v * D / mu,
            "Rw": result.split,
            "ln 1/Rw": log(1 / result.split),
            "Stk Eu": stokes * euler,
            "exp Cv": exp(slurry.volume_fraction),
            "D": D,
            "D/b": 1 / shape.inlet,
            "D/e": 1 / shape.overflow,
            "Du/D": shape.underflow,
            "D/(e²+Du²)": D / (D**2 * (shape.overflow**2 + shape.underflow**2)),
            "D/(L-l)": 1 / (shape.length - shape.vortex_finder),
        }
        rows.append({name: log(value) for name, value in groups.items()})
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}


COELHO_EULER = {"D": 0.57, "D/b": 2.61, "D/(e²+Du²)": 0.42, "D/(L-l)": 0.98, "Re": 0.12}
COELHO_STOKES = {"D/e": 0.95, "D/(L-l)": 1.33, "ln 1/Rw": 0.79, "exp Cv": 12}


# Medronho's, and Coelho and Medronho's (2001), as they stand in open programs. We found no worked
# example, so this shows that the code computes these laws, not that the laws are the authors'.
@pytest.mark.parametrize(
    ("model", "group", "factor", "powers"),
    [
        ("medronho_rietema", "Eu", 371.5, {"Re": 0.12, "exp Cv": -2.12}),
        ("medronho_rietema", "Rw", 1218, {"Du/D": 4.75, "Eu": -0.30}),
        ("medronho_rietema", "Stk Eu", 0.0474, {"ln 1/Rw": 0.74, "exp Cv": 9}),
        ("medronho_bradley", "Eu", 258, {"Re": 0.37}),
        ("medronho_bradley", "Rw", 1.21e6, {"Du/D": 2.63, "Eu": -1.12}),
        ("medronho_bradley", "Stk Eu", 0.055, {"ln 1/Rw": 0.66, "exp Cv": 12}),
        ("coelho_medronho", "Eu", 43.5, COELHO_EULER | {"exp Cv": -0.51}),
        ("coelho_medronho", "Rw", 1.18, {"D/e": 5.97, "Du/D": 3.10, "Eu": -0.54}),
        ("coelho_medronho", "Stk Eu", 0.12, COELHO_STOKES),
    ],
)
def test_a_regression_on_the_results_returns_the_published_law(model, group, factor, powers):
    logs = groups_of(model)
    columns = np.column_stack([np.ones_like(logs[group]), *(logs[name] for name in powers)])
    intercept, *slopes = np.linalg.lstsq(columns, logs[group], rcond=None)[0]
    assert [exp(intercept), *slopes] == close([factor, *powers.values()], 1e-7)


@pytest.mark.parametrize(
    ("model", "sharpness"), [("medronho_rietema", 2.45), ("medronho_bradley", 3.12)]
)
def test_the_partition_curve_passes_through_its_d50_and_d80(model, sharpness):
    assert MODELS[model].performance(Hydrocyclone(0.05), SAND, 1e-3).sharpness == sharpness
    sizes = np.array([1, correlations.d80_over_d50(sharpness)])
    assert correlations.reduced_efficiency(sizes, 1, sharpness) == close([0.5, 0.8])


@pytest.mark.parametrize("case", list(random_cases(3)))
def test_plitts_metric_form_agrees_with_his_form_in_inches(case):
    # With inches, ft³/min, psi and feet his prefactors are 35, 4.7, 2.9 and exp(0.58), as recalled.
    unit, slurry, flow = case
    Dc, inch = unit.diameter / constants.inch, constants.inch
    Di, Do, L, finder, Du = (length / inch for length in unit.dimensions.values())
    h, Q, phi = L - finder, flow * 60 / constants.foot**3, 100 * slurry.volume_fraction
    found, king = correlations.plitt(*case), correlations.plitt_king(*case)

    psi = 4.7 * Q**1.78 * exp(0.0055 * phi) / (Dc**0.37 * Di**0.94 * h**0.28)
    assert found.pressure_drop / constants.psi == close(psi / (Du**2 + Do**2) ** 0.87, 1e-3)
    feet = found.pressure_drop / (slurry.density * constants.g * constants.foot)
    S = 2.9 * (Du / Do) ** 3.31 * h**0.54 * (Du**2 + Do**2) ** 0.36 * exp(0.0054 * phi)
    assert found.split / (1 - found.split) == close(S / (feet**0.24 * Dc**1.11), 3e-3)
    assert found.sharpness == close(exp(0.58 - 1.58 * found.split) * (Dc**2 * h / Q) ** 0.15, 1e-3)

    # The 35 is King's prefactor. Plitt's metric 50.5 lies 3.9 % below it.
    d50 = 35e-6 * Dc**0.46 * Di**0.6 * Do**1.21 * exp(0.063 * phi)
    d50 /= Du**0.71 * h**0.38 * Q**0.45 * (slurry.density_difference / 1000) ** 0.5
    assert king.cut_size == close(d50 * (slurry.viscosity / 1e-3) ** 0.35, 2e-3)
    assert found.cut_size == close(d50 / 1.039, 2e-3)


def test_kings_form_gives_the_cut_size_of_an_exercise_in_modsim():
    # Seen second-hand: 90.9 µm for 50 t/h of solids in 75 t/h of water.
    shape = Proportions(inlet=0.2, overflow=0.167, underflow=0.116, length=3.4, vortex_finder=0.4)
    pulp = replace(SAND, viscosity=1.2e-3, solid_density=2700).with_mass_fraction(0.4)
    found = correlations.plitt_king(Hydrocyclone(0.6, shape), pulp, 125 / 3.6 / pulp.density)
    assert found.cut_size == close(90.9e-6, 0.003)


def test_rietemas_proportions_and_cyclone_number_are_those_of_the_white_paper():
    assert astuple(RIETEMA)[:4] == (0.28, 0.34, 5, 0.4)
    result = correlations.rietema(Hydrocyclone(0.05), SAND, 1e-3)
    assert result.cut_size**2 * 1650 * 0.25 * result.pressure_drop / (1e-3 * 1000 * 1e-3) == close(
        3.5
    )


def test_the_other_proportions_are_the_documented_ones():
    assert astuple(BRADLEY) == close((1 / 7, 1 / 5, 6.85, 1 / 3, 0.15))


def test_rietemas_loss_law_gives_back_the_loss_factor():
    case = "coelho_medronho", Hydrocyclone(0.05), SAND, 3e4
    point, n = charts.at_reynolds(*case), charts.loss_exponent(*case, "overflow")
    law = (0.28 / 0.34) ** n * (1 / 5) ** 0.7 * (1 - point.split) ** 0.8
    assert charts.loss_coefficient(*case) * law == close(point.static_loss_factor)
    speed = 3e4 * 1e-3 / (1000 * 0.014)
    drop = MODELS[case[0]].performance(case[1], SAND, speed * pi * 0.007**2).pressure_drop
    assert point.static_loss_factor == close(drop / (500 * speed**2) - 1)
