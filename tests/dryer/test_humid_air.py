import numpy as np
import pytest
from CoolProp.CoolProp import HAPropsSI, PropsSI

from swirlbook.dryer import humid_air
from swirlbook.errors import InputError

PRESSURE = 101325.0
STATES = [
    (250.0, 0.0003),
    (293.15, 0.0),
    (293.15, 0.01),
    (323.0, 0.05),
    (373.15, 0.034),
    (420.0, 0.034),
    (420.0, 0.1),
    (483.0, 0.01),
    (525.0, 0.0),
    (525.0, 0.05),
]


def coolprop(name, temperature, humidity):
    return HAPropsSI(name, "T", temperature, "W", humidity, "P", PRESSURE)


@pytest.mark.parametrize(("temperature", "humidity"), STATES)
def test_thermodynamics_match_coolprop(temperature, humidity):
    vapour = humid_air.vapour_fraction(humidity)
    state = (temperature, humidity)
    assert humid_air.density(temperature, vapour, PRESSURE) == pytest.approx(
        1 / coolprop("Vha", *state), rel=1.5e-3
    )
    assert humid_air.heat_capacity(temperature, vapour) == pytest.approx(
        coolprop("cp_ha", *state), rel=5e-3
    )
    assert humid_air.enthalpy(temperature, vapour) == pytest.approx(
        coolprop("Hha", *state), abs=300
    )


@pytest.mark.parametrize(("temperature", "humidity"), STATES[1:])
def test_wet_bulb_matches_coolprop_and_inverts(temperature, humidity):
    wet_bulb = humid_air.wet_bulb_temperature(temperature, humidity)
    assert wet_bulb == pytest.approx(coolprop("Twb", temperature, humidity), abs=0.15)
    assert humid_air.humidity_from_wet_bulb(temperature, wet_bulb) == pytest.approx(
        humidity, abs=1e-9
    )


@pytest.mark.parametrize(("temperature", "humidity"), STATES[:-1])
def test_transport_matches_coolprop(temperature, humidity):
    # CoolProp mixes in steam at its boiling point whatever the temperature, so it is no reference
    # for air that is both very hot and humid. The pure gases are compared below.
    vapour = humid_air.vapour_fraction(humidity)
    assert humid_air.viscosity(temperature, vapour) == pytest.approx(
        coolprop("mu", temperature, humidity), rel=0.025, abs=0
    )
    assert humid_air.conductivity(temperature, vapour) == pytest.approx(
        coolprop("k", temperature, humidity), rel=0.035
    )


@pytest.mark.parametrize("temperature", [300.0, 350.0, 400.0, 450.0, 525.0])
@pytest.mark.parametrize(("fluid", "vapour"), [("Air", 0.0), ("Water", 1.0)])
def test_pure_gases_match_coolprop(temperature, fluid, vapour):
    state = ("T", temperature, "P", 1000.0, fluid)
    assert humid_air.viscosity(temperature, vapour) == pytest.approx(
        PropsSI("V", *state), rel=0.02, abs=0
    )
    assert humid_air.conductivity(temperature, vapour) == pytest.approx(
        PropsSI("L", *state), rel=0.015
    )


@pytest.mark.parametrize("temperature", [274.0, 300.0, 373.15, 450.0, 525.0])
def test_saturation_pressure_matches_coolprop(temperature):
    assert humid_air.saturation_pressure(temperature) == pytest.approx(
        PropsSI("P", "T", temperature, "Q", 0, "Water"), rel=1e-4
    )


@pytest.mark.parametrize("temperature", [274.0, 323.0, 373.15])
def test_latent_heat_matches_coolprop(temperature):
    liquid, steam = (PropsSI("H", "T", temperature, "Q", q, "Water") for q in (0, 1))
    assert humid_air.latent_heat(temperature) == pytest.approx(steam - liquid, rel=7e-3)


def test_enthalpy_inverts_and_integrates_the_heat_capacity():
    temperature = np.linspace(250.0, 700.0, 4501)
    enthalpy = humid_air.enthalpy(temperature, 0.2)
    np.testing.assert_allclose(
        humid_air.temperature_from_enthalpy(enthalpy, 0.2), temperature, rtol=0, atol=1e-8
    )
    np.testing.assert_allclose(
        np.gradient(enthalpy, temperature, edge_order=2),
        humid_air.heat_capacity(temperature, 0.2),
        rtol=1e-7,
    )


def test_fog_is_refused():
    with pytest.raises(InputError, match="more than air at this temperature"):
        humid_air.wet_bulb_temperature(293.15, 0.034)


@pytest.mark.parametrize(
    ("dry", "wet", "cause"),
    [(433.15, 377.15, "boiling"), (300.0, 310.0, "warmer"), (420.0, 290.0, "colder")],
)
def test_an_impossible_wet_bulb_is_refused(dry, wet, cause):
    with pytest.raises(InputError, match=cause):
        humid_air.humidity_from_wet_bulb(dry, wet)
