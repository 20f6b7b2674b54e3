"""Every ordinary duty gives a balanced result, or an error that names its physical cause."""

import warnings

import numpy as np
import pytest
from CoolProp.CoolProp import HAPropsSI

from swirlbook.dryer.material import MATERIALS
from swirlbook.dryer.simulation import simulate_dryer
from swirlbook.errors import InputError

QUICK = {"resolution": "coarse", "refinement": 0.4, "parcels": 100, "tolerance": 1.0}
LOADS = (0.002, 0.15, 0.5, 0.8, 0.97, 1.3)  # of the water that would saturate the air


def duty(seed):
    random = np.random.default_rng(seed)
    diameter = np.exp(random.uniform(np.log(0.5), np.log(6)))
    temperature, solids = random.uniform(390, 520), random.choice([0, 0.1, 0.3, 0.5])
    air_flow = 80 / 3600 * (diameter / 0.8) ** 2.5 * random.uniform(0.6, 2)
    wet_bulb = HAPropsSI("B", "T", temperature, "W", 0.01, "P", 101225)
    water = air_flow / 1.01 * (HAPropsSI("W", "T", wet_bulb, "R", 1, "P", 101225) - 0.01)
    return {
        "diameter": diameter,
        "air_flow": air_flow,
        "air_temperature": temperature,
        "solids": solids,
        "feed_rate": LOADS[seed % len(LOADS)] * water / (1 - solids),
        "material": MATERIALS[random.choice(["disodium_octaborate", "maltodextrin"])],
        "atomizer": random.choice([None, "wheel", "nozzle"]),
    }


@pytest.mark.parametrize("seed", [*range(len(LOADS)), 10])  # 10 is a nozzle near saturation
def test_a_seeded_duty_is_solved_or_saturates(seed):
    inputs = duty(seed)
    try:
        with warnings.catch_warnings(action="ignore"):
            result = simulate_dryer(**inputs, **QUICK)
    except InputError as error:
        assert "saturate the air" in str(error) and LOADS[seed % len(LOADS)] > 0.9
        return
    dry_air, solids = inputs["air_flow"] / 1.01, inputs["solids"]
    capacity = solids * inputs["material"].heat_capacity + result.rested_water * 4186
    warming = float(capacity * (result.rested_temperature - 323) @ result.mass_share)
    heat = float(result.evaporation * 4186 * 49.85 - result.wall_heat_loss)
    enthalpy = HAPropsSI("H", "T", inputs["air_temperature"], "W", 0.01, "P", 101225)
    enthalpy += (heat - inputs["feed_rate"] * warming) / dry_air
    humidity = 0.01 + float(result.evaporation) / dry_air
    expected = HAPropsSI("T", "H", enthalpy, "W", humidity, "P", 101225)
    assert float(result.outlet_temperature) == pytest.approx(
        expected, abs=0.6 if result.steady else 4
    )
