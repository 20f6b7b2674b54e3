"""Each correlation against the equations as the papers print them.

The library rearranges them and shares their parts. Here each is worked out on its own, in plain
floats and in the paper's symbols, from table 1 of Mumcu and Avcı and tables 2 and 3 of the thesis,
with the readings of the errata. Where a model has a derivation, the test integrates it instead.
"""

import csv
from dataclasses import replace
from math import acos, atan, exp, log, log10, pi, sin, sqrt
from pathlib import Path

import pytest
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq

from swirlbook.cyclone import (
    FAMILIES,
    Conditions,
    Cyclone,
    avci_karagoz,
    cut_size,
    get_model,
    muschelknautz,
    pressure_drop,
    velocity,
)
from swirlbook.gas import Gas

pytestmark = pytest.mark.filterwarnings("ignore::swirlbook.errors.RangeWarning")

# No two of these agree, so that a mix-up shows. The outlet is wider than the dust outlet.
D, a, b, De, s, h, H, B = 0.3, 0.14, 0.065, 0.16, 0.19, 0.46, 1.15, 0.1
Vi, rho_p, rho, mu, T = 14.0, 1900.0, 0.95, 2.1e-5, 370.0
Q, R, Re_, HEAD = a * b * Vi, D / 2, De / 2, rho * Vi**2 / 2
Vx = 4 * Q / (pi * De**2)
n = 1 - (1 - 0.67 * D**0.14) * (T / 283) ** 0.3
h_m = (H - h) * (D - De) / (D - B) + (h - s)
LENGTH = 2.3 * De * (D**2 / (a * b)) ** (1 / 3)
A_WALL = pi * D * h + pi / 2 * (D + B) * sqrt((H - h) ** 2 + ((D - B) / 2) ** 2)
A_R = A_WALL + pi * (R**2 - Re_**2) + pi * De * s

CYCLONE = Cyclone(
    body_diameter=D,
    inlet_height=a,
    inlet_width=b,
    outlet_diameter=De,
    outlet_length=s,
    cylinder_height=h,
    total_height=H,
    dust_outlet_diameter=B,
)
CLEAN = Conditions(
    inlet_velocity=Vi, particle_density=rho_p, gas=Gas(density=rho, viscosity=mu, temperature=T)
)
CASE = CYCLONE, CLEAN


def close(value, rel=1e-9):
    return pytest.approx(value, rel=rel, abs=0)


def dusty(loading, **changes):
    return replace(CLEAN, dust_load=loading * rho, **changes)


def efficiency(model, size):
    return get_model("cut_size", model).grade_efficiency(size, *CASE)


def barths_swirl(friction):
    alpha = 1 - 1.2 * b / D
    return Vx * Re_ * (D - b) * pi / (2 * a * b * alpha + h_m * (D - b) * pi * friction)


def test_the_families_are_the_tabulated_ones():
    # As they stand in several open cyclone programs.
    with Path(__file__).with_name("families.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == len(FAMILIES)
    for row in rows:
        ratios = [float(value) for name, value in row.items() if name.endswith("_over_D")]
        sizes = Cyclone.from_family(row["family"], 1.0).dimensions()
        assert list(sizes.values()) == close([1, *ratios])


def test_areas_and_volumes_are_the_integrals_of_the_outline():
    def radius(depth):
        return R if depth < h else R - (R - B / 2) * (depth - h) / (H - h)

    def integral(function, top, bottom):
        return quad(function, top, bottom, points=[h])[0]

    slope = (R - B / 2) / (H - h)
    wall = integral(lambda z: 2 * pi * radius(z) * sqrt(1 + (z > h) * slope**2), 0, H)
    ring = integral(lambda z: pi * (radius(z) ** 2 - Re_**2), s, s + min(LENGTH, H - s))
    assert (CYCLONE.wall_area, CYCLONE.friction_area) == close((wall, A_R))
    assert CYCLONE.vortex_volume == close(ring)
    assert radius(s + CYCLONE.core_height) == close(Re_)
    assert CYCLONE.inlet_hydraulic_diameter == close(4 * a * b / (2 * a + 2 * b))


def test_barth():
    settling = pi * h_m * rho_p * barths_swirl(0.02) ** 2 * 3e-6**2 / (9 * mu * Q)
    assert efficiency("barth", 3e-6) == close(1 / (1 + settling**-3.2))


def test_leith_licht():
    G = D / (a * b) ** 2 * (2 * pi * (s - a / 2) * (D**2 - De**2) + 4 * CYCLONE.vortex_volume)
    tau = rho_p * 3e-6**2 / (18 * mu)
    caught = 1 - exp(-2 * (G * tau * Q * (n + 1) / D**3) ** (1 / (2 * n + 2)))
    assert efficiency("leith_licht", 3e-6) == close(caught)


@pytest.mark.parametrize("B", [B, 0.06, 0.2])
def test_iozia_leith(B):
    core = D * 0.47 * (a * b / D**2) ** -0.25 * (De / D) ** 1.4
    Zc = H - s - ((H - s) / (D / B - 1) * (core / B - 1) if core > B else 0)
    Vt = 6.1 * Vi * (a * b / D**2) ** 0.61 * (De / D) ** -0.74 * (H / D) ** -0.33
    found = cut_size.iozia_leith(CYCLONE.changed(dust_outlet_diameter=B), CLEAN)
    assert found == close(sqrt(9 * mu * Q / (pi * rho_p * Zc * Vt**2)))


def test_iozia_leiths_slope_as_recalled():
    d50, opening = cut_size.iozia_leith(*CASE), log(a * b / D**2)
    slope = -log(1 / efficiency("iozia_leith", 1.5 * d50) - 1) / log(1.5)
    assert log(slope) == close(0.62 - 0.87 * log(d50 / 0.01) + 5.21 * opening + 1.05 * opening**2)


def test_lapples_particle_crosses_half_the_inlet_in_its_turns():
    d50 = cut_size.lapple(*CASE)
    drift = (rho_p - rho) * d50**2 / (18 * mu) * Vi**2 / R
    flight = (h + (H - h) / 2) / a * 2 * pi * R / Vi
    assert drift * flight == close(b / 2)


def test_lapple_gives_the_sample_of_another_program():
    # DWSIM's sample from FOSSEE; the efficiency at 8 µm is 65.6 % on a Dartmouth ENGS 37 slide.
    thin = Gas(density=1e-9, viscosity=1.81e-5)
    case = Cyclone.from_family("lapple", 1.0), replace(CLEAN, gas=thin)
    case = case[0], replace(case[1], inlet_velocity=20.0, particle_density=1600.0)
    assert cut_size.lapple(*case) == close(5.81019e-6, 1e-5)
    assert get_model("cut_size", "lapple").grade_efficiency(8e-6, *case) == close(0.656, 3e-3)


def test_muschelknautz_gives_hoffmann_and_steins_example_6a1():
    # The book's values, seen second-hand: 1.68 µm, 887 Pa, and a limit loading of 0.00332.
    sizes = dict(
        zip(CYCLONE.dimensions(), (0.2, 0.1, 0.04, 0.075, 0.1, 0.3, 0.8, 0.075), strict=True)
    )
    gas = Gas(density=1.2, viscosity=1.8e-5)
    run = Conditions(inlet_velocity=10.0, particle_density=2730.0, gas=gas, dust_load=4.5e-3)
    d50 = cut_size.muschelknautz(Cyclone(**sizes), run)
    assert d50 == close(1.68e-6, 3e-3)
    assert pressure_drop.muschelknautz(Cyclone(**sizes), run) == close(887, 2e-3)
    assert muschelknautz.limit_loading(d50, 3.4e-6, run.loading) == close(0.00332, 3e-3)


@pytest.mark.parametrize(("c", "ks"), [(0.0, 0.0), (0.4, 5e-4)])
def test_muschelknautzs_vortex_satisfies_each_equation_of_its_closure(c, ks):
    found = muschelknautz.vortex(CYCLONE, dusty(c, roughness=ks))
    x, v_cs = b / R, found.core_swirl
    alpha = (1 - sqrt(1 + (x**2 - 2 * x) * sqrt(1 - (1 - x**2) * (2 * x - x**2) / (1 + c)))) / x
    v_w, R_m = Vi * (R - b / 2) / (alpha * R), sqrt(R * Re_)
    v_z = 0.9 * Q / (pi * (R**2 - R_m**2))
    reynolds = rho * (R - b / 2) * R_m * v_z / (mu * H * (1 + v_z**2 / (v_w * v_cs)))
    k = max(ks / R, 6e-4) - 5.99e-4
    f = 0.323 * reynolds**-0.623
    f += (2.38 * log10(1.6 / k)) ** -2 / (1 + 2.25e5 / (reynolds**2 * k**0.213))
    f += 0.25 * (R / Re_) ** -0.625 * sqrt(c * Vx / sqrt(De * 9.80665) * rho / (0.4 * rho_p / 2))
    assert found.friction == close(f)
    assert v_cs == close(v_w * (R / Re_) / (1 + f * A_R * v_w * sqrt(R / Re_) / (2 * Q)))
    d50 = sqrt(18 * mu * 0.9 * Q / (2 * pi * (rho_p - rho) * v_cs**2 * (H - s)))
    assert cut_size.muschelknautz(CYCLONE, dusty(c, roughness=ks)) == close(d50)


def test_the_limit_loading_has_no_jump_and_the_heavy_branchs_slope():
    below, above, heavy = (muschelknautz.limit_loading(1e-6, 1e-6, c) for c in (0.097, 0.103, 1))
    assert (below, above, heavy) == close([0.025 * 0.97**0.4, 0.025 * 1.03**0.15, 0.025 * 10**0.15])


@pytest.mark.parametrize("Vi", [0.2, 0.7, 14.0], ids=["laminar", "transition", "turbulent"])
@pytest.mark.parametrize("as_in_thesis", [False, True])
def test_avci_karagoz(Vi, as_in_thesis):
    a_h, D30 = sqrt(a * b) / D, (2 * De + B) / 3 / D
    D10 = (D * h / H + (H - h) / H * (D + B) / 2) / D
    Ds = D10 + (2 * De * s + De**2 + B**2) / (H * D)
    a_d = 0.5 + 5 * a * b / ((D - De) * (D10 * D + a + b + s))
    reynolds = a_h * D10 * Vi * D * rho / mu
    f_t = 6.4 / log(reynolds) ** 2.4
    f_0 = f_t + (64 / reynolds - f_t) * exp(-((reynolds / 2560) ** 8))
    leak = (10 * a_h / D30) ** (0.75 * a_d * Ds / D10 * (H / D) / (a_h - 0.1 * D30) * f_0)
    ratios = a_h * D10 * A_WALL / (pi * D * H) * a_d * Ds
    inner = sqrt(D30) * ratios * leak**2 if as_in_thesis else sqrt(D30 * ratios) * leak
    options = {"inner_root": "apex", "leakage_inside_root": False} if as_in_thesis else {}
    found = cut_size.avci_karagoz(CYCLONE, replace(CLEAN, inlet_velocity=Vi), **options)
    assert found == close(0.4 * sqrt(mu / (rho_p - rho) * inner * D / (Vi * H / D)))


def test_moore_mcfarland():
    reynolds = rho * D * Vi / mu
    stokes = rho_p * Vi * cut_size.moore_mcfarland(*CASE) ** 2 / (18 * mu * D)
    assert log(stokes) == close(log(25200) - 2.72 * log(reynolds) + 0.119 * log(reynolds) ** 2)


@pytest.mark.parametrize("alpha", [0.0, 0.3])
def test_li_wang(alpha):
    span = b * (R ** (1 - n) - Re_ ** (1 - n))
    u = (1 - n) * Q / (span * R**n)
    D_r, theta = 0.052 * (D - De) / 2 * u * sqrt(0.02 / 8), 2 * pi * (s + LENGTH) / a
    above = 0.693 * D_r * R**n * 18**2 * mu**2 * span * R
    below = (1 - alpha) * (1 - n) * (rho_p - rho) ** 2 * Q * u**2 * theta
    assert cut_size.li_wang(*CASE, reentrainment=alpha) == close((above / below) ** 0.25, 1e-4)


def test_sproull_as_printed():
    printed = sqrt(0.693 * 18 * mu * D * Q * 9.81 / (rho_p * Vi**2 * A_WALL))
    assert cut_size.sproull(*CASE, as_printed=True) == close(printed, 2e-4)


def test_clift_as_printed():
    cone = (s + LENGTH - h) / D
    end = (D - (D - B) * cone) / D
    bracket = (1 - (De / D) ** 2) * s / D + cone * (1 + end + end**2) / 3 + h / D
    c = 2 * pi * D**2 / (a * b) * (bracket - (De / D) ** 2 * (LENGTH - s) / D)
    printed = sqrt(0.693 * 18 * mu * D / (c * rho_p * Vi))
    assert cut_size.clift(*CASE, as_printed=True) == close(printed, 2e-4)


@pytest.mark.parametrize(
    ("model", "power"),
    [("sproull", 2), ("clift", 2), ("avci_karagoz", 2), ("spiral_duct", 2), ("li_wang", 4)],
)
def test_mixed_dust_decays_at_a_rate_that_follows_its_drift(model, power):
    # Stokes drift grows as d², and Li and Wang's loss as its square.
    size = 1.3 * get_model("cut_size", model)(*CASE)
    left = solve_ivp(lambda _, dust: -(1.3**power) * dust, (0, log(2)), [1.0], rtol=1e-9).y[0, -1]
    assert 1 - efficiency(model, size) == close(left, 1e-5)


def test_muschelknautzs_grade_curve_has_the_slope_of_the_books_example():
    assert efficiency("muschelknautz", 2 * cut_size.muschelknautz(*CASE)) == close(32 / 33)


def test_the_two_rules_of_thumb_for_the_pressure_drop():
    assert pressure_drop.shepherd_lapple(*CASE) == close(16 * a * b / De**2 * HEAD)
    assert pressure_drop.casal(*CASE) == close((11.3 * (a * b / De**2) ** 2 + 2.33) * HEAD)


@pytest.mark.parametrize(
    ("n", "as_printed"), [(n, False), (1 - 0.67 * D**0.14 * (T / 283) ** 0.8, True)]
)
def test_alexanders_pressure_drop(n, as_printed):
    f = 0.8 * (1 / (n * (1 - n)) * (4 - 2 ** (2 * n)) / 3 - (1 - n) / n)
    f += 0.2 * ((2 ** (2 * n) - 1) * (1 - n) / n + 1.5 * 2 ** (2 * n))
    bracket = ((D / De) ** (2 * n) - 1) * (1 - n) / n + f * (D / De) ** (2 * n)
    found = pressure_drop.alexander(*CASE, as_printed=as_printed)
    assert found == close(4.62 * a * b / (D * De) * bracket * HEAD)


@pytest.mark.parametrize(("height", "as_printed"), [(h_m, False), (H - s, True)])
def test_barths_pressure_drop(height, as_printed):
    u = barths_swirl(0.02) / Vx
    body = De / D * (1 / (1 / u - height / (0.5 * De) * 0.02) ** 2 - u**2)
    K = (a * b / (pi * De**2 / 4)) ** 2 * (body + 4.4 * u ** (4 / 3) + u**2)
    assert pressure_drop.barth(*CASE, as_printed=as_printed) == close(K * HEAD)


@pytest.mark.parametrize(("c", "factor"), [(0.0, 2), (0.97, 2), (1.03, 3)])
def test_muschelknautz_and_kambrock(c, factor):
    friction = 0.005 * (1 + factor * sqrt(c))
    v_w, v_e = Vi * (D - b) / D / (1 - 1.2 * b / D), barths_swirl(friction)
    body = friction * A_R / (0.9 * Q) * rho / 2 * (v_w * v_e) ** 1.5
    pipe = (2 + 3 * (v_e / Vx) ** (4 / 3) + (v_e / Vx) ** 2) * rho * Vx**2 / 2
    assert velocity.loaded_friction(dusty(c)) == close(friction)
    assert velocity.muschelknautz(CYCLONE, dusty(c), [R, Re_]) == close([v_w, v_e])
    assert pressure_drop.muschelknautz_kambrock(CYCLONE, dusty(c)) == close(body + pipe)


def test_a_fan_moves_the_flow_against_the_pressure():
    assert pressure_drop.fan_power(1200.0, 0.5) == close(600)
    assert pressure_drop.fan_power(1200.0, 0.5, 0.6) == close(1000)


def test_muschelknautzs_scroll():
    alpha = 1 + sqrt(3) * pi * 0.005 * (R + b / 2) / sqrt(a * b)
    assert velocity.muschelknautz(*CASE, R, scroll=True) == close(Vi * (R + b / 2) / (alpha * R))


def test_alexanders_swirl_and_its_solid_core():
    wall = 2.15 * Vi * sqrt(a * b / (D * De))
    peak = wall * (R / Re_) ** n
    assert velocity.alexander(*CASE, [R, Re_, Re_ / 4]) == close([wall, peak, peak / 4])


def test_meissner_loffler():
    entering, v_d = Vi / (-0.204 * b / R + 0.889), Q / (pi * R**2)
    h_z = a / R * ((2 * pi - acos(b / R - 1)) / (2 * pi) - 1) + h / R
    wall = v_d / (0.007 * h_z) * (sqrt(0.25 + 0.007 * h_z * entering / v_d) - 0.5)
    chi = wall / v_d * (0.007 + 0.007 / sin(atan((D - B) / (2 * (H - h)))))
    swirl = wall / (0.7 * (1 + chi * (1 - 0.7)))
    assert velocity.meissner_loffler(*CASE, 0.7 * R) == close(swirl)


def test_reydon_and_gauvins_branches_change_over_where_they_first_cross():
    def free(r):
        return 14.79 * Vi * r**-0.72

    def forced(r):
        return 1.35 * Vi * r * exp(-0.153 * Vi**-0.17 * r)

    joint = brentq(lambda r: free(r) - forced(r), 1, 15)
    centimetres = [0.9 * joint, 1.1 * joint, 18, 60]
    chamber = Cyclone.from_family("lapple", 1.22)
    found = velocity.reydon_gauvin(chamber, CLEAN, [r / 100 for r in centimetres])
    assert found == close([forced(centimetres[0]), *map(free, centimetres[1:])])


def test_ogawas_swirl_is_the_given_one_at_the_inlets_edge_and_peaks_at_the_printed_radius():
    def swirl(radius):
        return velocity.ogawa(*CASE, radius, strength=1.2, exponent=0.6)

    assert swirl(R - b) == close(1.2 * Vi)
    peak = 0.5 * Re_ * (2 + 0.6) / (1 + 0.6)  # Λ r = 0.5, equation 3.24c
    assert swirl(0.9 * peak) == close(swirl(1.1 * peak))


def test_the_thesiss_vortex_lengths_and_duct_widths():
    Dd = h / H + 0.5 * (1 + B / D) * sqrt(0.25 * (1 - B / D) ** 2 * (D / H) ** 2 + (1 - h / H) ** 2)
    a_d, Ds = 0.5 + 1.25 * b * (a / s) ** (1 / 3) / (Dd * (D - De)), Dd + De / D * s / H
    pitch = log((H / D) / (H / D - B / D + 1))
    lengths = [avci_karagoz.vortex_length(CYCLONE, name) for name in avci_karagoz.VORTEX_LENGTHS]
    turns = 0.38 * log(B / D) / pitch
    assert lengths == close([2 * H * a_d * Dd, 1.5 * a_d * Ds / Dd * H, pi * D * Dd**2 * turns])
    assert avci_karagoz.vortex_turns(CYCLONE, as_printed=True) == close(turns * pitch**2)
    assert avci_karagoz.duct_widths(CYCLONE, "reference") == close((b, 0.1 * B))


def at_reynolds(length):
    return lambda value: (CYCLONE, replace(CLEAN, inlet_velocity=value * mu / (rho * length)))


def with_outlet(ratio):
    return CYCLONE.changed(outlet_diameter=ratio * D), CLEAN


def with_opening(ratio):
    return CYCLONE.changed(inlet_height=ratio * D**2 / b), CLEAN


def of_size(diameter):
    return Cyclone.from_family("lapple", diameter), CLEAN


def at_temperature(kelvin):
    return CYCLONE, replace(CLEAN, gas=replace(CLEAN.gas, temperature=kelvin))


@pytest.mark.parametrize(
    ("model", "limit", "case", "stated"),
    [
        ("cut_size lapple", "loading", lambda c: (CYCLONE, dusty(c)), [0.01]),
        ("cut_size lapple", "inlet Re", at_reynolds(2 * a * b / (a + b)), [1e4]),
        ("cut_size moore_mcfarland", "body Re", at_reynolds(D), [2000, 92000]),
        ("cut_size moore_mcfarland", "Stairmand", with_outlet, [0.45, 0.55]),
        ("cut_size moore_mcfarland", "Stairmand", with_opening, [0.09, 0.11]),
        ("cut_size iozia_leith", "De/D", with_outlet, [0.3, 0.7]),
        ("cut_size iozia_leith", "De/D", with_opening, [0.05, 0.15]),
        ("cut_size leith_licht", "exponent", at_temperature, [1100 + 273.15]),
        ("cut_size muschelknautz", "rough", lambda k: (CYCLONE, dusty(0, roughness=k * R)), [6e-3]),
        ("velocity reydon_gauvin", "a body", of_size, [0.6, 1.3]),
    ],
)
def test_a_flag_sets_in_where_the_stated_range_ends(model, limit, case, stated):
    model = get_model(*model.split())
    options = {"radius": 0.01} if model.quantity == "velocity" else {}

    def flagged(value):
        return any(limit in text for text in model.predict(*case(value), **options).flags)

    for end in stated:
        assert flagged(0.998 * end) != flagged(1.002 * end)
