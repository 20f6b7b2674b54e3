import warnings

import numpy as np
import pytest
from CoolProp.CoolProp import HAPropsSI

from swirlbook.cyclone import Cyclone
from swirlbook.dryer import simulate_dryer
from swirlbook.dryer.material import DISODIUM_OCTABORATE
from swirlbook.dryer.probing import product_diameters
from swirlbook.errors import InputError
from swirlbook.train import collect_powder

QUICK = {"resolution": "coarse", "refinement": 0.4, "parcels": 100, "tolerance": 1.0}
CYCLONE = Cyclone.from_family("stairmand_he", body_diameter=0.13)


@pytest.fixture(scope="module")
def by_speed():
    with warnings.catch_warnings(action="ignore"):
        return [simulate_dryer(**QUICK, atomizer="wheel", wheel_speed=s) for s in (1500, 4500)]


def test_the_cyclone_gets_the_dryers_exhaust_and_powder(by_speed):
    result = by_speed[0]
    bag = collect_powder(result, CYCLONE)
    state = "T", float(result.outlet_temperature), "W", float(result.outlet_humidity), "P", 101225
    flow = 80 / 3600 / 1.01 * HAPropsSI("V", *state)
    assert bag.conditions.inlet_velocity * CYCLONE.inlet_area == pytest.approx(flow, rel=3e-3)
    wet = 1 + float(result.product_moisture)
    density = DISODIUM_OCTABORATE.solution_density(1 / wet)
    assert bag.conditions.particle_density == pytest.approx(density, rel=1e-6)
    assert bag.powder.percentile(50) == pytest.approx(product_diameters(result, [50])[0], rel=0.04)
    solids = 0.3 * 2.8 / 3600
    assert bag.emission * flow == pytest.approx(bag.stack_loss * solids * wet, rel=5e-3, abs=0)
    assert bag.emission == pytest.approx(bag.rating.emission["recommended"].iloc[0], rel=1e-6)
    assert bag.recovery + bag.stack_loss + bag.wall_deposit + bag.airborne == pytest.approx(1)


def test_a_faster_wheel_trades_deposit_for_loss_up_the_stack(by_speed):
    slow, fast = (collect_powder(result, CYCLONE) for result in by_speed)
    assert by_speed[1].droplet_d50 < 0.6 * by_speed[0].droplet_d50
    assert fast.wall_deposit < slow.wall_deposit and fast.stack_loss > 2 * slow.stack_loss


def test_a_design_keeps_its_limits(by_speed):
    bag = collect_powder(by_speed[1], efficiency=0.99, max_pressure_drop=900)
    assert bag.recovery >= 0.99 * (bag.recovery + bag.stack_loss) - 1e-6
    assert bag.rating.pressure_drop["recommended"].iloc[0] <= 900.1
    assert collect_powder(by_speed[1]).stack_loss <= bag.stack_loss + 1e-6


def test_a_dryer_without_powder_is_refused(by_speed):
    stuck = by_speed[0].assign(fate=("parcel", np.full(by_speed[0].sizes["parcel"], "cone")))
    with pytest.raises(InputError, match="no powder reaches the outlet"):
        collect_powder(stuck)
