"""Over seeded grids of ordinary duties, the answers are ones that an engineer would take."""

import re

import numpy as np
import pytest

from swirlbook.cyclone import FAMILIES, Conditions, Cyclone, design, list_models, rate
from swirlbook.cyclone.design import ImpossibleDutyError
from swirlbook.cyclone.recommended import saltation_velocity
from swirlbook.errors import InputError
from swirlbook.gas import air
from swirlbook.particles.size_distribution import LogNormal

DUST = LogNormal(median=20e-6, gsd=2.5, basis="mass")
LARGE = {"flow": 20_000 / 3600, "particle_density": 2700.0, "max_pressure_drop": 1500.0}
LARGE |= {"efficiency": 0.85, "feed": DUST}


def between(random, low, high, size=None):
    return np.exp(random.uniform(np.log(low), np.log(high), size))


def ordinary_duty(seed):
    random = np.random.default_rng(seed)
    duty = {
        "flow": between(random, 0.01, 30),
        "particle_density": between(random, 900, 5000),
        "max_pressure_drop": between(random, 700, 2500),
        "gas": air(between(random, 280, 650)),
        "dust_load": random.choice([0, 0.005, 0.05]),
        "family": random.choice([None, None, "stairmand_he", "swift_gp", "lapple"]),
    }
    if seed % 2:
        return duty | {"cut_size": between(random, 2.5e-6, 15e-6)}
    feed = LogNormal(median=between(random, 10e-6, 60e-6), gsd=random.uniform(1.5, 3), basis="mass")
    return duty | {"efficiency": random.uniform(0.7, 0.96), "feed": feed}


def meets(duty, cyclone, units, model="recommended", pressure_model="recommended"):
    """Whether cyclones meet a `duty` when rated afresh, and whether at an ordinary velocity."""
    speed = duty["flow"] / units / cyclone.inlet_area
    state = {name: duty[name] for name in ("particle_density", "gas", "dust_load") if name in duty}
    conditions = Conditions(inlet_velocity=speed, **state)
    rating = rate(cyclone, conditions, feed=duty.get("feed"), units=units, also=[model])
    good = rating.pressure_drop[pressure_model] <= duty["max_pressure_drop"]
    good &= rating.d50[model] <= duty.get("cut_size", np.inf)
    if "efficiency" in duty:
        good &= rating.efficiency[model] >= duty["efficiency"] - 1e-7
    return good.to_numpy(), (speed >= 10) & (speed <= saltation_velocity(cyclone, conditions))


@pytest.mark.parametrize("seed", range(30))
def test_a_design_meets_its_duty_and_no_standard_cyclone_does_so_with_fewer_units(seed):
    duty = ordinary_duty(seed)
    found = design(**duty)
    good, ordinary = meets(duty, found.cyclone, found.units)
    assert good and found.conditions.inlet_velocity >= 10
    # Stairmand's shape is among the free ones, so it is a fair rival to them too.
    rivals = Cyclone.from_family(duty["family"] or "stairmand_he", np.geomspace(0.02, 3, 400))
    units = found.units - 1 if ordinary else found.units
    if units:
        slow_enough = duty["flow"] / units / rivals.inlet_area <= 30.4
        rivals = rivals.changed(**{name: x[slow_enough] for name, x in rivals.dimensions().items()})
        assert not np.logical_and(*meets(duty, rivals, units)).any()


def test_a_large_easy_duty_takes_one_unit_and_under_a_kilowatt():
    found = design(**LARGE)
    assert found.units == 1 and all(meets(LARGE, found.cyclone, 1))
    assert found.record()["fan_power_w"] < 1000
    build, _, doubt = found.answer()
    assert build.endswith("10 m/s at the inlet.")
    assert build.startswith("Build 1 cyclone") and "extrapolated in diameter" in doubt


@pytest.mark.parametrize("within", [None, "measured", "buildable"])
def test_the_least_velocity_holds_for_a_small_unit(within):
    duty = {"flow": 90 / 3600, "gas": air(387.15), "particle_density": 1450.0, "dust_load": 0.013}
    duty |= {"feed": LogNormal(median=40e-6, gsd=1.5, basis="mass"), "efficiency": 0.99}
    found = design(**duty, max_pressure_drop=1500.0, min_velocity=15.0, within=within)
    assert found.units == 1 and found.conditions.inlet_velocity >= 15
    assert 0.1 < found.cyclone.body_diameter < 0.2


def test_ten_metres_a_second_give_way_to_the_pressure_limit_unless_they_were_asked_for():
    duty = LARGE | {"max_pressure_drop": 100.0, "family": "stairmand_he"}
    slow = design(**duty)
    assert slow.conditions.inlet_velocity < 10 and "dust may settle" in slow.answer()[0]
    with pytest.raises(ImpossibleDutyError, match="without the least inlet velocity"):
        design(**duty, min_velocity=10.0)


def test_saltation_gives_way_with_a_warning_where_nothing_else_meets_the_duty():
    duty = {"flow": 0.05, "particle_density": 2000.0, "max_pressure_drop": 3000.0, "units": 1}
    found = design(**duty, cut_size=1.2e-6, family="stairmand_he")
    assert "above the saltation velocity" in found.answer()[-1]


def test_a_refusal_names_an_efficiency_that_can_be_reached():
    duty = LARGE | {"efficiency": 0.97, "units": 1, "family": "lapple"}
    with pytest.raises(ImpossibleDutyError, match=r"an efficiency of 97 %") as caught:
        design(**duty)
    best = float(re.search(r"best efficiency is (\S+) %", str(caught.value))[1]) / 100
    assert design(**duty | {"efficiency": best}).units == 1
    with pytest.raises(ImpossibleDutyError):
        design(**duty | {"efficiency": best + 0.002})


@pytest.mark.parametrize("model", list_models("cut_size"), ids=lambda model: model.id)
def test_any_model_can_judge_a_duty(model):
    duty = LARGE | {"flow": 0.3, "efficiency": 0.97, "family": "stairmand_he", "dust_load": 0.02}
    if model.grade_curve is None:
        with pytest.raises(InputError, match="give a target cut size"):
            design(**duty, model=model.id)
        duty = {name: x for name, x in duty.items() if name != "efficiency"} | {"cut_size": 4e-6}
    found = design(**duty, model=model.id)
    record = found.record()
    assert meets(duty, found.cyclone, found.units, model.id, record["pressure_drop_model"])[0]
    if not found.size_set_by and "efficiency" in duty:
        assert record["efficiency"] == pytest.approx(0.97, abs=1e-4)
    assert model.name.lower() in " ".join(found.answer()).lower()


@pytest.mark.parametrize("family", FAMILIES)
def test_a_rating_is_possible_or_says_that_it_is_not(family):
    random, count = np.random.default_rng(1), 300
    cyclone = Cyclone.from_family(family, between(random, 0.02, 3, count))
    gas = air(between(random, 270, 900, count), between(random, 2e4, 1e6, count))
    conditions = Conditions(
        inlet_velocity=between(random, 3, 380, count),
        particle_density=between(random, 600, 8000, count),
        gas=gas,
        dust_load=between(random, 1e-4, 0.3, count),
    )
    rating = rate(cyclone, conditions, feed=DUST)
    for name in ("d50", "pressure_drop", "efficiency"):
        value, ends = getattr(rating, name)["recommended"], getattr(rating, f"{name}_interval")
        assert ((value > 0) & (ends["low"] <= value) & (value <= ends["high"])).all(), name
    assert (rating.efficiency_interval["high"] <= 1).all()
    sound = 20.05 * np.sqrt(gas.temperature)
    too_fast = rating.pressure_drop["recommended"] > 0.1 * gas.pressure
    too_fast |= conditions.inlet_velocity > 0.301 * sound
    for warnings in (rating.d50_warnings, rating.pressure_drop_warnings):
        flagged = warnings.map(lambda text: "absolute pressure" in text or "sound" in text)
        assert flagged[too_fast].all(axis=None) and too_fast.any()
        assert not flagged[conditions.inlet_velocity < 20].any(axis=None)
