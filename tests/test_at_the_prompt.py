"""What a user meets at the prompt: warnings of slips, views in Jupyter, their own model."""

import warnings
from xml.etree import ElementTree

import numpy as np
import pytest

from swirlbook.cyclone import Conditions, Cyclone, cut_size, get_model, register
from swirlbook.errors import InputError, SlipWarning
from swirlbook.gas import Gas, air, named_gas
from swirlbook.hydrocyclone import Hydrocyclone, Slurry
from swirlbook.particles import Charger

LAPPLE = Cyclone.from_family("lapple", 0.3)


def run(**changes):
    return Conditions(**{"inlet_velocity": 15, "particle_density": 2700} | changes)


def slurry(**changes):
    return Slurry(**{"liquid_density": 1000, "viscosity": 1e-3, "solid_density": 2650} | changes)


def grade(diameter):
    return get_model("cut_size", "lapple").grade_efficiency(diameter, LAPPLE, run())


@pytest.mark.parametrize(
    ("make", "slip", "last_usual", "guess"),
    [
        (air, 20, 200, "°C"),
        (lambda value: named_gas("N2", [300, value]), 150, 200, "°C"),
        (lambda value: air(pressure=value), 1.013, 2000, "bar"),
        (lambda value: Gas(density=1.2, viscosity=value), 0.018, 1e-3, "mPa s"),
        (lambda value: Cyclone.from_family("lapple", value), 300, 12, "mm"),
        (lambda value: run(inlet_velocity=value), 3000, 400, "ft/min"),
        (lambda value: run(particle_density=value), 2.7, 25, "g/cm³"),
        (lambda value: run(dust_load=value), 50, 30, "g/m³"),
        (lambda value: run(roughness=value), 0.045, 0.02, "mm"),
        (grade, 2.5, 0.05, "µm"),
        (Hydrocyclone, 75, 10, "mm"),
        (lambda value: slurry(liquid_density=value), 1, 25, "g/cm³"),
        (lambda value: slurry(viscosity=value), 0.7, 0.25, "mPa s"),
        (lambda value: Charger(temperature=value), 25, 200, "°C"),
        (Charger().charges, 1, 0.05, "µm"),
    ],
)
def test_a_likely_slip_is_named_at_the_users_own_line(make, slip, last_usual, guess):
    for value in (slip, last_usual * (1.01 if slip > last_usual else 0.99)):
        with pytest.warns(SlipWarning, match=f"Is it in {guess}") as caught:
            make(value)
        assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        make(last_usual)


@pytest.mark.filterwarnings("error")
def test_a_liquids_viscosity_is_no_slip():
    assert Gas(density=510, viscosity=0.02).kinematic_viscosity > 0
    with pytest.warns(SlipWarning):
        Gas(density=490, viscosity=0.02)


def test_a_gas_may_be_given_by_name():
    assert run(gas="air") == run()
    assert run(gas="CO2").gas == named_gas("carbon_dioxide")
    with pytest.raises(InputError, match="gas must be a Gas"):
        run(gas=1.2)


def test_both_spellings_of_the_dust_load_agree():
    assert run(dust_load=0.01) == run(dust_concentration=0.01)
    assert run(dust_concentration=0.01).dust_load == 0.01


@pytest.mark.parametrize(
    ("thing", "shown", "drawn"),
    [
        (LAPPLE, ["body diameter", "300 mm", "1200 mm"], True),
        (Cyclone.from_family("lapple", [0.2, 0.3]), ["200 to 300 mm (2 values)"], False),
        (LAPPLE.changed(inlet_width=0.1), ["wider than the annulus"], True),
        (run(dust_load=0.005), ["15 m/s", "5 g/m³", "101.3 kPa", "18.13 µPa s"], False),
        (air(400), ["400 K"], False),
        (get_model("cut_size", "lapple"), ["Lapple (1951)", "inlet Re"], False),
        (Hydrocyclone(0.075), ["75 mm", "21 mm"], True),
        (slurry(volume_fraction=0.02), ["1 mPa s", "2 %"], False),
    ],
)
def test_things_show_themselves_with_their_units(thing, shown, drawn):
    view = ElementTree.fromstring(thing._repr_html_())
    cells = [cell.text for cell in view.iter("td")]
    assert [text for text in shown if not any(text in cell for cell in cells)] == []
    assert (view.find("svg") is not None) == drawn


def test_a_cyclone_is_drawn_to_scale():
    wall = ElementTree.fromstring(LAPPLE._repr_html_()).findall("svg/polyline")[:2]
    points = np.array([p.split(",") for line in wall for p in line.get("points").split()], float)
    width, height = np.ptp(points, axis=0)
    assert height / width == pytest.approx(4, rel=0.01)


def test_a_users_model_cannot_displace_one_of_the_librarys():
    def lapple(cyclone, conditions):
        return 1e-6

    with pytest.raises(InputError, match="rename yours"):
        register("cut_size", "Mine", equation="d50 = 1 µm", source="None")(lapple)


def test_a_models_docstring_has_its_equation_and_range():
    text = cut_size.lapple.__doc__
    parts = [
        "``d50 = √(9 μ b",
        "Parameters",
        "Returns",
        "It is valid for",
        "References",
        "Examples",
    ]
    assert sorted(parts, key=text.index) == parts
    assert cut_size.recommended.__wrapped__ is get_model("cut_size", "recommended").formula
