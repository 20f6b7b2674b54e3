"""Units as people write them in options and column headers, converted by pint."""

import itertools
import re
import unicodedata
from functools import cache, lru_cache
from typing import Any

from swirlbook.errors import InputError

# Headers come in any letter case, and pint has other ideas about some everyday spellings:
# to it "Mm" is a megametre, "C" a coulomb and "cfm" a centifermi.
_SPELLINGS = {
    "um": "um micron microns mikron micrometer micrometers micrometre micrometres",
    "degC": "c °c degc celsius",
    "degF": "f °f degf fahrenheit",
    "percent": "% pct percent",
    "dimensionless": "1 fraction dimless dimensionless",
    "ft**3/min": "cfm acfm",
    "gallon/min": "gpm",
    "L/min": "lpm",
    "t/h": "tph",
    "t/day": "tpd",
    "cm**3": "cc",
    "h": "h hr",
    "s": "s sec",
    "Pa*s": "pas",
    "mPa*s": "mpas",
    "inch_H2O_39F": "inh2o inwc inwg",
    "mmH2O": "mmh2o mmwc mmwg",
    "short_ton": "shortton",
}
_WORDS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()} | {
    unit.lower(): unit
    for unit in "nm mm cm m in ft mg g kg t lb min day L mL K Pa hPa kPa bar mbar atm psi "  # noqa: SIM905
    "mmHg cP kV kW kJ".split()
}
_FACTOR = re.compile(r"(inh2o|mmh2o|°?[^\W\d_]+|%|1)(?:\^?(-?[1-4]))?", re.IGNORECASE)
_QUANTITY = re.compile(r"\s*([+-]?(?:\d[\d.,]*|[.,]\d+)(?:[eE][+-]?\d+)?)\s*(.*?)\s*", re.DOTALL)


class WrongUnitError(InputError):
    """The text is a unit, but of another kind of quantity."""


def fold(text: str) -> str:
    """`text` in lower case without accents, so that "ÇAP (µm)" equals "cap (um)"."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text).casefold().replace("ı", "i").replace("μ", "u")
    return "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf"))


def words(text: str) -> list[str]:
    """The folded words of a name, whether joined by spaces, underscores or capitals."""
    return re.findall(r"[^\W_]+|%", fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text)))


@cache
def _registry() -> Any:
    import pint  # takes most of a second

    return pint.UnitRegistry()


def _factors(text: str, target: str) -> list[tuple[Any, tuple[int, ...]]]:
    """Each unit word of `text`, with the powers that it may have."""
    unknown = InputError(f"{text!r} is not a known unit")
    plain = unicodedata.normalize("NFKC", text.replace("º", "°")).replace("**", "^")
    plain = re.sub("[μΜ]", "u", plain).replace("−", "-").replace("İ", "I").replace("ı", "i")
    plain = re.sub(r"(?i)[ _]per[ _]", "/", re.sub(r"(?i)(°|deg(?:rees?)?)[ _]", "deg", plain))
    plain = re.sub(r"(?i)(mm|in)[ _](h2o|wc|wg|hg)", r"\1\2", plain)
    factors: list[tuple[Any, tuple[int, ...]]] = []
    for position, group in enumerate(plain.split("/")):
        for token in re.findall(r"[^\s_*·⋅.()]+", group):
            match = _FACTOR.fullmatch(token)
            if not match or len(factors) > 4:
                raise unknown
            word, power = match[1], int(match[2] or 1)
            if word.lower() in ("ton", "tons"):
                raise InputError(f"{word!r} is ambiguous; write t (1000 kg) or shortton")
            if word.lower() == "mpa" and word not in ("mPa", "MPa"):
                word = "MPa" if target == "Pa" else "mPa"
            try:
                unit = _registry().Unit(_WORDS.get(word.lower(), word))
            except Exception:  # pint raises many kinds
                raise unknown from None
            # In "kg_m3" the stroke is lost, so a later word may multiply or divide.
            open_sign = bool(factors) and "/" not in plain and power > 0
            factors.append((unit, (-power,) if position else (power, -power)[: 1 + open_sign]))
    return factors


@lru_cache(maxsize=1024)
def conversion(text: str, target: str) -> tuple[float, float]:
    """The scale and offset that take a number in the unit `text` to the unit `target`.

    >>> conversion("G_CM3", "kg/m^3")
    (1000.0, 0.0)
    """
    if text == target or (not target and text in ("-", "–")):
        return 1.0, 0.0
    registry = _registry()
    factors = _factors(text, target)
    goal = registry.Unit(target)
    for powers in itertools.product(*(options for _, options in factors)):
        unit = registry.Unit("")
        for (factor, _), power in zip(factors, powers, strict=True):
            unit *= factor**power
        if unit.dimensionality == goal.dimensionality:
            try:
                zero, one = (registry.Quantity(x, unit).to(goal).magnitude for x in (0.0, 1.0))
            except TypeError:  # a temperature scale inside a product
                break
            return float(f"{one - zero:.13g}"), float(zero)
    raise WrongUnitError(f"the unit {text!r} cannot be converted to {target or 'a plain ratio'}")


def parse_quantity(text: str, *units: str) -> tuple[float, str]:
    """The value of a number with its unit, in the first of `units` that fits, and that unit.

    >>> parse_quantity("36 t/h", "m^3/s", "kg/s")[1]
    'kg/s'
    """
    match = _QUANTITY.fullmatch(text)
    if not match:
        raise InputError(f"{text!r} is not a number with a unit, such as 2.5{units[0]}")
    digits, unit = match.groups()
    if not re.fullmatch(r"[^.,]*[.,]?[^.,]*", digits) or re.fullmatch(
        r"[1-9]\d{0,2},\d{3}", digits
    ):
        raise InputError(f"{digits!r} is ambiguous; use a decimal point and no thousands mark")
    if not unit and "" not in units:
        raise InputError(f"{text!r} needs a unit, such as {' or '.join(units)}")
    for target in units:
        try:
            scale, offset = conversion(unit, target)
        except WrongUnitError:
            continue
        value = float(digits.replace(",", ".")) * scale + offset
        if value and not 1e-30 < abs(value) < 1e30:  # a model's powers of it would overflow
            raise InputError(f"{text!r} is too large or too small to be physical")
        return value, target
    wanted = " or ".join(target or "a plain ratio" for target in units)
    raise InputError(f"the unit {unit!r} cannot be converted to {wanted}")
