"""Units as people write them in options and column headers.

A spelling means what the trade means by it for the quantity asked for, in any letter case. What
stays open is refused. Only a rare unit that is spelt out, such as "furlong", loads pint.
"""

import itertools
import math
import re
from functools import cache, lru_cache
from typing import Any, NamedTuple

from swirlbook.errors import InputError
from swirltools.readers.units import names, quantities
from swirltools.readers.units.names import Dimension, Meaning
from swirltools.readers.units.numbers import leading_number
from swirltools.readers.units.quantities import Quantity, quantity_named
from swirltools.readers.units.spelling import Spelling, fold, spell

_FACTOR = re.compile(r"((?:normal|standard|actual)m3|[^\W\d]+|[%‰1-])(-?[1-4])?")
_STATE = re.compile(r"(?i)\s*(?:@|\bat (?=\d)|\((?=\d[\d.]* ?(?:°|deg ?)?[cf]\)))")
_THOUSANDS = re.compile(r"\s*[1-9]\d{0,2}\.\d\d0(?![\deE])")
_MOST_WORDS = 5
_STRONG_VACUUM = 3e4  # Pa
_ASK = "is the unit right?"
_Factor = tuple[Meaning, int]


class WrongUnitError(InputError):
    """The text is a unit, but of another kind of quantity."""


class _Unit(NamedTuple):
    """How a number in some unit becomes one in the unit wanted, and the convention to state.

    With a `reference` temperature, the result is still for gas at that temperature and 1 atm,
    whose volume enters with the `volume_power` 1 (a flow) or -1 (a concentration).
    """

    scale: float
    offset: float = 0.0
    convention: str = ""
    reference: float | None = None
    volume_power: int = 0


def words(text: str) -> list[str]:
    """The folded words of a name, whether joined by spaces, underscores or capitals."""
    return re.findall(r"[^\W_]+|%", fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text)))


def conversion(text: str, target: str) -> tuple[float, float]:
    """The scale and offset that take a number in the unit `text` to the unit `target`.

    >>> conversion("G_CM3", "kg/m^3")
    (1000.0, 0.0)
    """
    return to_actual_volume(text, read_unit(text, target))[:2]


def parse_quantity(text: str, *units: str) -> tuple[float, str]:
    """The value of a number with its unit, in the first of `units` that fits, and that unit.

    Parameters
    ----------
    text : such as ``"36 t/h"``, ``'3/4"'`` or ``"3 barg"``
    units : the units that would do, with "" for a plain number or a ratio

    Examples
    --------
    >>> parse_quantity("36 t/h", "m^3/s", "kg/s")[1]
    'kg/s'
    >>> parse_quantity("3 barg", "Pa")
    (401325.0, 'Pa')
    """
    value, target, unit = read_quantity(text, units)
    to_actual_volume(text, unit)
    return value, target


def to_actual_volume(text: str, unit: _Unit) -> _Unit:
    if unit.reference is not None:
        raise InputError(
            f"{text!r} is for gas at a reference state, and no temperature and pressure are "
            "known here to convert it to; give the actual value"
        )
    return unit


def read_quantity(text: str, targets: tuple[str, ...], name: str = "") -> tuple[float, str, _Unit]:
    """The value of the quantity called `name`, the target that fits, and how it was converted."""
    if not (found := leading_number(text)):
        raise InputError(f"{text!r} is not a number with a unit, such as 2.5{targets[0]}")
    number, spelt = found
    if not spelt and "" not in targets:
        raise InputError(f"{text!r} needs a unit, such as {' or '.join(targets)}")
    for target in targets:
        try:
            unit = read_unit(spelt, target, name)
        except WrongUnitError:
            continue
        value = number * unit.scale + unit.offset
        if value and not 1e-30 < abs(value) < 1e30:  # a model's powers of it would overflow
            raise InputError(f"{text!r} is too large or too small to be physical")
        if cause := implausible(value, spelt, target, name):
            raise InputError(f"{text!r} {cause}")
        stated = [stated_value(unit, value, spelt, target, name)]
        if _THOUSANDS.match(text) and not implausible(1e3 * value, spelt, target, name):
            stated.append(f"the point is taken as a decimal mark, so the number is {number:g}")
        return value, target, unit._replace(convention="; ".join(filter(None, stated)))
    raise _wrong_unit(spelt, targets)


def stated_value(unit: _Unit, lowest: float, spelt: str, target: str, name: str) -> str:
    """What to tell the user about values from `lowest` up that were read in `unit`."""
    is_absolute = quantity_named(name, target) is quantities.PRESSURE and not spell(spelt).level
    if is_absolute and lowest < _STRONG_VACUUM:
        return f"taken as absolute, so a strong vacuum; for a gauge pressure write '{spelt} gauge'"
    return unit.convention


def plausible_range(spelt: str, target: str, name: str) -> tuple[float, float]:
    quantity = quantity_named(name, target)
    if quantity is quantities.PRESSURE and spell(spelt)[1:] == ("", "", "water"):
        return names.ATMOSPHERE / 2, quantity.highest  # a duct's draught is read against the room
    return quantity.lowest, quantity.highest


def implausible(value: float, spelt: str, target: str, name: str) -> str:
    """Why a positive `value` cannot be the quantity called `name`, or "" if it can."""
    quantity = quantity_named(name, target)
    lowest, highest = plausible_range(spelt, target, name)
    if quantity is quantities.PRESSURE and value < lowest and not spell(spelt).level:
        return (
            f"is {value:.4g} Pa, too low for {quantity.label}; {_ASK} "
            f"For a gauge pressure write '{spelt} gauge'"
        )
    if value <= 0 or lowest <= value <= highest:
        return ""
    size = f"small{quantity.floor_reason}" if value < lowest else "large"
    return f"is not plausible as {quantity.label}: {value:.4g} {target} is far too {size}; {_ASK}"


def gas_expansion(reference: Any, temperature: Any, pressure: Any) -> Any:
    """An ideal gas's actual volume over that at the `reference` temperature and 1 atm."""
    return temperature / reference * names.ATMOSPHERE / pressure


class AtReference(float):
    """An actual value that remembers the `stated` one at a reference state, and its `unit`."""

    stated: float
    unit: _Unit


@lru_cache(maxsize=1024)
def read_unit(text: str, target: str, name: str = "") -> _Unit:
    """What the unit `text` means for the quantity called `name`, which is wanted in `target`."""
    if text == target:
        return _Unit(1.0)
    quantity = quantity_named(name, target)
    bare, state = _with_state(text)
    goal = next(iter(_readings(target, None, quantities.UNKNOWN, rare=True)))
    fitting = [
        reading
        for reading in _readings(bare, goal.dimension, quantity, rare=True)
        if reading.dimension == goal.dimension
    ]
    if not fitting:
        raise _wrong_unit(text, (target,))
    if len({f"{reading.size:.9g}" for reading in fitting}) > 1:
        choices = " or ".join(f"{reading.size / goal.size:.4g}" for reading in fitting)
        raise InputError(f"{text!r} is ambiguous: it may be {choices} {target}; write / and *")
    found = fitting[0]
    scale, offset = found.size / goal.size, (found.zero - goal.zero) / goal.size
    unit = _Unit(float(f"{scale:.13g}"), offset, found.convention)
    if found.reference is not None:
        return _referred(unit, found, state)
    spelling = spell(bare)
    if state and not spelling.liquid:  # a column's own temperature changes it by 0.2 % at most
        raise InputError(f"{text!r}: only a normal or standard volume takes a temperature after @")
    _check_share(text, spelling.share, quantity)
    return _levelled(unit, text, spelling, quantity, 1 / goal.size)


def _with_state(text: str) -> tuple[str, str]:
    """A unit, and the temperature that follows it, as in "Nm3/h@20C" or "inH2O (4 °C)"."""
    bare, *state = _STATE.split(text[:100], maxsplit=1)
    return bare, "".join(state).rstrip(")")


def _referred(unit: _Unit, found: Meaning, state: str) -> _Unit:
    reference = read_quantity(state, ("K",), "temperature")[0] if state else found.reference
    assert reference is not None
    convention = (
        f"the volume is taken at {reference - 273.15:.3g} °C and 1 atm, and converted as an ideal "
        "gas to the gas's own temperature and pressure"
    ) + ("" if state else "; for another reference add, say, @25C to the unit")
    power = 1 if found.dimension[0] > 0 else -1
    return unit._replace(convention=convention, reference=reference, volume_power=power)


def _check_share(text: str, share: str, quantity: Quantity) -> None:
    opposite = {"mass": quantities.BY_VOLUME, "volume": quantities.BY_MASS}
    if opposite.get(share) is quantity:
        raise InputError(f"{text!r} is by {share}, but {quantity.label} is asked for")


def _levelled(unit: _Unit, text: str, spelling: Spelling, quantity: Quantity, pa: float) -> _Unit:
    """A pressure's unit, with its zero where "gauge" or "vacuum" puts it."""
    level, absolute = spelling.level, quantity is quantities.PRESSURE
    if quantity is quantities.PRESSURE_DROP:
        if level == "absolute":
            raise InputError(f"{text!r} is absolute, but a pressure drop is a difference")
        if level == "gauge" and not spelling.liquid:
            return unit._replace(convention="a drop is a difference, so no atmosphere is added")
    elif level == "difference" and absolute:
        raise InputError(f"{text!r} is a difference, but {quantity.label} is asked for")
    elif level in ("gauge", "vacuum") and (absolute or level == "vacuum" or not spelling.liquid):
        scale = unit.scale if level == "gauge" else -unit.scale
        convention = f"a {level} pressure is taken against an atmosphere of 101.325 kPa"
        return _Unit(scale, names.ATMOSPHERE * pa, convention)
    elif absolute and not level and spelling.words in ("bar", "psi", "kg/cm2", "kgf/cm2"):
        return unit._replace(convention=f"taken as absolute; for a gauge pressure write {text}g")
    return unit


def _wrong_unit(text: str, targets: tuple[str, ...]) -> WrongUnitError:
    wanted = " or ".join(target or "a plain ratio" for target in targets)
    kinds = [names.KINDS[kind] for kind in unit_dimensions(text) if kind in names.KINDS]
    cause = f": it is {kinds[0]}" if kinds else ""
    return WrongUnitError(f"the unit {text!r} cannot be converted to {wanted}{cause}")


@lru_cache(maxsize=1024)
def unit_dimensions(text: str) -> tuple[Dimension, ...]:
    """The dimensions that `text` may have as a unit; none if it is not one of the usual ones."""
    try:
        found = _readings(_with_state(text)[0], None, quantities.UNKNOWN, rare=False)
    except InputError:
        return ()
    return tuple(dict.fromkeys(reading.dimension for reading in found))


def _readings(
    text: str, goal: Dimension | None, quantity: Quantity, *, rare: bool
) -> list[Meaning]:
    """All that `text` may mean, the plainest first. `rare` words are looked up in pint."""
    spelling = spell(text)
    tokens = [
        (token, position > 0)
        for position, group in enumerate(spelling.words.split("/"))
        for token in re.findall(r"[^\s*·⋅∙•×.()\[\]]+", re.sub(r"(?<=\w)-(?=[a-z])", " ", group))
    ]
    matches = [match for token, _ in tokens if (match := _FACTOR.fullmatch(token))]
    if len(matches) < len(tokens) or len(tokens) > _MOST_WORDS:
        raise InputError(f"{text!r} is not a known unit")
    spelt = [match[1] for match in matches]
    options: list[list[_Factor]] = []
    for match, (_, divides) in zip(matches, tokens, strict=True):
        word, power = match[1], int(match[2] or 1)
        meanings = _by_usage(word, spelt, text, goal, quantity) or _listed(word, text, rare)
        if word == "m" and divides and power == 1 and goal in (names.FLOW, names.SPEED):
            meanings = names.MEANINGS["min"]
        # In "kg_m3" the stroke is lost, so a later word may multiply or divide.
        open_sign = bool(options) and "/" not in spelling.words and power > 0
        powers = (-power,) if divides else (power, -power)[: 1 + open_sign]
        options.append(list(itertools.product(meanings, powers)))
    if spelling.liquid:
        options.append([(Meaning(names.COLUMNS[spelling.liquid], (-2, 1, -2, 0, 0, 0)), 1)])
    products = (_product(factors) for factors in itertools.product(*options))
    return [product for product in products if product]


def _product(factors: tuple[_Factor, ...]) -> Meaning | None:
    if len(factors) == 1 and factors[0][1] == 1:
        return factors[0][0]
    references = [meaning.reference for meaning, _ in factors if meaning.reference]
    if len(references) > 1:
        return None
    return Meaning(
        math.prod(meaning.size**power for meaning, power in factors),
        tuple(sum(m.dimension[axis] * power for m, power in factors) for axis in range(6)),
        "; ".join(meaning.convention for meaning, _ in factors if meaning.convention),
        reference=references[0] if references else None,
    )


def _by_usage(
    word: str, spelt: list[str], text: str, goal: Dimension | None, quantity: Quantity
) -> list[Meaning] | None:
    """The meaning of a word that depends on the quantity, its neighbours or its capitals."""
    meanings = names.MEANINGS
    if word == "gr":
        if names.IMPERIAL.isdisjoint(spelt):
            return meanings["g"]
        return [meanings["grain"][0]._replace(convention="gr is a grain, 64.8 mg")]
    if word == "mpa" and goal != names.VISCOSITY and "mPa" not in text:
        return meanings["megapascal"] if len(spelt) == 1 else None
    if word == "mj" and ("mJ" in text or goal == (0, 1, -2, 0, 0, 0)):  # a surface tension
        return [meanings["j"][0]._replace(size=1e-3)]
    if word == "mn" and goal == names.PRESSURE and "mN" not in text:
        return [meanings["n"][0]._replace(size=1e6)]
    if word == "sg" and quantity in (quantities.GAS_DENSITY, quantities.DUST_LOAD):
        raise InputError(f"{text!r} suits a solid or a liquid; give {quantity.label} in kg/m3")
    if word == "mg" and goal == names.DENSITY and not {"m", "cbm"}.isdisjoint(spelt):
        if quantity is quantities.DENSITY:
            stated = "" if "Mg" in text else "taken as megagrams, as for any solid or liquid"
            return [meanings["megagram"][0]._replace(convention=stated)]
        return meanings["megagram"] if quantity is quantities.UNKNOWN and "Mg" in text else None
    if word == "mg" and goal == names.MASS_FLOW and "M" in text:
        if "Mg" not in text:
            raise InputError(f"{text!r} is ambiguous; write mg, Mg (tonnes) or MGD (gallons)")
        return meanings["megagram"]
    if word == "ml" and goal == names.FLOW and "mL" not in text:
        daily, hourly = ({"d", "day"} & set(spelt), {"h", "hr", "hour"} & set(spelt))
        if daily and "M" in text:
            return [meanings["megalitre"][0]._replace(convention="ML is a megalitre, 1000 m³")]
        if daily or (hourly and "M" in text):
            raise InputError(f"{text!r} is ambiguous; write mL (millilitres) or megalitre")
    return None


def _listed(word: str, text: str, rare: bool) -> list[Meaning]:
    for form in (word, word.removesuffix("s") if len(word) > 3 else word):
        if form in names.REFUSED:
            raise InputError(f"{word!r} {names.REFUSED[form]}")
        if form in names.MEANINGS:
            return names.MEANINGS[form]
    # A short symbol is not looked up, because pint would find a prefix in almost any.
    if rare and len(word) > 3 and (meaning := _from_pint(word)):
        return [meaning]
    raise InputError(f"{text!r} is not a known unit")


@cache
def _registry() -> Any:
    import pint  # takes most of a second

    return pint.UnitRegistry()


def _from_pint(word: str) -> Meaning | None:
    registry = _registry()
    try:
        if registry.get_name(word) not in (word, word.removesuffix("s")):
            return None  # an abbreviation
        one = registry.Quantity(1.0, word).to_base_units()
    except Exception:  # pint raises many kinds
        return None
    axes = "length", "mass", "time", "temperature", "current", "substance"
    dimension = tuple(one.dimensionality.get(f"[{axis}]", 0) for axis in axes)
    return Meaning(one.magnitude, dimension, f"{word} is taken as {one:.6g~P}")
