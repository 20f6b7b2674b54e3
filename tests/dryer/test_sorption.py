from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from swirlbook.dryer import humid_air
from swirlbook.dryer.droplet import dry_droplet
from swirlbook.dryer.material import DISODIUM_OCTABORATE
from swirlbook.dryer.sorption import (
    crank_mean,
    fit_diffusivity,
    fit_isotherm,
    fit_steps,
    fit_weight_loss,
)
from swirlbook.errors import InputError, RangeWarning

ISOTHERM, LAW = DISODIUM_OCTABORATE.isotherm, DISODIUM_OCTABORATE.diffusivity
ACTIVITY = np.linspace(0.1, 0.9, 9)


def covers(constants, truth):
    return (constants.low.to_numpy() <= truth) & (truth <= constants.high.to_numpy())


def test_both_forms_of_cranks_mean_are_the_full_series():
    fourier, n = np.geomspace(1e-4, 1, 40), np.arange(1, 2000)[:, None]
    series = 6 / np.pi**2 * (np.exp(-((n * np.pi) ** 2) * fourier) / n**2).sum(axis=0)
    np.testing.assert_allclose(crank_mean(fourier), series, rtol=0, atol=1e-12)
    assert crank_mean(0.0) == pytest.approx(1, abs=1e-15)


@pytest.mark.filterwarnings("ignore::swirlbook.errors.RangeWarning")
def test_intervals_cover_the_truth_as_often_as_they_claim():
    random, hits = np.random.default_rng(1), []
    moisture, time = ISOTHERM.moisture(ACTIVITY), np.linspace(0, 600, 15)
    curve = 0.1 + 0.1 * crank_mean(1e-12 * time / 50e-6**2)
    levels, temperature = np.tile(moisture, 2), np.repeat(LAW.temperatures, 9)

    def noisy(values, spread):
        return values * np.exp(random.normal(0, spread, values.size))

    for _ in range(120):
        isotherm = fit_isotherm(activity=ACTIVITY, moisture=noisy(moisture, 0.02), confidence=0.8)
        loss = fit_weight_loss(
            time=time, moisture=noisy(curve, 0.005), radius=50e-6, confidence=0.8
        )
        law = fit_diffusivity(
            moisture=levels,
            temperature=temperature,
            diffusivity=noisy(LAW(levels, temperature), 0.02),
            confidence=0.8,
        )
        hits.append(
            [
                *covers(isotherm.constants, ISOTHERM.constants),
                *covers(loss.constants, (1e-12, 0.2, 0.1)),
                *covers(law.constants, np.ravel(LAW.constants)),
            ]
        )
    np.testing.assert_allclose(np.mean(hits, axis=0), 0.8, atol=0.12)  # 3.3 standard errors


def test_steps_recover_the_diffusivity_of_a_simulated_sample():
    material, time = replace(DISODIUM_OCTABORATE, diffusivity=1e-14), np.linspace(0, 2e4, 30)
    vapour = humid_air.mass_fraction(0.4 * humid_air.saturation_pressure(303.0) / 101325)
    history = dry_droplet(
        diameter=50e-6,
        air_temperature=303.0,
        temperature=303.0,
        humidity=humid_air.humidity_ratio(vapour),
        solids=1 / 1.165,
        material=material,
        times=time,
    )
    curves = pd.DataFrame(
        {"temperature": 303.0, "activity": 0.4, "time": time + 500, "moisture": history.moisture}
    )
    step = fit_steps(curves[::-1], radius=25e-6).iloc[0]
    assert step.diffusivity == pytest.approx(1e-14, rel=0.02, abs=0)
    assert step.equilibrium_moisture == pytest.approx(ISOTHERM.moisture(0.4), abs=1e-4)


def test_a_constant_that_the_data_leave_open_is_flagged():
    with pytest.warns(RangeWarning, match="energy_constant"):
        fit_isotherm(activity=[0.6, 0.7, 0.8, 0.9], moisture=[0.24, 0.26, 0.36, 0.48])


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: fit_isotherm(activity=[10, 20, 30, 40], moisture=[1, 2, 3, 4]), "below 1"),
        (lambda: fit_isotherm(activity=[0.1, 0.2, 0.3], moisture=[1, 2, 3]), "four or more"),
        (lambda: fit_isotherm(activity=ACTIVITY, moisture=[1, 2]), "differ in length"),
        (lambda: fit_weight_loss(time=range(6), moisture=[1] * 6, radius=1), "does not change"),
        (lambda: fit_diffusivity(moisture=[1], temperature=[300], diffusivity=[1]), "two temp"),
        (lambda: fit_steps(pd.DataFrame({"activity": [0.1]}), radius=1), "lack the column"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
