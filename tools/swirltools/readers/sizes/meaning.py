"""From a block of any layout to samples: what its numbers mean, checked against each other."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from swirlbook.errors import InputError
from swirlbook.particles.size_distribution import Binned
from swirltools.readers.sizes import classes, forms, sieves, statistics
from swirltools.readers.sizes.amounts import read_amounts, settle_basis
from swirltools.readers.sizes.axis import SCALES, read_axis
from swirltools.readers.sizes.blocks import Block, SampleError, Series
from swirltools.readers.sizes.classes import RowError
from swirltools.readers.sizes.cross_checks import Checks, with_unweighed
from swirltools.readers.sizes.forms import CUMULATIVE, Amounts
from swirltools.readers.sizes.samples import Sample

if TYPE_CHECKING:
    from swirltools.readers.sizes.rows import Declared

_MEANINGS = ("midpoints", "lower", "upper")
_KINDS = {
    "classes": "amounts per class",
    "passing": "cumulative undersize",
    "oversize": "cumulative oversize",
    "log-density": "amounts per log size",
    "density": "amounts per size",
}
_EDGES = {
    "limits": "both edges given",
    "points": "each size is a point of the curve",
    "lower": "sizes are lower edges",
    "upper": "sizes are upper edges",
    "midpoints": "sizes are midpoints",
    "halfway": "sizes are midpoints with the edges halfway between them",
}
_ASSUMED = "assumed"


def read_blocks(
    blocks: Iterable[Block], notes: list[str], declared: "Declared", decimal: str | None
) -> list[Sample]:
    """The samples of all `blocks`. A remark that holds for many samples is noted once."""
    samples = []
    remarked: dict[str, list[str]] = defaultdict(list)
    names: Counter[str] = Counter()
    for block in blocks:
        for sample, remarks in BlockReader(block, declared, decimal).samples():
            names[sample.name] += 1
            name = (
                sample.name if names[sample.name] == 1 else f"{sample.name} ({names[sample.name]})"
            )
            samples.append(replace(sample, name=name))
            for remark in remarks:
                subject = f"scan {name}" if block.scans else name
                alike = re.sub(r"\d[\d.e+-]*", "", remark) + ("" if block.scans else remark)
                remarked[alike].append(f"{block.sheet.source}: {subject}: {remark}")
    for first, *others in remarked.values():
        notes.append(first + (f" (likewise in {len(others)} more)" if others else ""))
    return samples


class BlockReader:
    """Reads each sample of a block. What one sample proves about the edges holds for the rest."""

    def __init__(self, block: Block, declared: "Declared", decimal: str | None) -> None:
        self.block, self.declared, self.decimal = block, declared, decimal
        self.axis = read_axis(block, declared.size_unit, decimal)
        self.checks = Checks(block, self.axis, declared)
        self.proved: tuple[str, str] | None = None
        self._limits: dict[str, tuple[np.ndarray, np.ndarray]] = {}

    def samples(self) -> Iterator[tuple[Sample, list[str]]]:
        """Each sample, with what was assumed in reading it."""
        for series in self.block.series:
            remarks: list[str] = []
            kind = self._diameter_kind(series)
            sample = Sample(
                name=series.name, time=series.time, flags=series.flags, basis="", diameter_kind=kind
            )
            try:
                if series.problem:
                    raise SampleError(series.problem)
                basis = settle_basis(self.block, self.axis, series, self.declared.basis, remarks)
                sample = replace(sample, basis=basis)
                yield self._read(series, sample, remarks), remarks
            except SampleError as error:
                if not self.block.scans:
                    raise
                place, _, cause = str(error).removeprefix(self.block.sheet.source).partition(": ")
                problem = f"{self.block.sheet.source}{place}: scan {series.name}: {cause}"
                yield replace(sample, problem=problem), []

    def _diameter_kind(self, series: Series) -> str:
        declared, own = self.declared.diameter_kind, self.block.instrument.diameter_kind
        if declared and own and declared != own:
            raise InputError(f"{self.block.sheet.source}: the export is by {own} diameter")
        headings = (cells.heading for cells in (*series.columns, *self.block.sizes))
        stated = next((heading.diameter_kind for heading in headings if heading.diameter_kind), own)
        by_stage = "aerodynamic" if self.axis.heading.role == "stage" else "geometric"
        return declared or stated or by_stage

    def _read(self, series: Series, sample: Sample, remarks: list[str]) -> Sample:
        columns, undersize = read_amounts(self, series, remarks)
        if not columns:
            return sample
        main = columns[0]
        try:
            values, shown = forms.complete(self.axis, main, scans=self.block.scans)
            is_usual = shown or self.block.instrument.partial or not self.block.scans
            if np.isnan(main.values).any() and not is_usual:
                remarks.append("blank classes at an end are taken as empty")
            main = main._replace(values=values)
            meaning, why = self._presumed(main, shown)
            for other in columns[1:] if values.any() else ():
                main, meaning, why = self.checks.compare(main, other, meaning, why, remarks)
            if values.any() and not self.proved:
                meaning, why = self._by_median(series, sample, main, meaning, why)
            binned, total = self._binned(sample, main, meaning, remarks)
        except RowError as error:
            raise self.block.fault(main.cells, self.axis.order[error.row], str(error)) from None
        if why == _ASSUMED and main.kind == "classes":
            taken = "class midpoints" if meaning == "midpoints" else "sieve openings"
            remarks.append(f"sizes taken as {taken}; otherwise give --sizes")
        if binned and self.axis.sieved and main.kind == "classes" and main.unit not in ("", "%"):
            binned, total = with_unweighed(binned, total, series, main.unit, remarks)
        if series.total_unit is not None:
            sample = replace(sample, total=total + undersize, total_unit=series.total_unit)
        elif main.unit not in ("", "%") and main.kind == "classes":
            sample = replace(sample, total=total, total_unit=main.unit.lower())
        if binned and (agreed := self.checks.median(series, binned, main, remarks)):
            why = f"{why}; {agreed}" if why else f"; {agreed}"
        return replace(sample, distribution=binned, reading=self._told(sample, main, meaning, why))

    def _presumed(self, main: Amounts, shown: str) -> tuple[str, str]:
        """What a class's one size is before any check, and the reason if it could be otherwise."""
        axis, instrument = self.axis, self.block.instrument
        if axis.has_limits:
            return "limits", ""
        stated = self.declared.sizes or axis.heading.role
        if (
            axis.heading.unit in SCALES
            and axis.heading.role in _MEANINGS[1:]
            and not self.declared.sizes
        ):
            cause = f"is {axis.heading.text!r} the lower or the upper edge in mm? Give --sizes"
            raise InputError(self.block.sheet.at(self.block.line, cause))
        if instrument.sizes == "midpoints" and self.declared.sizes not in (None, "midpoints"):
            raise InputError(f"{self.block.sheet.source}: the export's sizes are midpoints")
        if self.proved:
            return self.proved
        if main.kind in CUMULATIVE and "midpoints" not in (stated, instrument.sizes):
            return "points", ""
        if stated in _MEANINGS or instrument.sizes == "midpoints":
            return stated if stated in _MEANINGS else "midpoints", ""
        if axis.sieved or main.cells.heading.role == "retained":
            return "lower", "as an amount lies on its sieve or stage"
        if shown:
            return shown, "as there is one more size than amounts"
        if instrument.sizes and "density" not in main.cells.heading.text.lower():
            return instrument.sizes, "as this instrument writes them"
        weighed = main.cells.heading.basis == "mass" and main.kind == "classes"
        if axis.heading.unit == "phi":  # sieves stand at whole numbers, and midpoints between
            on_sieves = bool(np.isclose(np.log2(1e3 * axis.lower).round(3) % 1, 0).any())
        else:
            on_sieves = axis.lower[0] > 2e-5 and sieves.are_standard(axis.lower.tolist())
        return "lower" if weighed and on_sieves and axis.order.size > 3 else "midpoints", _ASSUMED

    def _by_median(
        self, series: Series, sample: Sample, main: Amounts, meaning: str, why: str
    ) -> tuple[str, str]:
        """The meaning under which the file's own median is met, where the meaning is open."""
        instrument = self.block.instrument
        if instrument.sizes == "midpoints" and meaning == "midpoints":
            others: tuple[str, ...] = ("halfway",)
        elif why == _ASSUMED or "instrument" in why:
            others = _MEANINGS
        else:
            return meaning, why
        gaps, allowed = {}, set()
        for one in (meaning, *others) if series.facts else ():
            try:
                binned = self._binned(sample, main, one, [])[0]
            except RowError:
                continue
            stated = binned and self.checks.stated(series, "median", binned.geometric_mean)
            if binned and stated:
                gaps[one] = statistics.median_gap(binned, stated, instrument)
                allowed |= {one} if statistics.allows_median(binned, stated) else set()
        if not gaps:
            return meaning, why
        best = min(gaps, key=gaps.__getitem__)
        is_close = gaps.get(meaning, 1) < statistics.AGREEMENT / 2
        if not is_close and best != meaning and best in allowed:
            meaning, why = best, "as the file's own median proves"
        elif is_close and why == _ASSUMED:
            why = "as the file's own median proves"
        self.proved = (meaning, why) if self.block.scans else None
        return meaning, why

    def _binned(
        self, sample: Sample, main: Amounts, meaning: str, remarks: list[str]
    ) -> tuple[Binned | None, float]:
        """The distribution under one `meaning` of the sizes, and the sum of its amounts."""
        axis = self.axis
        if main.kind in CUMULATIVE and meaning in ("points", "limits"):
            edges, amounts = forms.under_curve(axis, main)
        else:
            if meaning not in self._limits:
                own = axis.lower, axis.upper
                self._limits[meaning] = (
                    own if axis.has_limits else classes.limits_of(axis.lower, meaning)
                )
            each = forms.per_class(main) if main.kind in CUMULATIVE else main
            edges, amounts = forms.in_classes(axis, self._limits[meaning], each, remarks)
        if not (total := float(amounts.sum())):
            return None, total
        edges, amounts, assumed = classes.closed(edges, amounts)
        remarks += [
            f"{text}; the means, and percentiles in there, rest on this" for text in assumed
        ]
        midpoints = axis.lower if meaning == "halfway" else None
        labels = {"basis": sample.basis, "diameter_kind": sample.diameter_kind}
        return Binned(edges=edges, fractions=amounts, midpoints=midpoints, **labels), total

    def _told(self, sample: Sample, main: Amounts, meaning: str, why: str) -> str:
        block = self.block
        layout = (
            f"{block.instrument.name} export, {block.layout}"
            if block.instrument.name
            else block.layout
        )
        diameters = ", ".join((f"{sample.diameter_kind} diameters", *self.axis.told))
        edges = _EDGES[meaning] + (f", {why}" if why[:1].isalpha() else why)
        return f"{layout}; {_KINDS[main.kind]} by {sample.basis}; {diameters}; {edges}"
