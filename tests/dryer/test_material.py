from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from swirlbook.dryer.droplet import dry_droplet
from swirlbook.dryer.material import DISODIUM_OCTABORATE, HELD_OCTABORATE
from swirlbook.errors import InputError
from swirlbook.paths import data_path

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
        (lambda: replace(ISOTHERM, multilayer_constant=1.2), "multilayer_constant"),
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
