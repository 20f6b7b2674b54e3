"""The words of which units are made, and what each may mean in this trade.

No word takes a prefix by rule: "mt" is a tonne and "Nm3" a normal cubic metre because they are
listed so. Words are in lower case, and one with several meanings is listed several times.
"""

from typing import NamedTuple

#: Powers of length, mass, time, temperature, current and amount of substance.
Dimension = tuple[int, ...]


def _dimension(length: int = 0, mass: int = 0, time: int = 0, *others: int) -> Dimension:
    return (length, mass, time, *others, 0, 0, 0)[:6]


RATIO, LENGTH, MASS, TIME = _dimension(), _dimension(1), _dimension(0, 1), _dimension(0, 0, 1)
AREA, VOLUME, FLOW, SPEED = _dimension(2), _dimension(3), _dimension(3, 0, -1), _dimension(1, 0, -1)
MASS_FLOW, DENSITY, FORCE = _dimension(0, 1, -1), _dimension(-3, 1), _dimension(1, 1, -2)
PRESSURE, VISCOSITY, DIFFUSIVITY = (
    _dimension(-1, 1, -2),
    _dimension(-1, 1, -1),
    _dimension(2, 0, -1),
)
ENERGY, POWER, TEMPERATURE = _dimension(2, 1, -2), _dimension(2, 1, -3), _dimension(0, 0, 0, 1)

KINDS = {
    RATIO: "a ratio",
    LENGTH: "a length",
    MASS: "a mass",
    TIME: "a time",
    AREA: "an area",
    VOLUME: "a volume",
    FLOW: "a volume flow",
    SPEED: "a speed",
    MASS_FLOW: "a mass flow",
    DENSITY: "a mass per volume",
    PRESSURE: "a pressure",
    VISCOSITY: "a dynamic viscosity",
    DIFFUSIVITY: "a kinematic viscosity",
    TEMPERATURE: "a temperature",
}

ATMOSPHERE = 101325.0
INCH, FOOT, POUND, GRAVITY = 0.0254, 0.3048, 0.45359237, 9.80665
_GALLON, _MINUTE, _HOUR, _DAY = 231 * INCH**3, 60.0, 3600.0, 86400.0
_BARREL, _IMPERIAL_GALLON, _CUBIC_FOOT = 42 * _GALLON, 4.54609e-3, FOOT**3

#: The pressure under one metre of a liquid, by convention.
COLUMNS = {"water": 1000 * GRAVITY, "mercury": 13595.1 * GRAVITY}


class Meaning(NamedTuple):
    """A word's size in SI units, where a temperature scale has its `zero`, and what to state.

    A volume of gas at a reference state has that state's temperature as its `reference`.
    """

    size: float
    dimension: Dimension
    convention: str = ""
    zero: float = 0.0
    reference: float | None = None


_PLAIN: dict[Dimension, dict[str, float]] = {
    RATIO: {
        "1 - fraction frac dimless dimensionless": 1,
        "% pct percent": 0.01,
        "permille ‰": 1e-3,
        "ppm": 1e-6,
        "thousand": 1e3,
    },
    LENGTH: {
        "angstrom": 1e-10,
        "nm nanometer nanometre": 1e-9,
        "um u mic micron mikron micrometer micrometre mikrometre mikrometer": 1e-6,
        "mm millimeter millimetre milimetre": 1e-3,
        "cm centimeter centimetre": 1e-2,
        "dm": 0.1,
        "m mt mtr meter metre": 1,
        "km kilometer kilometre": 1e3,
        "mil thou": INCH / 1000,
        "in ins inch inches": INCH,
        "ft foot feet": FOOT,
        "yd yard": 3 * FOOT,
        "mi mile": 5280 * FOOT,
    },
    MASS: {
        "ng": 1e-12,
        "ug mcg microgram": 1e-9,
        "mg milligram": 1e-6,
        "g gm gms gram gramme": 1e-3,
        "kg kgs kilo kilogram": 1,
        "t te tonne metricton megagram": 1e3,
        "grain": POUND / 7000,
        "oz ounce": POUND / 16,
        "lb lbs lbm pound": POUND,
        "klb": 1000 * POUND,
        "shortton": 2000 * POUND,
        "longton": 2240 * POUND,
    },
    TIME: {
        "us": 1e-6,
        "ms msec": 1e-3,
        "s sec sn second": 1,
        "min mn dk dak minute": _MINUTE,
        "h hr hrs sa saat hour": _HOUR,
        "d day gun": _DAY,
    },
    VOLUME: {
        "ul": 1e-9,
        "ml cc ccm millilitre milliliter": 1e-6,
        "cl": 1e-5,
        "dl": 1e-4,
        "l lt ltr litre liter": 1e-3,
        "hl": 0.1,
        "kl cbm cum actualm3": 1,
        "megalitre megaliter": 1e3,
        "cf acf cuft cft": _CUBIC_FOOT,
        "usgal": _GALLON,
        "impgal ukgal igal": _IMPERIAL_GALLON,
    },
    FLOW: {
        "cfm acfm": _CUBIC_FOOT / _MINUTE,
        "cfs acfs": _CUBIC_FOOT,
        "cfh acfh": _CUBIC_FOOT / _HOUR,
        "kcfm kacfm": 1e3 * _CUBIC_FOOT / _MINUTE,
        "cmh acmh": 1 / _HOUR,
        "cmm acmm": 1 / _MINUTE,
        "cms cumec": 1,
        "ccm": 1e-6 / _MINUTE,
        "lps": 1e-3,
        "lpm alpm": 1e-3 / _MINUTE,
        "lph": 1e-3 / _HOUR,
        "mld": 1e3 / _DAY,
        "usgpm": _GALLON / _MINUTE,
        "igpm impgpm ukgpm": _IMPERIAL_GALLON / _MINUTE,
    },
    SPEED: {
        "mps": 1,
        "mpm": 1 / _MINUTE,
        "fpm afpm lfm": FOOT / _MINUTE,
        "fps": FOOT,
        "kph kmh kmph": 1e3 / _HOUR,
        "mph": 5280 * FOOT / _HOUR,
    },
    MASS_FLOW: {
        "mtph": 1e3 / _HOUR,
        "mtpd": 1e3 / _DAY,
        "stph": 2000 * POUND / _HOUR,
        "stpd": 2000 * POUND / _DAY,
        "kgph": 1 / _HOUR,
        "pph": POUND / _HOUR,
    },
    DENSITY: {"pcf": POUND / _CUBIC_FOOT, "ppg": POUND / _GALLON, "gpl": 1},
    FORCE: {
        "mn millinewton": 1e-3,
        "n newton": 1,
        "kn": 1e3,
        "dyn dyne": 1e-5,
        "kgf kp kg": GRAVITY,
        "ozf oz": POUND * GRAVITY / 16,
        "lbf lb lbs": POUND * GRAVITY,
    },
    PRESSURE: {
        "upa": 1e-6,
        "mpa millipascal": 1e-3,
        "pa pascal": 1,
        "dapa": 10,
        "hpa mbar mb millibar": 100,
        "kpa kilopascal": 1e3,
        "megapascal": 1e6,
        "bar": 1e5,
        "atm atmosphere": ATMOSPHERE,
        "at ksc": 1e4 * GRAVITY,
        "torr": ATMOSPHERE / 760,
        "psi": POUND * GRAVITY / INCH**2,
        "psf": POUND * GRAVITY / FOOT**2,
    },
    VISCOSITY: {
        "pas": 1,
        "mpas cp cps cpoise centipoise": 1e-3,
        "upas": 1e-6,
        "p poise": 0.1,
        "up micropoise": 1e-7,
    },
    DIFFUSIVITY: {"cst centistoke": 1e-6, "st stokes": 1e-4},
    TEMPERATURE: {"k degk kelvin": 1, "r degr rankine": 5 / 9},
    ENERGY: {"j joule": 1, "kj": 1e3, "mj": 1e6, "kcal": 4184, "btu": 1055.056, "kwh": 3.6e6},
    POWER: {"w watt": 1, "kw": 1e3, "hp": 550 * FOOT * POUND * GRAVITY},
    _dimension(0, 0, -1): {"hz": 1},
    _dimension(2, 1, -3, 0, -1): {"v volt": 1, "kv": 1e3},
    _dimension(0, 0, 0, 0, 0, 1): {"mol": 1, "kmol": 1e3},
}

_US_GALLON, _OIL = "a gallon is the US gallon of 3.785 L", "a barrel is 42 US gallons, 159.0 L"
_TONNE = "a ton is the metric tonne of 1000 kg"
_CONVENTIONAL = {
    "c degc celsius centigrade": Meaning(1, TEMPERATURE, zero=273.15),
    "f degf fahrenheit": Meaning(5 / 9, TEMPERATURE, zero=459.67 * 5 / 9),
    "gal gallon": Meaning(_GALLON, VOLUME, _US_GALLON),
    "gpm": Meaning(_GALLON / _MINUTE, FLOW, _US_GALLON),
    "gph": Meaning(_GALLON / _HOUR, FLOW, _US_GALLON),
    "gpd": Meaning(_GALLON / _DAY, FLOW, _US_GALLON),
    "mgd": Meaning(1e6 * _GALLON / _DAY, FLOW, _US_GALLON),
    "bbl barrel": Meaning(_BARREL, VOLUME, _OIL),
    "bpd bwpd bopd blpd": Meaning(_BARREL / _DAY, FLOW, _OIL),
    "kbpd": Meaning(1e3 * _BARREL / _DAY, FLOW, _OIL),
    "bph": Meaning(_BARREL / _HOUR, FLOW, _OIL),
    "bpm": Meaning(_BARREL / _MINUTE, FLOW, _OIL),
    "mt": Meaning(1e3, MASS, _TONNE),
    "tph": Meaning(1e3 / _HOUR, MASS_FLOW, _TONNE),
    "tpd": Meaning(1e3 / _DAY, MASS_FLOW, _TONNE),
    "sg": Meaning(1e3, DENSITY, "a specific gravity is relative to 1000 kg/m³"),
    "normalm3": Meaning(1, VOLUME, reference=273.15),
    "nl ln sl": Meaning(1e-3, VOLUME, reference=273.15),
    "ncmh": Meaning(1 / _HOUR, FLOW, reference=273.15),
    "ncmm": Meaning(1 / _MINUTE, FLOW, reference=273.15),
    "nlpm slpm slm": Meaning(1e-3 / _MINUTE, FLOW, reference=273.15),
    "sccm": Meaning(1e-6 / _MINUTE, FLOW, reference=273.15),
    "standardm3 scm": Meaning(1, VOLUME, reference=288.15),
    "scmh": Meaning(1 / _HOUR, FLOW, reference=288.15),
    "scf": Meaning(_CUBIC_FOOT, VOLUME, reference=293.15),
    "scfm": Meaning(_CUBIC_FOOT / _MINUTE, FLOW, reference=293.15),
    "kscfm": Meaning(1e3 * _CUBIC_FOOT / _MINUTE, FLOW, reference=293.15),
    "scfh": Meaning(_CUBIC_FOOT / _HOUR, FLOW, reference=293.15),
    "mmscfd": Meaning(1e6 * _CUBIC_FOOT / _DAY, FLOW, reference=519.67 * 5 / 9),
}

MEANINGS: dict[str, list[Meaning]] = {}
for _names, _meaning in [
    *((n, Meaning(size, kind)) for kind, sizes in _PLAIN.items() for n, size in sizes.items()),
    *_CONVENTIONAL.items(),
]:
    for _word in _names.split():
        MEANINGS.setdefault(_word, []).append(_meaning)

_DRY = "counts dry gas only; give the actual volume, with its water vapour"
#: Words that cannot be settled, and what to write instead.
REFUSED = {
    "ton": "is ambiguous; write t (1000 kg), shortton (907 kg) or longton (1016 kg)",
    "mesh": "names a sieve, not a length; give its opening, such as 75um",
    **dict.fromkeys(("dry", "dscf", "dscfm", "dscm", "dscmh"), _DRY),
    "ntp": "may mean 0 °C or 20 °C; write Nm3 for the first, or add @20C to such a unit",
    "head": "depends on the liquid; give a pressure, or a column of water such as mH2O",
    **dict.fromkeys(
        ("mbbl", "mbpd", "mgal", "mcf", "mcfd", "mcfm", "mscf", "mscfd", "mlb"),
        "is ambiguous, as its m may mean a thousand or a million; multiply the number out",
    ),
}

#: Words beside which "gr" is a grain. Elsewhere it is a gram.
IMPERIAL = frozenset("ft foot feet cf acf scf cuft cft lb lbs lbm gal gallon yd in".split())  # noqa: SIM905
