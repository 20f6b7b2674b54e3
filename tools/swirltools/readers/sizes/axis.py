"""The sizes of a block in metres, from lengths, ranges, radii, sieve numbers or phi."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from swirlbook.errors import InputError
from swirltools.readers.sizes import sieves
from swirltools.readers.sizes.description import Block
from swirltools.readers.sizes.headers import Heading
from swirltools.readers.units.convert import conversion, words
from swirltools.readers.units.numbers import EMPTY, is_number, marks_shown, parse_number
from swirltools.readers.units.spelling import fold, mend_micro

#: Sizes on these scales fall as their numbers rise.
SCALES = ("phi", "astm", "tyler", "mesh")

_PAN = re.compile(
    r"(pan|tava)\b.*|[^\d%:]*\b(pan|tava|bottom|base|receiver|fines|boden|schale|fondo?|fundo|"
    r"(after|backup)?filter|remainder|back ?up|moc)\b[^\d%:]*"
)
_SIZE = r"\d[\d.,]*(?:e[+-]?\d+)?(?: ?(?:[nuµμcm]?m|microns?|mesh))?"
_CLASS_FORMS = [
    re.compile(form.replace("SIZE", _SIZE), re.IGNORECASE)
    for form in (
        r">? ?(?P<lower>SIZE) ?(?:-|–|—|−|to|~|\.\.\.?|…|x|bis) ?<? ?(?P<upper>SIZE)",
        r"[(\[](?P<lower>SIZE)(?:, |; ?)(?P<upper>SIZE)[)\]]",
        r"[-−] ?(?P<upper>SIZE) ?/? ?\+ ?(?P<lower>SIZE)",
        r"\+ ?(?P<lower>SIZE) ?/? ?[-−] ?(?P<upper>SIZE)",
        r"(?:<=?|≤|under|below|less than|minus) ?(?P<upper>SIZE)",
        r"(?:>=?|≥|\+|over|above|plus) ?(?P<lower>SIZE)",
        r"(?P<lower>SIZE) ?\+",
    )
]
_NUMBERED = re.compile(r"(?i)(?:#|no\.?|nr\.?) ?(\d[\d./ ]*)|(\d+) ?(?:#|mesh)")
_STARTS_AS_SIZE = re.compile(r"[<>≤≥=+−(\[-]* ?[-−]?[.,]?[\d¼-¾⅐-⅞]")
_OPENING = re.compile(rf"(?i).*\(({_SIZE})\)|(\d[\d.,]* ?[uµμm]m) ?\(.*\)")
_PHI_RANGE = re.compile(r"([+-]?[\d.,]+) ?(?:to|-|–|\.\.) ?([+-]?[\d.,]+)")
_LARGEST, _SMALLEST = 2.0, 1e-10  # m; the middle of a table's sizes lies between these


def limits_in(cell: str) -> tuple[str, str] | None:
    """The lower and upper limit in a cell such as "10-20", "<45" or "-75+53"."""
    for form in _CLASS_FORMS:
        if match := form.fullmatch(cell):
            return match.groupdict().get("lower", ""), match.groupdict().get("upper", "")
    return None


def is_pan(cell: str) -> bool:
    """Whether a cell names what passes the finest sieve or stage."""
    return bool(_PAN.fullmatch(fold(cell[:60])))


def looks_like_size(cell: str) -> bool:
    """Whether a cell is a size, a class, a sieve's number or the pan."""
    if not cell or len(cell) > 32 or "%" in cell or ":" in cell:
        return False
    starts = _STARTS_AS_SIZE.match(cell) or _NUMBERED.match(cell)
    return bool(starts or limits_in(cell) or (is_pan(cell) and len(words(cell)) < 4))


@dataclass(frozen=True)
class Axis:
    """Classes in rising order.

    Attributes
    ----------
    lower, upper : the limits, NaN where unknown. Without `has_limits`, `lower` is the one size
    order : each class's place in the file
    sieved : whether an amount is what stays on a sieve or stage of that size
    side : "passing" if every size is written as "<x", and "oversize" if as ">x"
    scale : the metres in the unit of the file's sizes, or NaN
    told : how the numbers became diameters, if that needs telling
    stray : the place in the file of the one size that breaks the order of the rest
    """

    lower: np.ndarray
    upper: np.ndarray
    order: np.ndarray
    has_limits: bool
    sieved: bool
    side: str
    heading: Heading
    scale: float
    marks: set[str]
    told: tuple[str, ...]
    stray: int | None
    limits: dict[str, tuple[np.ndarray, np.ndarray]] = field(default_factory=dict)  # a cache

    def of(self, used: np.ndarray) -> "Axis":
        """The axis of the `used` classes alone."""
        own = {name: getattr(self, name)[used] for name in ("lower", "upper", "order")}
        return replace(self, **own, limits={})


def read_axis(block: Block) -> Axis:
    """The sizes of `block`."""
    reader = _SizeCells(block)
    cells, heading, first = block.sizes[0], reader.headings[0], reader.texts[0]
    pans = [place in block.pans or is_pan(text) for place, text in enumerate(first)]
    pairs = [(0.0, np.nan) if pan else reader.bounds(0, i) for i, pan in enumerate(pans)]
    lower, upper = np.array(pairs).T
    if has_both := len(block.sizes) == 2:
        lower = np.fmax(lower, upper)
        upper = np.array([np.fmax(*reader.bounds(1, place)) for place in range(len(first))])
        if (lower > upper).sum() > (lower < upper).sum():  # in a falling table, "from" is coarser
            lower, upper = upper, lower
    for place in np.flatnonzero(np.isnan(lower) & np.isnan(upper)):
        raise block.fault(cells, place, "no size; write one, or 'pan' for what passes the finest")
    has_limits = has_both or bool((upper > lower).any())
    one_sided = not has_limits and any(map(limits_in, first))
    if not has_limits and np.isnan(lower).all():  # every size is a "<"
        lower, upper, heading, one_sided = upper, lower, replace(heading, role="upper"), False
    lower = lower if has_both else np.nan_to_num(lower)
    order = np.argsort(np.where(np.isnan(lower), upper * (1 - 1e-9), lower), kind="stable")
    lower, upper = ((2 if heading.is_radius else 1) * ends[order] for ends in (lower, upper))
    _check(block, lower, upper, order)
    sieved = heading.role in ("sieve", "stage") or any(pans) or one_sided or bool(reader.series)
    told = ["radii doubled"] * heading.is_radius + ["phi as 2^-φ mm"] * (heading.unit == "phi")
    told += [f"{sieves.NAMES[reader.series]} sieve numbers"] if reader.series else []
    scale = conversion(heading.unit, "m")[0] if heading.unit not in ("", *SCALES) else np.nan
    told += [f"in {heading.unit}"] * (scale > 0 and not any(c[-1:].isalpha() for c in first[1:-1]))
    signs = {text[:1] for text in first}
    side = "passing" if signs <= set("<≤") else "oversize" if signs <= set(">≥") else ""
    form = has_limits, sieved, side, heading, scale, reader.marks, tuple(told)
    return Axis(lower, upper, order, *form, _stray(block, lower, order))


def _stray(block: Block, lower: np.ndarray, order: np.ndarray) -> int | None:
    """The place of the one size without which the rest are in order. Worse disorder is noted."""
    places = np.sort(order[lower > 0])  # a pan may stand at either end
    logs = np.log(lower[np.argsort(order)][places])
    signs = np.sign(np.diff(logs))
    against = np.flatnonzero(signs != (np.sign(signs.sum()) or 1))
    suspects = {i for step in against[:2] for i in (step, step + 1)} if logs.size > 3 else set()
    steps = {i: np.diff(np.delete(logs, i)) for i in suspects}
    if mending := [i for i in suspects if abs(np.sign(steps[i]).sum()) == steps[i].size]:
        return int(places[min(mending, key=lambda i: (steps[i].std(), -i))])
    for place in places[against[:1] + 1]:
        block.source.note(block.sizes[0].lines[place], "the sizes are out of order, and are sorted")
    return None


def _check(block: Block, lower: np.ndarray, upper: np.ndarray, order: np.ndarray) -> None:
    cells, declared, sizes = block.sizes[0], block.declared, np.fmax(lower, upper)
    if order.size < 2:
        raise block.fault(cells, 0, "this row is alone in its sample")
    for row in np.flatnonzero(np.diff(lower) == 0):
        cause = f"the size {cells.texts[order[row + 1]]} repeats line {cells.lines[order[row]]}"
        if not (block.scans or declared.group_by or declared.cell_range):
            cause += "; for several samples give --group-by, or --range for one of them"
        raise block.fault(cells, order[row + 1], cause)
    written = sizes[np.argsort(order)]
    steps = np.diff(np.log10(written[written > 0]))
    against = steps[steps * np.median(steps) < 0] if steps.size > 2 else steps[:0]
    if against.size == 1 and 2 < abs(against[0]) < 3:  # as in 2.36, 1.18, 600, 300
        raise block.refusal("the sizes seem to change between mm and µm; write each one's unit")
    if not _SMALLEST < np.median(sizes) < _LARGEST:
        cause = f"sizes of about {np.median(sizes):.3g} m are not plausible; is the unit right?"
        raise block.refusal(cause + " Give --size-unit" * (not declared.size_unit))


def _with_unit(block: Block, heading: Heading) -> Heading:
    """The heading with the unit that the user, the file or the instrument gives."""
    own, declared, text = heading.unit, block.declared.size_unit, fold(heading.text)
    if own != "phi" and re.match(r"(log(10)?|ln|lg)(\b|_)", text):
        raise block.refusal(f"{heading.text!r} holds logarithms; write the sizes themselves")
    if declared is None:
        if re.search(r"[x×*] ?10+\b|\b10 ?(\^|[-−]\d)|\b1e-?\d", text):
            raise block.refusal(f"{heading.text!r} has a factor; give its whole --size-unit")
        partner = next((other.heading.unit for other in block.sizes if other.heading.unit), "")
        return replace(heading, unit=own or partner or block.instrument.size_unit)
    unit = declared.lower() if declared.lower() in SCALES else declared
    if own and fold(own) != fold(unit):
        block.source.note(block.line, f"{heading.text!r} is read in {declared}, as was asked")
    return replace(heading, unit=unit)


class _SizeCells:
    """Turns each cell into metres, with one decimal mark and one series of sieves for all."""

    def __init__(self, block: Block) -> None:
        self.block, self.headings = block, [_with_unit(block, one.heading) for one in block.sizes]
        self.texts = [[_cleaned(text) for text in cells.texts] for cells in block.sizes]
        self.unit, name = self.headings[0].unit, self.headings[0].text or "size"
        if self.unit != "phi":
            self.texts[0] = _minus_as_finer(self.texts[0])
        if not self.unit and any(re.search('(?i)"|\\d ?in', text) for text in self.texts[0]):
            self.unit = "astm"  # below the sieves in inches, a bare number is a sieve's
        parts = [p for texts in self.texts for t in texts for p in limits_in(t) or [t] if p]
        self.marks = marks_shown(parts)
        amounts = (t for one in block.series for c in one.columns for t in c.texts)
        others = set() if block.scans or self.marks else marks_shown(amounts)
        self.mark = block.decimal_mark(self.marks, others)
        if not self.unit and all(is_number(p) or is_pan(p) for p in filter(looks_like_size, parts)):
            if "mesh" in words(name):
                raise block.refusal(f"{name!r}: only ASTM's and Tyler's numbers are known")
            raise block.refusal(f"{name!r} needs a unit, as in '{name} (µm)'; or give --size-unit")
        block.source.understood["size_unit"] = self.unit or "in each cell"
        numbers = {number for part in parts if (number := self._sieve_number(part)) is not None}
        if len(numbers) > 3 and max(numbers) - min(numbers) == len(numbers) - 1 < 9:
            raise block.refusal(f"{name!r} only counts the sieves; for openings, give --size-unit")
        self.series = self.unit if self.unit in sieves.NAMES else ""
        if numbers and not self.series:
            named = any(re.match("(?i)#|n[or]", part) for part in parts)  # as ASTM writes them
            try:
                self.series = "astm" if named else sieves.series_of(numbers)
            except InputError as error:
                raise block.refusal(str(error)) from None

    def bounds(self, column: int, place: int) -> tuple[float, float]:
        """A cell's lower and upper limit, or its one size and NaN."""
        text, heading = self.texts[column][place], self.headings[column]
        if text in EMPTY or text.lower() in ("inf", "∞"):
            return np.nan, np.nan
        if is_pan(text):
            return 0.0, np.nan
        try:
            if heading.unit == "phi":
                return self._phi(text)
            low, high = limits_in(text) or (text, "")
            unit = high and (parse_number(high, ".")[1] or parse_number(low or high, ".")[1])
            sizes = [
                self._metres(part, unit or heading.unit) if part else np.nan for part in (low, high)
            ]
        except InputError as error:
            raise self.block.fault(self.block.sizes[column], place, str(error)) from None
        return (min(sizes), max(sizes)) if low and high else (sizes[0], sizes[1])

    def _sieve_number(self, text: str) -> float | None:
        if match := _NUMBERED.fullmatch(text):
            text = (match[1] or match[2]).strip()
        elif self.unit not in SCALES[1:]:
            return None
        text = re.sub(r"(?<=^[23])[ -]?1/2|(?<=^[23]),5", ".5", text)
        return float(text) if re.fullmatch(r"[1-9]\d*(\.\d+)?", text) else None

    def _metres(self, text: str, unit: str) -> float:
        if (number := self._sieve_number(text)) is not None:
            return sieves.opening(number, self.series)
        if "/" in text and text[-1].isdigit() and (unit in ("", *SCALES) or unit[:2] == "in"):
            text += " in"
        value, own_unit = parse_number(text, self.mark)
        if value < 0:
            raise InputError(f"{text} is negative; if the sizes are in phi, give --size-unit phi")
        if unit == "mesh" and not own_unit and self.series:
            return value and sieves.opening(value, self.series)
        if value and not own_unit and unit in ("", *SCALES):
            raise InputError(f"{text!r} needs a unit")
        return value and value * conversion(own_unit or unit, "m")[0]

    def _phi(self, text: str) -> tuple[float, float]:
        def metres(number: str) -> float:
            value, rest = parse_number(number, self.mark)
            if words(rest) not in ([], ["phi"], ["φ"]) or abs(value) > 30:
                raise InputError(f"{text!r} is not a size in phi")
            return 1e-3 * 2.0**-value

        if match := _PHI_RANGE.fullmatch(text):
            ends = metres(match[1]), metres(match[2])
            return min(ends), max(ends)
        size = metres(text.lstrip("<>≤≥= "))
        return (np.nan, size) if text[0] in ">≥" else (size, np.nan)


def _cleaned(text: str) -> str:
    """A cell's opening where it gives the sieve's number too, as in "No. 4 (4.75 mm)"."""
    match = _OPENING.fullmatch(text := mend_micro(text).replace("−", "-"))
    return match[1] or match[2] if match else text


def _minus_as_finer(texts: list[str]) -> list[str]:
    """Beside "+200" or "100", "-100" is what passes a sieve."""
    if any("+" in text for text in texts):
        return [re.sub(r"^-(?!.*\+)(?=.)", "<", text) for text in texts]
    return [f"<{t[1:]}" if t[:1] == "-" and t[1:] in texts[1:-1] else t for t in texts]
