"""The rows of one sample in a size table, and what their sizes and amounts mean."""

import re
from dataclasses import dataclass, replace

import numpy as np

from swirlbook.errors import InputError
from swirlbook.particles.size_distribution import Binned
from swirlbook.reading import size_classes
from swirlbook.reading.cells import Row, Sheet
from swirlbook.reading.numbers import is_number
from swirlbook.reading.samples import Sample
from swirlbook.reading.size_classes import RowError
from swirlbook.reading.size_headers import Heading
from swirlbook.reading.table import column_cells, numbers_in
from swirlbook.reading.units import words

_PAN = {"pan", "tava", "bottom", "receiver", "fines", "boden"}
_SIZE = r"\d[\d.,]*(?:[eE][+-]?\d+)?(?: ?[nuµμcm]?m)?"
_CLASS_FORMS = [
    re.compile(form.replace("SIZE", _SIZE))
    for form in (
        r"(?P<lower>SIZE) ?(?:-|–|—|to) ?(?P<upper>SIZE)",
        r"[-−](?P<upper>SIZE) ?/? ?\+(?P<lower>SIZE)",
        r"\+(?P<lower>SIZE) ?/? ?[-−](?P<upper>SIZE)",
        r"[<≤] ?(?P<upper>SIZE)",
        r"[>≥+] ?(?P<lower>SIZE)",
    )
]


@dataclass(frozen=True, kw_only=True)
class Declared:
    """What the user says about a table, where its header does not."""

    basis: str | None = None
    kind: str | None = None
    sizes: str | None = None
    diameter_kind: str | None = None


def class_limits(cell: str) -> tuple[str, str] | None:
    """The lower and upper limit in a cell such as "10-20", "<45" or "-75+53"."""
    for form in _CLASS_FORMS:
        if match := form.fullmatch(cell):
            return match.groupdict().get("lower", ""), match.groupdict().get("upper", "")
    return None


class SizeRows:
    """The rows of one sample, sorted by size, and the distribution in each of their columns."""

    def __init__(
        self,
        sheet: Sheet,
        line: int,
        rows: list[Row],
        sizes: list[Heading],
        mark: str | None,
        declared: Declared,
    ) -> None:
        self.sheet, self.line, self.rows, self.mark = sheet, line, rows, mark
        self.size_heading, self.declared = sizes[0], declared
        texts = [column_cells(rows, heading.index) for heading in sizes]
        # The word may stand in a column of sieve numbers, with the opening left blank.
        pans = [
            not is_number(own) and any(_PAN.intersection(words(cell)) for cell in cells)
            for (_, cells), own in zip(rows, texts[0], strict=True)
        ]
        first = ["0 m" if pan else cell for cell, pan in zip(texts[0], pans, strict=True)]
        if any("+" in cell for cell in first):  # beside "+200", "-100" is what passes a sieve
            first = [re.sub(r"^[-−](?!.*\+)", "<", cell) for cell in first]
        limits = [class_limits(cell) for cell in first]
        self.has_limits = len(sizes) == 2 or any(limit and all(limit) for limit in limits)
        self.sieved = sizes[0].role == "sieve" or any(pans) or (any(limits) and not self.has_limits)
        if len(sizes) == 2:
            texts[0] = first
        else:
            texts = [
                [limit[0] if limit else cell for limit, cell in zip(limits, first, strict=True)],
                [limit[1] if limit else "" for limit in limits],
            ]
        lower = self._numbers(texts[0], sizes[0], "m")
        upper = self._numbers(texts[1], sizes[-1], "m")
        for row in np.flatnonzero(np.isnan(lower) & np.isnan(upper)):
            raise self._fault(row, sizes[0], "no size")
        lower = np.nan_to_num(lower) if len(sizes) == 1 else lower
        order = np.argsort(np.where(np.isnan(lower), upper * (1 - 1e-9), lower), kind="stable")
        self.rows = [rows[row] for row in order]
        self.lower, self.upper = lower[order], upper[order]
        if len(rows) < 2:
            raise self._fault(0, sizes[0], "this row is alone in its sample")
        for row in np.flatnonzero(np.diff(self.lower) == 0):
            raise self._fault(row + 1, sizes[0], f"the size repeats line {self.rows[row][0]}")

    def _fault(self, row: int | np.integer, heading: Heading, cause: str) -> InputError:
        return InputError(self.sheet.at(self.rows[row][0], f"{heading.text}: {cause}"))

    def _numbers(self, cells: list[str], heading: Heading, target: str) -> np.ndarray:
        values, faults = numbers_in(cells, heading.unit, target, self.mark)
        for row, fault in faults.items():
            raise self._fault(row, heading, fault)
        for negative in np.flatnonzero(values < 0):
            raise self._fault(negative, heading, f"{cells[negative]} is negative")
        return values

    def sample(self, heading: Heading) -> tuple[Sample, list[str]]:
        """The distribution in one column, and what was assumed in reading it."""
        cells = column_cells(self.rows, heading.index)
        if not heading.unit and any(cell.endswith("%") for cell in cells):
            heading = replace(heading, unit="%")
        remarks: list[str] = []
        values = self._numbers(cells, heading, heading.unit)
        try:
            edges, amounts = self._classes(heading, values, remarks)
        except RowError as error:
            raise self._fault(error.row, heading, str(error)) from None
        basis = self._basis(heading, remarks)
        stated = heading.diameter_kind or self.size_heading.diameter_kind
        kind = self.declared.diameter_kind or stated or "geometric"
        sample = Sample(name="", basis=basis, diameter_kind=kind)
        if heading.unit not in ("", "%") and heading.role in ("classes", "retained"):
            sample = replace(sample, total=float(amounts.sum()), total_unit=heading.unit.lower())
        if not amounts.any():
            return sample, remarks
        edges, amounts, assumed = size_classes.closed(edges, amounts)
        remarks += [
            f"{text}; the means, and percentiles in there, rest on this" for text in assumed
        ]
        binned = Binned(edges=edges, fractions=amounts, basis=basis, diameter_kind=kind)
        return replace(sample, distribution=binned), remarks

    def _basis(self, heading: Heading, remarks: list[str]) -> str:
        stated, declared = heading.basis, self.declared.basis
        if stated and declared and stated != declared and {stated, declared} != {"mass", "volume"}:
            raise InputError(self.sheet.at(self.line, f"{heading.text!r} is not by {declared}"))
        if basis := declared or stated:
            return basis
        if not self.sieved and heading.role in ("passing", "retained", "oversize"):
            remarks.append("taken to be by mass, as in sieving; otherwise give --basis")
        elif not self.sieved:
            cause = f"is {heading.text!r} by number, volume or mass? Give --basis"
            raise InputError(self.sheet.at(self.line, cause))
        return "mass"

    def _classes(
        self, heading: Heading, values: np.ndarray, remarks: list[str]
    ) -> tuple[np.ndarray, np.ndarray]:
        lower, upper, blank = self.lower, self.upper, np.isnan(values)
        has_pan = not lower[0] > 0
        if blank.all():
            raise RowError(0, "no values")
        kind = self.declared.kind or size_classes.settle_kind(
            heading.role, values[~blank], heading.unit, has_pan
        )
        cumulative = kind in ("passing", "oversize")
        if heading.role == "retained" and cumulative and not self.declared.kind:
            remarks.append("read as cumulative, because the values add up to more than the whole")
        meaning = self.declared.sizes or self.size_heading.role
        if meaning not in ("lower", "upper", "midpoints"):
            meaning = "lower" if self.sieved or heading.role == "retained" else ""
        values = values.copy()
        if cumulative and has_pan and blank[0] and not self.has_limits:
            values[0] = 0 if kind == "passing" else size_classes.whole_of(values[1:], heading.unit)
        elif not (cumulative or self.has_limits or meaning) and blank.sum() == 1:
            # One more size than amounts: the sizes are the edges.
            meaning = "upper" if blank[0] else "lower"
            values[[0, -1]] = np.nan_to_num(values[[0, -1]])
        for row in np.flatnonzero(np.isnan(values)):
            raise RowError(row, "no value; write 0 for an empty class")

        if cumulative:
            sizes = np.nan_to_num(lower)
            if self.has_limits and kind == "passing":
                sizes = np.where(np.isnan(upper), np.append(lower[1:], np.inf), upper)
                values = values[np.isfinite(sizes)]
                sizes = sizes[np.isfinite(sizes)]
            edges, amounts = size_classes.from_cumulative(sizes, values, heading.unit, kind)
            if self.has_limits and kind == "passing" and not has_pan:
                edges[0] = lower[0]
            if self.has_limits and kind == "oversize" and np.isfinite(upper[-1]):
                edges[-1] = upper[-1]
            return edges, amounts

        if not self.has_limits:
            if not meaning and kind == "classes":
                remarks.append("sizes taken as class midpoints; otherwise give --sizes")
            lower, upper = size_classes.limits_of(lower, meaning or "midpoints")
            if meaning == "upper" and upper[0] == 0 and values[0] == 0:
                lower, upper, values = lower[1:], upper[1:], values[1:]
        edges, amounts = size_classes.from_limits(lower, upper, values)
        if kind != "classes":
            with np.errstate(divide="ignore"):
                widths = np.diff(np.log10(edges) if kind == "log-density" else edges)
            if (np.isinf(widths) & (amounts > 0)).any():
                raise RowError(0, "a density needs both limits of every class, above zero")
            return edges, amounts * np.where(np.isinf(widths), 0, widths)
        total = amounts.sum()
        if heading.unit == "%" and total and abs(total - 100) > 1:
            if self.sieved and not has_pan and total < 100:
                remarks.append(
                    f"there is no pan row, so the missing {100 - total:.3g} % is the pan"
                )
                return np.append(0, edges), np.append(100 - total, amounts)
            remarks.append(f"the percentages add up to {total:.4g}, and are scaled to 100")
        elif self.sieved and not has_pan and heading.unit != "%":
            remarks.append("there is no pan row, so nothing is taken to pass the finest sieve")
        return edges, amounts
