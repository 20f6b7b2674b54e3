"""What the headers of a size table say: which columns hold sizes, and what the others count.

The words are English, Turkish and German, folded to lower case without accents.
"""

import itertools
import re
from collections import Counter
from dataclasses import dataclass

from swirlbook.errors import InputError
from swirlbook.reading.cells import Sheet
from swirlbook.reading.numbers import EMPTY, is_number
from swirlbook.reading.table import HEADER_SEARCH_ROWS, split_header
from swirlbook.reading.units import conversion, fold, words

_SIZE_ROLES = {
    "lower": "lower low lo from min minimum start alt untere von",
    "upper": "upper high hi to max maximum end ust obere bis",
    "midpoints": "midpoint mid middle centre center mean average orta ortalama mitte",
    "sieve": "sieve screen aperture opening mesh elek sieb maschenweite",
    "size": "size sizes diameter d dp x class bin range cap capi boyut boyutu korngrosse",
}
_BASES = {
    "number": "number count counts dn n q0 sayi adet anzahl",
    "surface": "surface area ds q2",
    "volume": "volume vol dv hacim volumen",
    "mass": "mass weight wt dm kutle kutlesi agirlik masse",
}
_PASSING = "passing passed pass undersize under finer below less gecen alti durchgang"
_RETAINED = "retained oversize over coarser above residue kalan ustu ruckstand"
_CUMULATIVE = "cumulative cum cumul cdf kumulatif birikimli eklemeli summe"
_SHARES = "% pct percent percentage yuzde fraction frequency share amount anteil"
_NOT_DATA = "tare empty gross dara std sd stdev error uncertainty width dlogdp dlogd no"
# pint knows too many words to tell a unit from the end of a name.
_UNITS = r"[nucm]?m|in|inch(es)?|mi[ck]rons?|(micro|milli|nano)met(er|re)s?|[mk]?g|grams?|lb"
_NAMES = ("sample", "sample id", "sample name", "numune", "probe")


@dataclass(frozen=True)
class Heading:
    """One column of a size table.

    `role` is "lower", "upper", "midpoints", "sieve" or "size" for sizes; "passing", "oversize",
    "cumulative", "retained", "classes", "log-density" or "density" for amounts; "name" for
    sample names; "unused" for a known column that is not needed; and "" for an unknown one.
    """

    index: int
    text: str
    role: str = ""
    unit: str = ""
    basis: str | None = None
    diameter_kind: str | None = None

    @property
    def is_size(self) -> bool:
        """Whether the column holds sizes."""
        return self.role in _SIZE_ROLES

    @property
    def is_amount(self) -> bool:
        """Whether the column is known to hold amounts."""
        return not self.is_size and self.role not in ("", "name", "unused")


def _unit(header: str, target: str) -> str:
    """The unit in brackets or at the end of `header`, if it converts to `target`."""
    name, bracketed = split_header(header)
    last = words(name)[-1:]
    text = bracketed or "".join(last)
    if not bracketed and words(name)[-2:] in (["volume", "in"], ["%", "in"]):
        return ""  # "Volume In %" is how laser sizers say "in this class"
    try:
        if re.fullmatch(_UNITS, fold(text)) and conversion(text, target):
            return text
    except InputError:
        pass
    return ""


def read_heading(index: int, text: str) -> Heading:
    """Classify one header.

    >>> heading = read_heading(1, "Cum. wt % retained")
    >>> heading.role, heading.basis, heading.unit
    ('oversize', 'mass', '%')
    """
    own = words(text[:200])

    def has(vocabulary: str) -> bool:
        return not set(own).isdisjoint(vocabulary.split())

    if " ".join(own) in _NAMES:
        return Heading(index, text, "name")
    kind = next((k for k in ("aerodynamic", "mobility") if k in own), None)
    derivative = re.search(r"\bd ?([nsvmw]|q\d?)[ /]+d ?(log|ln|d|x)", fold(text).replace("_", " "))
    compact = re.match(r"d([nsvmw])d(log|ln)", "".join(own))
    if found := derivative or compact:
        own = [*own, f"d{found[1]}"]
    basis = next((name for name, vocabulary in _BASES.items() if has(vocabulary)), None)
    basis = basis or ("volume" if "q3" in own else None)
    if found:
        role = "log-density" if found[2] in ("log", "ln") else "density"
        return Heading(index, text, role, "", basis, kind)

    size_role = next((role for role, vocabulary in _SIZE_ROLES.items() if has(vocabulary)), "")
    percent = has("% pct percent percentage yuzde")
    if not percent and (length := _unit(text, "m")):
        unused = has("width")
        return Heading(index, text, "unused" if unused else size_role or "size", length, None, kind)
    mass = _unit(text, "kg")
    if (has(_NOT_DATA) and not (percent and has("no"))) or "+" in text:
        return Heading(index, text, "unused")
    if has(_PASSING):
        role = "passing"
    elif has(_RETAINED):
        role = "oversize" if has(_CUMULATIVE) or has("oversize coarser") else "retained"
    elif has(_CUMULATIVE) or re.match(r"Q[0-3]\b", text):  # a small q is a density
        role = "cumulative"
    elif size_role and not (percent or mass or (basis and size_role != "sieve")):
        return Heading(index, text, size_role, "", None, kind)
    elif basis or mass or has(_SHARES):
        role = "classes"
    else:
        return Heading(index, text)
    return Heading(index, text, role, "%" if percent else mass, "mass" if mass else basis, kind)


def find_size_header(sheet: Sheet) -> tuple[int, list[Heading]] | None:
    """The header's last line and its columns.

    A title may mention sizes too, so the header is the first row that names the most (sizes, their
    unit, amounts) among those with rows of numbers below them.
    """
    above: list[str] = []
    candidates: dict[int, list[Heading]] = {}
    rows_below: Counter[int] = Counter()
    latest = 0
    for line, cells in itertools.islice(sheet.rows(), HEADER_SEARCH_ROWS):
        filled = [cell for cell in cells if cell]
        if any(map(is_number, filled)) or all(re.match(r"[<>+-]?\d", cell) for cell in filled):
            rows_below[latest] += len(filled) > 1
            above = []
            continue
        names = cells
        if above and all(cell in EMPTY or _is_unit(cell) for cell in filled):
            pairs = itertools.zip_longest(above, cells, fillvalue="")
            names = [
                a if b in EMPTY else f"{split_header(a)[0]} ({b.strip('()[]')})" for a, b in pairs
            ]
        headings = [read_heading(index, text) for index, text in enumerate(names[:1000]) if text]
        if len(headings) > 1 and any(heading.is_size for heading in headings):
            candidates[line], latest = headings, line
        above = cells

    def merit(line: int) -> tuple[int, bool, bool]:
        headings = candidates[line]
        with_unit = any(heading.is_size and heading.unit for heading in headings)
        return min(rows_below[line], 2), with_unit, any(heading.is_amount for heading in headings)

    best = max(candidates, key=merit, default=0)
    return (best, candidates[best]) if best else None


def _is_unit(cell: str) -> bool:
    text = cell.strip("()[]")
    return bool(re.fullmatch(_UNITS + r"|(wt|vol)?\.? ?%|pct|[#1]?/?cm.?3", fold(text)))
