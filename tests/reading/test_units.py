import pytest

from swirlbook.errors import InputError
from swirlbook.reading.units import parse_quantity


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("4um", "m", 4e-6),
        ("4 µm", "m", 4e-6),
        ("4 microns", "m", 4e-6),
        ("3 Mm", "m", 3e-3),
        ("2in", "m", 0.0508),
        ("0,7mPa*s", "Pa*s", 7e-4),
        ("0.7 mPa·s", "Pa*s", 7e-4),
        ("0.7 MPA_S", "Pa*s", 7e-4),
        ("0.7cP", "Pa*s", 7e-4),
        ("1e-3 kg/(m*s)", "Pa*s", 1e-3),
        ("1e-3 kg/m/s", "Pa*s", 1e-3),
        ("0.4 mpa", "Pa", 4e5),
        ("10 mmH2O", "Pa", 98.0665),
        ("1 psi", "Pa", 6894.757),
        ("2.7 g/cm³", "kg/m^3", 2700),
        ("700 kg m-3", "kg/m^3", 700),
        ("86.4t/day", "kg/s", 1),
        ("3.6 m**3/hour", "m^3/s", 1e-3),
        ("60cfm", "m^3/s", 0.3048**3),
        ("60 gpm", "m^3/s", 3.785412e-3),
        ("-10degC", "K", 263.15),
        ("20 °C", "K", 293.15),
        ("212 deg F", "K", 373.15),
        ("5%", "", 0.05),
        ("10 g/kg", "", 0.01),
        ("0.15", "", 0.15),
    ],
)
def test_everyday_spellings(text, unit, expected):
    assert parse_quantity(text, unit)[0] == pytest.approx(expected, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("4", "needs a unit"),
        ("4kg", "cannot be converted to m"),
        ("4 blips", "not a known unit"),
        ("um", "not a number"),
        ("nan m", "not a number"),
        ("1e999m", "too large"),
        ("1e-200m", "too small"),
        ("1,000m", "ambiguous"),
        ("4 tons", "ambiguous"),
        ("9**9**9m", "not a known unit"),
    ],
)
def test_bad_quantities_name_their_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_quantity(text, "m")
