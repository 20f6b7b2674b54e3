"""Which header names which of the columns wanted, and which others look like physical inputs."""

import difflib
import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from swirltools.readers.tables.column import Column
from swirltools.readers.units import names as kinds
from swirltools.readers.units.convert import unit_dimensions, words
from swirltools.readers.units.spelling import fold, mend_micro

_ABBREVIATED = {
    short: word
    for word, shorts in {
        "temperature": "temp tmp temperatur",
        "diameter": "dia diam",
        "velocity": "vel",
        "pressure": "press pres",
        "viscosity": "visc",
        "density": "dens",
        "concentration": "conc",
        "measured": "meas observed experimental",
        "efficiency": "eff",
        "relative": "rel",
        "absolute": "abs",
        "gauge": "gage",
    }.items()
    for short in shorts.split()
}
_REMARKS = frozenset("note notes remark remarks comment comments info".split())  # noqa: SIM905
_QUALIFIERS = "|g|gas|air|in|inlet|abs|op|cyc"  # what may follow a symbol, as in "Tgas"
_UNMODELLED = frozenset("humidity moisture rh h2o sphericity shape angle".split())  # noqa: SIM905
_MOISTURE_BASIS = re.compile(r"(?i)(.*?)[ ,]*\b([wd]\.?b\.?|(?:wet|dry) basis)")
_PROPORTION = re.compile(r"(?i).*\w ?/ ?Dc?")  # a length over the body diameter
# What a quantity may be given as, in place of itself.
_RELATED = {
    kinds.FLOW: (kinds.MASS_FLOW,),
    kinds.DENSITY: (kinds.MASS_FLOW, (0, 1, 0, 0, 0, -1)),
    kinds.VISCOSITY: (kinds.DIFFUSIVITY,),
    kinds.LENGTH: (kinds.AREA,),
}


class Match(NamedTuple):
    """A column that a header may name, the `unit` after the name, and whether that is certain."""

    column: Column
    unit: str
    whole: bool

    @property
    def is_sound(self) -> bool:
        """Whether nothing follows the name but a unit."""
        return self.whole or bool(unit_dimensions(self.unit))


def split_header(header: str) -> tuple[str, str]:
    """A header's name, and the text in its closing brackets."""
    text = unicodedata.normalize("NFKC", mend_micro(header).replace("º", "°")).strip()
    opened = 0
    if text.endswith((")", "]")):
        for index in range(len(text) - 1, -1, -1):
            opened += (text[index] in ")]") - (text[index] in "([")
            if not opened:
                return text[:index], text[index + 1 : -1].strip()
    return text, ""


@lru_cache(maxsize=1024)
def _name_words(text: str) -> tuple[str, ...]:
    return tuple(_ABBREVIATED.get(word, word) for word in words(text))


def _cuts(text: str) -> Iterator[tuple[str, str]]:
    """Each way to cut `text` after a word, the longest first part first."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text)
    for word in reversed(list(re.finditer(r"[^\W_]+", text))):
        yield text[: word.end()], text[word.end() :].strip(" _,:./-")


@lru_cache(maxsize=64)
def _spellings(columns: tuple[Column, ...]) -> dict[str, Column]:
    return {
        "".join(_name_words(f"{alias} {symbol}")): column
        for with_symbol in (True, False)
        for column in columns
        for alias in (column.name, *column.aliases)
        for symbol in (column.symbols if with_symbol else ("",))
    }


def match_header(header: str, columns: Sequence[Column]) -> Match | None:
    """The column with the longest name that starts `header`."""
    spellings = _spellings(tuple(columns))
    name, bracketed = split_header(header[:200])
    if found := _MOISTURE_BASIS.fullmatch(bracketed):  # it qualifies the name, not the unit
        name, bracketed = f"{name} {found[2]}", found[1]
    matches = []
    for head, tail in _cuts(name):
        own = _name_words(head)
        level = next((word for word in own if word in ("gauge", "absolute")), "")
        column = spellings.get("".join(own))
        if column:
            level = ""
        elif not (column := spellings.get("".join(w for w in own if w != level))):
            continue
        if level and column.unit != "Pa":
            continue
        if not re.search(r"[\w%°\"]", tail):
            matches.append(Match(column, f"{bracketed} {level}".strip(), True))
        elif column.unit is not None and not bracketed:
            unit = tail if _fits(tail, column) else re.sub(r"(?i)^in[ _]", "", tail)
            matches.append(Match(column, f"{unit} {level}".strip(), False))
    # In "inlet_width_b_mm" the symbol belongs to the name, and in "diameter_m" it is the unit.
    sound = (m for m in matches if m.unit and _fits(m.unit, m.column))
    best = next(sound, matches[0] if matches else None)
    if best and best.unit and not _fits(best.unit, best.column):  # two columns may share a name
        other = match_header(header, [column for column in columns if column is not best.column])
        return other if other and other.unit and _fits(other.unit, other.column) else best
    return best


def by_symbol(header: str, columns: Sequence[Column]) -> list[Match]:
    """The columns that a bare symbol with a unit, such as "De (mm)", may name. Case counts."""
    name, unit = split_header(header[:200])
    if not unit:
        name, _, unit = name.partition(" ")
    name = name.strip()
    named = (c for c in columns if c.unit and name in c.symbols and unit and _fits(unit, c))
    return [Match(column, unit, True) for column in named]


def _fits(unit: str, column: Column) -> bool:
    return column.unit is not None and unit_dimensions(column.unit)[0] in unit_dimensions(unit)


def _close(word: str, key: str) -> bool:
    """Whether `word` is `key`, a compound or a misspelling of it. "Weight" is none of "height"."""
    if (len(key) > 7 or not key.isascii()) and len(key) > 1 and key.rstrip("e") in word:
        return True
    return word[0] == key[0] and difflib.SequenceMatcher(None, word, key).ratio() > 0.82


def listed_in(header: str, cells: Sequence[str], columns: Sequence[Column]) -> list[str]:
    """The text `columns` whose usual values, such as the names of gases, stand in `cells`."""
    if _REMARKS.intersection(_name_words(header[:200])[:1]):
        return []
    values = {fold(cell).removesuffix(" gas").replace(" ", "_") for cell in set(cells)}
    return [c.name for c in columns if c.unit is None and values.intersection(c.resembles)]


def resembled(header: str, units: Sequence[str], columns: Sequence[Column]) -> list[str]:
    """The `columns` that an unknown `header` may stand for, by its name or else by its unit.

    `units` are any that stand below the header or in its cells.
    """
    name, bracketed = split_header(header[:200])
    own = _name_words(name)
    if own and own[0] in _REMARKS:
        return []
    tails = [tail for _, tail in _cuts(name) if tail]
    # A single letter that ends a name is more often a label, as in "Run C", than a unit.
    tails = [tail for tail in tails if len(tail) > 1 or "_" in name or len(own[0]) < 3]
    is_unit = len(name.strip()) > 3 or "°" in name  # a header such as "psig" or "°C"
    texts = bracketed, *units, *tails[::-1], name if is_unit else ""
    found = next((d for text in texts if text and (d := unit_dimensions(text))), ())
    if _PROPORTION.fullmatch(name.strip()) or "ratio" in own[1:]:
        found = (kinds.LENGTH,)
    by_unit, by_name = [], []
    for column in (column for column in columns if column.unit is not None):
        wanted = unit_dimensions(column.unit or "")[0]
        if wanted != kinds.RATIO and {wanted, *_RELATED.get(wanted, ())}.intersection(found):
            by_unit.append(column.name)
        keys = (_name_words(column.name)[-1], *map(fold, column.resembles))
        symbols = "|".join(re.escape("".join(words(symbol))) for symbol in column.symbols)
        is_symbol = symbols and re.fullmatch(f"({symbols})({_QUALIFIERS})", "".join(words(name)))
        if is_symbol or any(_close(word, key) for word in own for key in keys):
            by_name.append(column.name)
    both = [name for name in by_name if name in by_unit]
    return both or [*by_name, *by_unit]


def is_unmodelled(header: str, columns: Sequence[Column]) -> bool:
    """Whether `header` names a property, such as a humidity, for which there is no column."""
    own = _name_words(split_header(header[:200])[0])
    taken = {word for c in columns for name in (c.name, *c.aliases) for word in words(name)}
    return not _REMARKS.intersection(own[:1]) and bool(_UNMODELLED.intersection(own) - taken)
