"""What the headers of a size table say: which columns hold sizes, and what the others count.

The words are English, Turkish and German, folded to lower case without accents.
"""

import re
from dataclasses import dataclass
from functools import cached_property, lru_cache

from swirltools.readers.tables.addresses import letters
from swirltools.readers.units.convert import unit_dimensions, words
from swirltools.readers.units.names import AREA, DENSITY, LENGTH, MASS, RATIO, Dimension
from swirltools.readers.units.spelling import fold, mend_micro

_SIZE_ROLES = {
    "stage": "cut cutoff cutpoint cutsize ecd kesme trenndurchmesser",
    "lower": "lower low lo from min minimum start bottom lb alt untere von",
    "upper": "upper high hi to max maximum end top ub ust obere bis",
    "midpoints": "midpoint mid middle centre center mean average xm orta ortalama mitte",
    "sieve": "sieve sieves screen aperture opening mesh astm tyler elek sieb maschenweite "
    "tamis tamiz abertura peneira setaccio",
    "size": "size sizes diameter diam dia d dp x class bin range radius r phi φ ϕ cap capi yaricap "
    "boyut boyutu korngrosse partikelgrosse durchmesser",
}
_BASES = {
    "number": "number count counts particles dn n q0 p0 sayi adet anzahl",
    "surface": "surface area ds q2 p2",
    "volume": "volume vol dv hacim volumen",
    "mass": "mass weight wt dm kutle kutlesi agirlik agirligi masse masa massa gewicht peso poids",
}
_SYMBOLS = ("n", "dn", "ds", "dv", "dm", "area", "da", "q0", "p0", "q2", "p2")
_PERCENT = "% pct percent percentage yuzde"
_PASSING = (
    "passing passed pass undersize under finer smaller below less gecen alti durchgang "
    "through thru tamisat passant passante pasa pasante"
)
_RETAINED = (
    "retained ret oversize over coarser larger greater above residue kalan ustu ruckstand "
    "refus retenido retida retido"
)
_CUMULATIVE = (
    "cumulative cum cumul cumulated accumulated cdf percentile kumulatif birikimli eklemeli "
    "summe cumule acumulado"
)
_SHARES = f"{_PERCENT} fraction frequency freq share amount anteil diff differential net collected"
_NOT_DATA = (
    "std sd stdev error uncertainty width dlogdp dlogd no index efficiency recovery intensity "
    "spec specification limit limits target tolerance moisture partition"
)
_OTHER_SHARES = r"(grade |[a-z]{8,} )?(efficiency|recovery|intensity|partition)|moisture.*"
#: Words for an error band or a limit, which lies to one side of its sample, and for scatter.
STATISTIC = re.compile(
    r"(?i)(?<![a-z])(?:(?P<limit>(?P<band>(?:[-+±−] ?[\d.]* ?|\d ?)(?:s\.? ?[de]|sigma|σ|std))|"
    r"(?:(?:low|upp)er\W*)?(?P<round>spec(?:ification)?s?|limits?|target|tolerance|envelope)|"
    r"(?<![^q]\d )(?<!^\d )(?<![\d(])m(?:in|ax)(?:imum)?(?=\W*$|\W*[%(])|ci|[lu][cs]l|confidence|"
    r"bounds?)|s\.? ?[de]|st(?:an)?d(?:ard)?\W*(?:dev(?:iation)?|err(?:or)?)|std|stdev|sem|rsd|cv|"
    r"sigma|σ|err(?:or)?|uncertainty|variance|±)(?![a-z])"
)
_OTHER_LENGTHS = "width delta perimeter circumference wavelength depth elevation distance"
_HOLDERS = "sieve elek sieb tamis tamiz peneira pan dish container filter substrate foil plate"
_RADIUS = re.compile(r"r(p|h|eff|ad|ayon|adio|aggio|aio)?|.*radi(us|i|en)|yaricapi?|радиус|.*半径")
_TARE = "tare empty clean initial before pre dara bos leer tara vide vacio"
_GROSS = "gross final after post loaded full with plus incl including brut dolu brutto bruto plein"
_FILLERS = (
    "of on in by per each the than individual total incremental relative rel class sample soil "
    "material dust dry size sieve stage channel chan q p q3 p3 g mg ug kg gr lg density "
    "distribution concentration conc um m3 cm3 elek dlogdp dlogd dlog dln dd"
)
_FORMS = (*_BASES.values(), _PASSING, _RETAINED, _CUMULATIVE, _SHARES, _FILLERS)
_VOCABULARY = frozenset(" ".join(_FORMS).split())
_KNOWN = (_VOCABULARY - {"sample"}) | {*" ".join((*_SIZE_ROLES.values(), _TARE, _GROSS)).split()}
#: The labels under which a file may state its basis, and those of a sample's name.
BASIS_KEYS = "basis", "distribution", "distributionbase", "distributiontype", "resulttransformtype"
NAME_KEYS = (
    "sample#", "scannumber", "samplename", "sampleid", "sampleidentity", "sample", "numune",
    "probe", "resultfilename", "filename", "name", "id", "recordnumber", "record",
)  # fmt: skip
_NAMES = r"(sample|specimen|stream|run)( (id|name|no|number))?|numune|probe"
_INDEX = r"(channel|stage|row|(size )?class(?=.)|bin(?=.)) ?(number|no|nr|index|id)?|no|nr"
# Outside brackets, a word such as "in" or "t" is seldom a unit.
_BARE_UNITS = (
    r"[nucm]?m|in|inch(es)?|mi[ck]rons?|(micro|milli|nano)met(er|re)s?|[umk]?g|grams?|lbs?"
)
_DERIVATIVE = re.compile(r"\bd ?([nsvmwc]|q\d?)(?:\(\w+\))?[ /]*d ?\(?(log|ln|lg|d|x|r)")
# In "0-10 cm", "Blend 20%" and "Number 2", the unit or word is part of a name.
_IN_NAMES = re.compile(
    r"(?i)(?<![a-z\d.])[<>]?\d[\d.,]*(?:%|[ _]?(?:[nuµμcm]?m|in|ft)(?![a-z]))|\bnumber \d+"
)
_PER_SIZE = re.compile(r"(?:[%1] ?/ ?|\bper )(?:[unm]m|micron)\b|\b[unm]m\^?[-−]1")
_SIDES = {"upper": _PASSING, "lower": _RETAINED}  # as in "Passing (mm), Retained on (mm)"


@dataclass(frozen=True)
class Heading:
    """One column of a size table.

    `role` is "lower", "upper", "midpoints", "sieve", "stage" or "size" for sizes; "passing",
    "oversize", "cumulative", "retained", "classes", "log-density" or "density" for amounts;
    "tare" and "gross" for weighings; "name" for sample names; "unused" for a known column that is
    not needed; and "" for an unknown one. A size's `unit` may be "phi", "astm", "tyler" or "mesh".
    """

    index: int
    text: str
    role: str = ""
    unit: str = ""
    basis: str | None = None
    diameter_kind: str | None = None
    is_radius: bool = False

    @property
    def is_size(self) -> bool:
        """Whether the column holds sizes."""
        return self.role in _SIZE_ROLES

    @property
    def is_amount(self) -> bool:
        """Whether the column is known to hold amounts."""
        return not self.is_size and self.role not in ("", "name", "unused", "tare", "gross")

    def as_size(self) -> "Heading":
        """The heading of a column that is known to hold sizes, whatever it says."""
        unit = unit_in(self.text, LENGTH)
        return self if self.is_size else Heading(self.index, self.text, "size", unit)

    @cached_property
    def label(self) -> tuple[str, ...]:
        """The words that say nothing of the form, and so may name a sample."""
        weighing = f"{_TARE} {_GROSS} {_HOLDERS} and w" if self.role in ("tare", "gross") else ""
        return tuple(word for word in _foreign(self.text) if word not in weighing.split())


def _foreign(text: str) -> list[str]:
    return [word for word in words(text) if word not in _VOCABULARY]


def names_quantity(heading: Heading) -> bool:
    """Whether a header gives another quantity with its unit, as "Pressure (bar)" does."""
    units = re.findall(r"[(\[](?![\d.,]+ ?\w)([^()\[\]]{2,})[)\]]", heading.text)
    is_share = heading.unit == "%" and re.fullmatch(_OTHER_SHARES, " ".join(heading.label))
    is_other = any(set(unit_dimensions(unit)) - {MASS, RATIO} for unit in units)
    is_size = heading.is_size and heading.unit not in ("", "mesh", "astm", "tyler")
    return bool(is_share or is_other or is_size)


def is_unit(text: str) -> bool:
    """Whether a cell holds a unit alone."""
    units = _BARE_UNITS + r"|phi|(wt|vol)?\.? ?%|pct|[#1]?/?cm.?3"
    return bool(re.fullmatch(units, fold(text.strip("()[]"))))


def listed(headings: list[Heading]) -> str:
    """The first few columns by letter and header, for a message."""
    named = (f"{letters(h.index)} {h.text!r}".removesuffix(" ''") for h in headings[:6])
    return ", ".join(named) + (f" and {len(headings) - 6} more" if headings[6:] else "")


def unit_in(header: str, dimension: Dimension) -> str:
    """The unit of this dimension, in any brackets or at the end of `header`."""
    for text in re.findall(r"[(\[]([^()\[\]]+)[)\]]", header):
        if dimension in unit_dimensions(text) and text.lower() not in ("mt", "t", "u", "-"):
            return text.strip()
    own = words(header)
    if dimension in (DENSITY, AREA) or own[-2:] in (["volume", "in"], ["%", "in"]):
        return ""  # "Volume In %" is how laser sizers say "in this class"
    last = "".join(own[-1:])
    is_known = not _KNOWN.isdisjoint(own[:-1])
    if last in ("in", "m", "g") and not (is_known or header.strip("()[]") == last):
        return ""  # as in "Cyclone G"
    return last if re.fullmatch(_BARE_UNITS, last) and dimension in unit_dimensions(last) else ""


def read_heading(index: int, text: str) -> Heading:
    """Classify one header.

    >>> heading = read_heading(1, "Cum. wt % retained")
    >>> heading.role, heading.basis, heading.unit
    ('oversize', 'mass', '%')
    """
    return Heading(index, text, *_classify(_IN_NAMES.sub(" ", mend_micro(text[:200]))))


def names_radius(text: str) -> bool:
    """Whether a header has a word or symbol for a radius."""
    return any(map(_RADIUS.fullmatch, words(text)))


class _Words:
    def __init__(self, text: str) -> None:
        joined = re.sub(r"(?i)(under|over) ?(size|flow)", lambda m: m[1] + m[2].lower(), text)
        self.text, self.all = text, words(joined)

    def has(self, vocabulary: str) -> bool:
        return not set(self.all).isdisjoint(vocabulary.split())

    def first(self, vocabularies: dict[str, str]) -> str:
        return next((name for name, vocabulary in vocabularies.items() if self.has(vocabulary)), "")


@lru_cache(maxsize=4096)
def _classify(text: str) -> tuple[str, str, str | None, str | None, bool]:
    """The role, unit, basis, kind of diameter, and whether sizes are radii."""
    own = _Words(text)
    if re.fullmatch(_NAMES, phrase := " ".join(own.all)):
        return "name", "", None, None, False
    if _foreign(text) and (own.has(_PERCENT) or not own.first(_SIZE_ROLES)):
        own.all = [word for word in own.all if word not in _SYMBOLS]  # as in "Site N"
    kind = own.first({"aerodynamic": "aerodynamic dae da", "mobility": "mobility"}) or None
    if derivative := _DERIVATIVE.search(re.sub("[δ∆]", "d", fold(text)).replace("_", " ")):
        own.all = [*own.all, f"d{derivative[1]}", derivative[1] if derivative[1][0] == "q" else ""]
    basis = own.first(_BASES) or ("volume" if own.has("q3 p3") else None)
    if derivative:
        return "log-density" if derivative[2][0] == "l" else "density", "", basis, kind, False
    if re.search(r"(?i)^q[0-3] ?(lg|log|\*)", text):
        return "log-density", "", "number" if text[1] == "0" else "volume", kind, False
    if _PER_SIZE.search(fold(text)):
        return "density", "", basis, kind, False
    if own.has("pdf") or (own.has("probability") and own.has("density")):
        return "", "", basis, kind, False  # per size or per log size: the user must say
    size_role, percent = own.first(_SIZE_ROLES), own.has(_PERCENT) and " or %" not in text
    radius = names_radius(text)
    if not percent and (length := unit_in(text, LENGTH) or _scale(own)):
        if size_role in ("", "size", "sieve") and (side := own.first(_SIDES)):
            size_role = side
        role = "sieve" if length in ("astm", "tyler", "mesh") else size_role or "size"
        return "unused" if own.has(_OTHER_LENGTHS) else role, length, None, kind, radius
    mass, is_density = unit_in(text, MASS), unit_in(text, DENSITY)
    if is_density and not own.has("density"):
        return _amount_role(own) or "classes", "", "mass", kind, False
    is_area = unit_in(text, AREA) and not own.has("surface")
    if is_density or is_area or re.fullmatch(_INDEX, phrase):
        return "unused", "", None, None, False
    is_weight = mass or basis == "mass" or own.has("tare gross dara brut")
    if is_weight and not percent and (weighing := _weighing(own)):
        return weighing, mass, "mass", kind, False
    if own.has(_NOT_DATA) and not (percent and own.has("no")) and not (basis and own.has("no")):
        return "unused", "%" if percent else mass, None, None, False
    if not (role := _amount_role(own)):
        if size_role and not (percent or mass or (basis and size_role != "sieve")):
            return size_role, "", None, kind, radius
        role = "classes" if basis or mass or own.has(_SHARES) else ""
    return role, "%" if percent else mass, "mass" if mass else basis, kind, False


def _scale(own: _Words) -> str:
    """The scale of a size that is given by no length: phi, or the numbers of sieves."""
    is_amount = _amount_role(own) or own.has("mass weight wt") or unit_in(own.text, MASS)
    if is_amount or own.has("bs bss british din is"):
        return ""
    numbered = own.has("sieve elek") and (own.has("no nr number us") or "#" in own.text)
    scales = {"phi": "phi φ ϕ", "tyler": "tyler", "astm": "astm"}
    is_us = numbered or own.all[:1] == ["us"] or own.all[:2] == ["u", "s"]
    return own.first(scales) or ("astm" if is_us else own.first({"mesh": "mesh"}))


def _amount_role(own: _Words) -> str:
    if own.has(_PASSING) or "<" in own.text:
        return "passing"
    if re.match(r"(?i)1(00)? ?- ?Q", own.text) or ">" in own.text:
        return "oversize"
    if own.has(_RETAINED):
        is_total = own.has(f"{_CUMULATIVE} oversize coarser larger greater")
        return "oversize" if is_total else "retained"
    return "cumulative" if own.has(_CUMULATIVE) or re.match(r"Q[0-3]\b", own.text) else ""


def _weighing(own: _Words) -> str:
    """Whether a mass is that of the empty sieve or filter ("tare"), or with its load ("gross")."""
    holder = own.has(_HOLDERS)
    if re.search(r"[+&]|\bw/(?!o)", own.text) or own.has(_GROSS) or (holder and own.has("and")):
        return "gross"
    load = own.has(f"{_RETAINED} {_PASSING} on in net collected sample soil material dust gain")
    return "tare" if own.has(_TARE) or (holder and not load) else ""
