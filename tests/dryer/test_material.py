from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI

from swirlbook.dryer.droplet import dry_droplet
from swirlbook.dryer.material import (
    BOUNDED_OCTABORATE,
    DISODIUM_OCTABORATE,
    HELD_OCTABORATE,
    SODIUM_CHLORIDE,
    TableIsotherm,
)
from swirlbook.errors import InputError
from swirltools.paths import data_path

ISOTHERM = DISODIUM_OCTABORATE.isotherm


@pytest.mark.parametrize("energy", [0.3, 1.0, 2.0, 18.668, 500.0])
def test_the_isotherm_inverts(energy):
    isotherm, activity = replace(ISOTHERM, energy_constant=energy), np.linspace(0, 1, 21)
    np.testing.assert_allclose(isotherm.activity(isotherm.moisture(activity)), activity, atol=1e-12)


def test_water_beyond_the_isotherm_is_free():
    assert ISOTHERM.moisture(1.0) == pytest.approx(0.79, abs=0.005)
    assert ISOTHERM.activity(2.33) == 1


def test_diffusivity_is_arrhenius_or_held():
    law, held = DISODIUM_OCTABORATE.diffusivity, HELD_OCTABORATE.diffusivity
    logs = np.log(law(0.2, 1 / np.linspace(1 / 450, 1 / 290, 9)))
    np.testing.assert_allclose(np.diff(logs, 2), 0, atol=1e-12)
    assert held(0.2, 315.0) == law(0.2, 315.0)
    assert held(0.2, 450.0) == law(0.2, 328.0) < law(0.2, 450.0)


def test_shrinkage_is_that_of_the_drying_droplet():
    end = dry_droplet(
        diameter=50e-6, air_temperature=420, humidity=0.034, solids=0.3, temperature=323
    ).isel(time=-1)
    shrinkage = DISODIUM_OCTABORATE.shrinkage(solids=0.3, moisture=float(end.moisture))
    assert shrinkage == pytest.approx(float(end.diameter) / 50e-6, abs=1e-9)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: replace(ISOTHERM, multilayer_constant=18.7), "multilayer_constant"),
        (lambda: replace(ISOTHERM, monolayer_moisture=0), "monolayer_moisture"),
        (lambda: ISOTHERM.moisture(50), "activity"),
        (lambda: replace(DISODIUM_OCTABORATE, diffusivity=-1.0), "diffusivity"),
        (lambda: replace(DISODIUM_OCTABORATE.diffusivity, temperatures=(328, 303)), "rise"),
        (lambda: replace(DISODIUM_OCTABORATE.diffusivity, outside="cap"), "cap"),
        (lambda: DISODIUM_OCTABORATE.shrinkage(solids=0.3, moisture=3.0), "wetter"),
    ],
)
def test_bad_input_is_named(make, cause):
    with pytest.raises(InputError, match=cause):
        make()


def test_the_default_material_is_the_papers_table():
    printed = pd.read_csv(data_path("spray_dryer/table_2.csv"), index_col="name")
    constants = printed.value.groupby(printed.group).agg(list)
    assert list(ISOTHERM.constants) == constants["isotherm"]
    assert list(np.ravel(DISODIUM_OCTABORATE.diffusivity.constants)) == constants["diffusivity"]
    assert DISODIUM_OCTABORATE.density == printed.value["solid_density"]


def test_the_bounded_law_rises_with_moisture_and_follows_water():
    moisture, bounded = np.geomspace(0.005, 10, 200), BOUNDED_OCTABORATE.diffusivity
    guessed = DISODIUM_OCTABORATE.diffusivity
    assert guessed(moisture, 420.0).max() > 20 * guessed(7 / 3, 420.0)
    assert (np.diff(bounded(moisture, 420.0)) > 0).all()
    np.testing.assert_allclose(bounded(moisture, 315.0), guessed(moisture, 315.0), rtol=1e-12)
    cold, hot = (t / PropsSI("V", "T", t, "Q", 0, "Water") for t in (328.0, 420.0))
    assert bounded(1.0, 420.0) / bounded(1.0, 328.0) == pytest.approx(hot / cold, rel=0.02)


def test_a_table_of_gabs_values_dries_as_gab_does():
    activity = np.linspace(0.005, 1, 200)
    table = TableIsotherm(activities=tuple(activity), moistures=tuple(ISOTHERM.moisture(activity)))
    case = {"diameter": 50e-6, "air_temperature": 350, "humidity": 0.03, "temperature": 323}
    first, second = (
        dry_droplet(**case, solids=0.3, times=[0.2, 0.6, 3.0], material=material).moisture
        for material in (DISODIUM_OCTABORATE, replace(DISODIUM_OCTABORATE, isotherm=table))
    )
    np.testing.assert_allclose(first, second, rtol=2e-3)


def test_salt_meets_raoults_law_and_its_saturated_solution():
    activity = SODIUM_CHLORIDE.isotherm.activity
    # Two ions and an osmotic coefficient of 0.92 at 0.5 mol/kg; 75.3 % over 359 g in a kg of water.
    assert 1 - activity(1 / (0.5 * 0.05844)) == pytest.approx(2 * 0.92 * 0.5 * 0.018015, rel=0.05)
    assert activity(1 / 0.359) == pytest.approx(0.753, abs=0.003)


def test_salt_follows_its_sources(shared_checks):
    folder = shared_checks / "experiments" / "bristol_nacl_droplets"
    model = pd.read_csv(folder / "nacl_activity_model.csv").query("0.4 < water_activity < 0.995")
    found = SODIUM_CHLORIDE.isotherm.activity(1 / model.solute_mass_fraction.to_numpy() - 1)
    np.testing.assert_allclose(found, model.water_activity, atol=0.006)
    curve = pd.read_csv(folder / "nacl_diffusivity.csv")[1:]
    found = SODIUM_CHLORIDE.diffusivity(1 / curve.solute_mass_fraction.to_numpy() - 1, 293.15)
    np.testing.assert_allclose(found, curve.diffusivity_m2_s, rtol=0.04)


def test_salt_droplets_dry_as_measured_at_room_temperature():
    measured = pd.read_csv(data_path("experiments/bristol_nacl_droplets/summary.csv"))
    for row in measured.query("gas_temperature_k < 300").itertuples():
        air = {"air_temperature": 293.15, "humidity": 0, "air_speed": 0.03}
        drop = {"diameter": 2e-6 * row.start_radius_um, "solids": row.solids, "temperature": 293.15}
        history = dry_droplet(**air, **drop, material=SODIUM_CHLORIDE, times=[row.from_s, row.to_s])
        rate = -np.diff((0.5e6 * history.diameter) ** 2)[0] / (row.to_s - row.from_s)
        assert rate == pytest.approx(row.rate_um2_s, rel=0.06)
