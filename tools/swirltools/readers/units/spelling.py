"""A unit's text in one plain spelling, with the remarks that people attach to it set apart."""

import re
import unicodedata
from typing import NamedTuple

# What "µ" becomes when a file passes through the wrong code page.
_DAMAGED_MICRO = re.compile("(?:Â[µμ]|Î¼|ï¿½|ƒÊ|¦Ì|[\ufffd?æľ])(?=[mM]\\b)")
_WATER = r"h2[o0]|w\.? ?[cgs]\.?|aq|ss|c\.?(?:d\.?)?[ea]\.?|(?:of )?water(?: column| gauge| gage)?"
_HEIGHT = r"(mm|cm|m|in|ft)(?:ch(?:es)?|s)?\.?[ -]?"
_REWRITES = [
    (re.compile(pattern), plain)
    for pattern, plain in (
        (r"\*\*", "^"),
        (r"\bper\b(?! ?cent)", "/"),
        (r"per cent", "percent"),
        (r"^-(?=in)", ""),
        (r"^([cf])°$", r"°\1"),
        (r"°с$", "°c"),  # a Cyrillic letter
        (r"^(?:s\.g\.?|sp\.? ?gr\.?)$", "sg"),
        (r"^#(?=/(?!c?m))", "lb"),
        (r"\bmicro[ -](?=met)", "micro"),
        (r"\b(gal|gpm) ?\((us|uk|imp)\.?\)", r"\2 \1"),
        (r"((?:m3|ft3|cf).*?)[ ,]+\(?(?:actual|act\.?|wet)\)?$", r"\1"),
        (r"(?:°|\bdeg(?:rees?)?\.?) ?|\bo(?=[cf]$)", "deg"),
        (r"deg(?=cel|cent|fahr|kel|rank)", ""),
        (r"\"|''|′′|[”“]", "in "),
        (r"['’′]", "ft "),
        (r"\b(short|long|metric) ton", r"\1ton"),
        (r"\b(us|uk|imp)(?:erial|\.)? (gal|gpm)(?:lons?)?", r"\1\2"),
        (
            r"\b(?:cubic|cu\.?) ?(m|cm|ft|in|feet|foot|met(?:er|re)|centimet(?:er|re))s?\b",
            r"\g<1>3",
        ),
        (r"\b(?:square|sq\.?) ?(m|cm|ft|in|feet|foot|inch|met(?:er|re))s?\b", r"\g<1>2"),
        (r"\^(?=-?\d)", ""),
        (r"^m3( ?/ ?[a-z]+)[ ,]+\(?(?:n|stp|norm(?:al)?|i\. ?n\.)\)?$", r"nm3\1"),
        (r"\bknm3", "thousand nm3"),
        (r"\b(?:n ?|normal )m3|\bm3 ?(?:n\b|\(n\)|i\. ?n\.|\(?(?:stp)\b\)?)", "normalm3 "),
        (r"\b(?:s|std\.? ?|standard )m3|\bm3 ?\(std\)", "standardm3 "),
        (r"\b(?:a|b|actual )m3", "actualm3 "),
        (r"\b(?:std\.? ?|standard |s)ft3", "scf "),
        (r"\b(?:a|actual )ft3", "acf "),
        (r"\b(m3|ft3)(h|hr|s|min|d)\b", r"\1/\2"),
        (r"\b(kg|g|mg)(m3|cm3)\b", r"\1/\2"),
        (r"\b([km]?g|lb) ?(?:h2o|water|vapou?r|(?:dry )?(?:solids?|air|matter)|d[asm])\b", r"\1"),
        (r"^g ?/ ?100 ?g$", "%"),
        (r"^% ?rh$", "%"),
        (r"\bk pa\b", "kpa"),
        (r"^(kg|g) ?/ ?(c?m)([sh])$", r"\1/\2 \3"),  # a viscosity: nobody means milliseconds
        (r"^ms-1$", "m/s"),
        (r"\bns(?=/| m)", "n s"),
        (r"\biw([cg])\b", r"inw\1"),
        (r"\bmillimet(?:er|re)s?(?= of)", "mm"),
    )
]
_COLUMN = re.compile(rf"{_HEIGHT}(?:({_WATER})|hg|(?:of )?mercury)")
_LEVELS = {
    "gauge": r"g|ga|gage|gauge|u|e|eff|rel",
    "absolute": r"a|abs|absolute",
    "difference": r"d|diff",
    "vacuum": r"vac|vacuum",
}
_PRESSURE = rf"m?bar|psi|[hkm]?pa|atm?|ksc|torr|kgf?/cm2|{_COLUMN.pattern}"
_LEVEL = re.compile(
    rf"(?P<unit>{_PRESSURE})[ ,.-]*[(\[]?(?P<level>{'|'.join(_LEVELS.values())})\.?[)\]]?"
)
_SHARES = {"mass": r"wt?|w/w|m/m|mass|weight|gew", "volume": r"v|vol|v/v|volume"}
_SHARE = {
    share: re.compile(
        rf"(?:{names})[ .-]*(%|pct|percent)|(%|pct|percent|ppm)[ -]*(?:by )?\(?(?:{names})\.?\)?"
    )
    for share, names in _SHARES.items()
}
_RATIOS = {
    "mass": re.compile(r"w/w|(?:[km]?g|lb|t) ?[/ ] ?(?:k?g|lb|t)"),
    "volume": re.compile(r"v/v|(?:c?m3|m?l) ?[/ ] ?(?:m3|l)"),
}


class Spelling(NamedTuple):
    """A unit's `words` in lower case, and its remarks.

    `level` is "gauge", "absolute", "difference" or "vacuum"; `share` is "mass" or "volume"; and
    `liquid` is "water" or "mercury" where the words give the height of a column of it.
    """

    words: str
    level: str = ""
    share: str = ""
    liquid: str = ""


def fold(text: str) -> str:
    """`text` in lower case without accents, so that "ÇAP (µm)" equals "cap (um)"."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", mend_micro(text))
    letters = letters.casefold().replace("ı", "i").replace("μ", "u")
    return "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf"))


def mend_micro(text: str) -> str:
    """`text` with "µm" restored where an encoding has damaged it."""
    return _DAMAGED_MICRO.sub("µ", text)


def spell(text: str) -> Spelling:
    """The plain spelling of a unit.

    >>> spell("in. w.g."), spell("% by weight").share
    (Spelling(words='in', level='gauge', share='', liquid='water'), 'mass')
    """
    plain = re.sub("Â(?=[°²³])", "", mend_micro(text))
    plain = re.sub("(?:¡[ãÆ]|\ufffd‹?)(?=[CF]$)", "°", plain).replace("º", "°").replace("˚", "°")
    plain = fold(plain.replace("″", '"')).replace("−", "-").replace("–", "-").replace("_", " ")
    for pattern, replacement in _REWRITES:
        plain = pattern.sub(replacement, plain)
    plain = " ".join(plain.split())
    for share, pattern in _SHARE.items():
        if match := pattern.fullmatch(plain):
            return Spelling(match[1] or match[2], share=share)
        if _RATIOS[share].fullmatch(plain):
            return Spelling(plain, share=share)
    level = ""
    if not _COLUMN.fullmatch(plain) and (match := _LEVEL.fullmatch(plain)):
        plain = match["unit"]
        level = next(name for name, forms in _LEVELS.items() if re.fullmatch(forms, match["level"]))
    if match := _COLUMN.fullmatch(plain):
        says_gauge = match[2] and "g" in match[2]
        liquid = "water" if match[2] else "mercury"
        return Spelling(match[1], level or ("gauge" if says_gauge else ""), liquid=liquid)
    return Spelling(plain, level)
