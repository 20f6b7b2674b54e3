import contextlib
import subprocess
import sys

import pint
import pytest

from swirlbook.errors import InputError
from swirltools.cli import main
from swirltools.readers.units import names
from swirltools.readers.units.convert import conversion, parse_quantity, read_quantity

PINT = pint.UnitRegistry()

# For each quantity and its SI unit: pint's unambiguous name of a unit, and the trade's spellings.
SPELLINGS = {
    ("", "m"): {
        "micrometer": "um|µm|μm|u|micron|microns|micrometres|Âµm|\ufffdm",
        "millimeter": "mm|millimetres",
        "meter": "m|mt|metres",
        "inch": "in|in.|inches|\"|''|”|″",
        "foot": "ft|feet|'",
        "thou": "mil|thou",
        "furlong": "furlong",
    },
    ("", "N/m"): {"millinewton/m": "mN/m|mJ/m2|dyn/cm"},
    ("", "m/s"): {
        "m/s": "m/s|m/sec|m/sn|m s-1|m·s⁻¹|m_s|ms-1|mps|metres per second",
        "ft/min": "fpm|ft/min|feet per minute",
        "ft/s": "fps|ft/s",
        "km/hour": "km/h|kph",
    },
    ("", "m^3/s"): {
        "m^3/hour": "m3/h|m³/hr|m**3/hour|m^3/h|m3_h|m3h|cmh|Am3/h|m3/sa|mt3/h|cu m/h|m3 h-1|"
        "acmh|Bm3/h|m3/h (actual)",
        "ft^3/min": "cfm|acfm|ft3/min|cu ft/min|cubic feet per minute",
        "liter/min": "L/min|lpm|l/m|lt/dk|litres/min",
        "milliliter/min": "mL/min|cc/min|ccm",
        "gallon/min": "gpm|USgpm|gal/min|US gal/min",
        "imperial_gallon/min": "igpm|UK gal/min|Imp gpm|gpm (imp)",
        "oil_barrel/day": "bbl/day|bbl/d|bpd|BWPD|barrels per day",
        "megagallon/day": "MGD",
        "megaliter/day": "MLD|megalitres/day",
    },
    ("", "kg/s"): {
        "metric_ton/hour": "t/h|mt/h|tph|mtph|tonnes/hr|metric tons/h",
        "short_ton/hour": "stph|short tons/h",
        "lb/hour": "lb/h|lbs/hr|pph",
        "gram/s": "g/s|gr/s",
    },
    ("particle_density", "kg/m^3"): {
        "g/cm^3": "g/cm3|gr/cm3|g/cc|gm/cc|g/ml|kg/l|kg/dm³|t/m3|Mg/m3|SG|s.g.|g cm-3|G_CM3",
        "lb/in^3": "lb/in3",
    },
    ("dust_load", "kg/m^3"): {
        "mg/m^3": "mg/m3|mg_m3",
        "g/m^3": "g/m3|gr/m3|g/Am3",
        "grain/ft^3": "gr/ft3|gr/acf|grains/ft³|gr/cu ft",
        "lb/ft^3": "lb/ft3|pcf",
    },
    ("viscosity", "Pa*s"): {
        "centipoise": "cP|cps|mPa*s|mPa·s|mPa.s|mPa-s|mPas|mpa_s|centipoise",
        "Pa*s": "Pa s|Pa.s|kg/(m*s)|kg/m/s|kg/m.s|kg/ms|N s/m2|Ns/m²|kg_m_s",
        "poise": "P|poise|g/cm/s",
        "micropascal*s": "µPa·s|uPas",
        "lb/ft/hour": "lb/ft-hr|lb/(ft h)",
    },
    ("pressure_drop", "Pa"): {
        "inch*g_0*kg/liter": 'inH2O|in H2O|in. H₂O|inH20|inWC|in. w.c.|in.wg|iwg|"wg|" WC|'
        "inches of water|inch water column|inAq|in_h2o|in-H2O|inH2O (4°C)|inH2O@60F",
        "mm*g_0*kg/liter": "mmH2O|mm H2O|mmWC|mm w.g.|mmWS|mmSS|mmAq|mmCE|kg/m2|mm of water",
        "m*g_0*kg/liter": "mH2O|mWS",
        "kgf/cm^2": "kg/cm2|kgf/cm²|kp/cm2|at|kg/cm2g",
        "psi": "psi|psid|psig|lb/in2|lbf/sq in",
        "megapascal": "MPa|N/mm2",
        "millibar": "mbar|hPa",
        "mmHg": "mmHg|mm Hg|torr",
        "inHg": 'inHg|"Hg',
    },
    ("temperature", "K"): {
        "degC": "C|°C|ºC|℃|degC|deg C|deg. C|oC|degrees Celsius|Â°C|° C",
        "degF": "F|°F|deg F|fahrenheit",
        "degR": "R|°R",
        "kelvin": "K|°K|kelvin",
    },
    ("solids_by_mass", ""): {
        "percent": "%|wt%|wt.%|wt %|%wt|% w/w|%(w/w)|mass%|% by weight|g/100 g",
        "g/kg": "g/kg|gr/kg|g water/kg dry air",
        "grain/lb": "gr/lb",
    },
    ("solids_by_volume", ""): {"percent": "vol%|vol.-%|% v/v|% by volume"},
}
TABLE = [
    (name, target, meant, spelling)
    for (name, target), units in SPELLINGS.items()
    for meant, spellings in units.items()
    for spelling in spellings.split("|")
]


def test_every_spelling_in_every_letter_case_means_what_the_trade_means():
    number = {"temperature": 300, "particle_density": 1}
    for name, target, meant, spelling in TABLE:
        amount = number.get(name, 2)
        expected = PINT.Quantity(amount, meant).to(target).magnitude
        cases = [spelling]
        if spelling.isascii():
            cases += [spelling.lower(), spelling.upper(), spelling.title()]
        for text in (f"{amount}{gap}{case}" for case in cases for gap in ("", " ")):
            value = read_quantity(text, (target,), name)[0]
            assert value == pytest.approx(expected, rel=2e-6, abs=0), text


def test_no_spelling_passes_for_another_quantity():
    targets, confused = {target for _, target in SPELLINGS}, []
    for _, target, _, spelling in TABLE:
        for other in targets - {target}:
            if "_" not in spelling:
                with contextlib.suppress(InputError):
                    conversion(spelling, other)
                    confused.append((spelling, other))
    assert confused == [("mt/h", "m/s")]  # "mt" is a metre too


def test_each_listed_word_that_pint_spells_out_has_its_size():
    checked = 0
    for word, meanings in names.MEANINGS.items():
        if (
            word.isalpha()
            and word in PINT
            and PINT.get_name(word) == word
            and word not in ("barrel", "mil", "centigrade")
        ):
            size = PINT.Quantity(1.0, word).to_base_units().magnitude
            assert meanings[0].size == pytest.approx(size, rel=1e-6, abs=0), word
            checked += 1
    assert checked > 40


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("0,7mPa*s", "Pa*s", 7e-4),
        ("1.8x10^-5 Pa s", "Pa*s", 1.8e-5),
        ("1.8×10⁻⁵ Pa·s", "Pa*s", 1.8e-5),
        ("3/4 in", "m", 0.01905),
        ('1-1/2"', "m", 0.0381),
        ("1 1/2 in", "m", 0.0381),
        ("1½ in", "m", 0.0381),
        ("5'6\"", "m", 66 * 0.0254),
        ("5 ft 6 1/2 in", "m", 66.5 * 0.0254),
        ("12 000 m3/h", "m^3/s", 12000 / 3600),
        ("1,200.5 mm", "m", 1.2005),
        ("-10degC", "K", 263.15),
        ("0.15", "", 0.15),
        ("0.45ML/d", "m^3/s", 450 / 86400),
        ("2.7Mg/m3", "kg/m^3", 2700),
        ("2.7mg/m3", "kg/m^3", 2.7e-6),
        ("5 mPa", "Pa", 0.005),
        ("3barg", "Pa", 401325),
        ("3 bar(g)", "Pa", 401325),
        ("3 bara", "Pa", 3e5),
        ("-5 kPa gauge", "Pa", 96325),
        ("14.7psia", "Pa", 101352.9),
        ("10 psig", "Pa", 170272.6),
        ("2 atü", "Pa", 297458),
        ("100 mmHg vac", "Pa", 87992.8),
        ("2 MPa", "kPa", 2000),
        ("293.15 K", "degC", 20),
    ],
)
def test_numbers_and_conventions(text, unit, expected):
    assert parse_quantity(text, unit)[0] == pytest.approx(expected, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("text", "unit", "name", "cause"),
    [
        ("4", "m", "", "needs a unit"),
        ("4kg", "m", "", "cannot be converted to m: it is a mass"),
        ("4 blips", "m", "", "not a known unit"),
        ("um", "m", "", "not a number"),
        ("nan m", "m", "", "not a number"),
        ("1e999m", "m", "", "too large"),
        ("1e-200m", "m", "", "too small"),
        ("1,000m", "m", "", "ambiguous; write 1000 or 1.000"),
        ("9**9**9m", "m", "", "not a known unit"),
        ("325 mesh", "m", "", "names a sieve"),
        ("4 tons/h", "kg/s", "", "t .*shortton"),
        ("4 ml/d", "m^3/s", "", "mL .* or megalitre"),
        ("4 Mbbl/d", "m^3/s", "", "thousand or a million"),
        ("900 dscfm", "m^3/s", "", "dry gas"),
        ("1 cSt", "Pa*s", "", "kinematic"),
        ("8 vol%", "", "solids_by_mass", "is by volume"),
        ("8 wt%", "", "solids_by_volume", "is by mass"),
        ("2 bara", "Pa", "pressure_drop", "is a difference"),
        ("20 inH2O", "Pa", "pressure", "For a gauge pressure"),
        ("-2 kPa", "Pa", "pressure", "For a gauge pressure"),
        ("2.7 kg/m3", "kg/m^3", "particle_density", "too small.* is the unit right"),
        ("2700 g/cm3", "kg/m^3", "particle_density", "too large.* is the unit right"),
        ("200 m", "m", "body_diameter", "is the unit right"),
        ("20 K", "K", "temperature", "is the unit right"),
        ("0.018 Pa s", "Pa*s", "gas_viscosity", "is the unit right"),
        ("3000 m/s", "m/s", "inlet_velocity", "is the unit right"),
    ],
)
def test_bad_quantities_name_their_cause(text, unit, name, cause):
    with pytest.raises(InputError, match=cause):
        read_quantity(text, (unit,), name)


def test_a_normal_volume_is_never_taken_for_an_actual_one():
    with pytest.raises(InputError, match="reference state"):
        parse_quantity("500 Nm3/h", "m^3/s")


@pytest.mark.parametrize(
    ("typed", "actual", "stated"),
    [
        ("--flow 300Nm3/h --temperature 273.15C", "--flow 600m3/h --temperature 273.15C", "0 °C"),
        (
            "--flow 600Sm3/h --temperature 15C --pressure 2atm",
            "--flow 300m3/h --temperature 15C --pressure 2atm",
            "15 °C",
        ),
        ("--flow 200scfm", "--flow 200cfm", "20 °C"),
        ("--flow 300Nm3/h@20C", "--flow 300m3/h", "20 °C"),
        (
            "--flow 300m3/h --dust-load 80g/Nm3 --temperature 273.15C",
            "--flow 300m3/h --dust-load 40g/m3 --temperature 273.15C",
            "0 °C",
        ),
        ("--flow 300m3/h --pressure 3barg", "--flow 300m3/h --pressure 401325Pa", "101.325 kPa"),
        ("--flow 300m3/h --pressure -100mmwg", "--flow 300m3/h --pressure 100344.335Pa", "gauge"),
    ],
)
def test_a_command_applies_and_states_each_convention(capsys, typed, actual, stated):
    cyclone = "rate --family lapple --diameter 250mm --particle-density 2g/cm3"
    assert main(f"{cyclone} {typed}".split()) == 0
    printed, notes = capsys.readouterr()
    assert main(f"{cyclone} {actual}".split()) == 0
    assert printed == capsys.readouterr().out
    assert notes.count(stated) == 1


def test_the_usual_spellings_load_no_heavy_library():
    program = (
        "import sys; from swirltools.cli.options.common import quantity\n"
        f"for _, unit, _, text in {[row for row in TABLE if row[2] != 'furlong']!a}:\n"
        "    quantity(unit)('2' + text)\n"
        "assert not {'pint', 'pandas', 'scipy'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program], check=True)


@pytest.mark.parametrize(
    ("unit", "name"),
    [("v/v", "solids_by_mass"), ("mL/L", "solids_by_mass"), ("g/kg", "solids_by_volume")],
)
def test_a_ratio_of_volumes_is_none_of_masses(unit, name):
    with pytest.raises(InputError, match="is asked for"):
        read_quantity(f"0.08 {unit}", ("",), name)


@pytest.mark.parametrize("unit", ["m3/h STP", "m3/h (N)", "Nm3/h (wet)", "Nm3/h at 0 C"])
def test_a_remark_after_a_flow_makes_it_a_normal_one(unit):
    value, _, read = read_quantity(f"3600 {unit}", ("m^3/s",), "flow")
    assert (value, read.reference) == pytest.approx((1, 273.15))


def test_a_point_that_may_mark_thousands_is_stated():
    assert "number is 20" in read_quantity("20.000 m3/h", ("m^3/s",), "flow")[2].convention
    assert not read_quantity("2.700 g/cm3", ("kg/m^3",), "particle_density")[2].convention
