"""What a file says twice: shares against a cumulative column, and our median against its own."""

from dataclasses import dataclass, replace

import numpy as np

from swirlbook.particles.size_distribution import Binned
from swirltools.readers.sizes import statistics
from swirltools.readers.sizes.axis import Axis
from swirltools.readers.sizes.description import Block, SampleError, Series
from swirltools.readers.sizes.forms import CUMULATIVE, Amounts, with_pan

_WAIVE = "to read the classes all the same, give --no-cross-check"


@dataclass(frozen=True)
class Checks:
    """The checks on the samples of one block. A disagreement decides the reading or stops it."""

    block: Block
    axis: Axis

    def compare(
        self, main: Amounts, other: Amounts, meaning: str, why: str, remarks: list[str]
    ) -> tuple[Amounts, str, str]:
        """The column to read and its meaning, once `other` has confirmed or decided it."""
        known = ~np.isnan(other.values)
        if not known.any() or "density" in main.kind + other.kind:
            return main, meaning, why
        whole_numbers = all((one.values[known] % 1 == 0).all() for one in (main, other))
        tolerance = 0.011 + 0.02 * whole_numbers
        if main.kind in CUMULATIVE:
            gap = np.abs(main.finer() - other.finer())[known].max()
        elif other.kind not in CUMULATIVE:
            theirs = np.cumsum(np.nan_to_num(other.values))
            gap = _running_sum_gaps(main.values, theirs / (theirs[-1] or 1))["upper"]
        else:
            gaps = _running_sum_gaps(main.values, other.finer())
            best = min(gaps, key=lambda edge: (gaps[edge], edge != meaning))
            gap = gaps[best]
            if gap < tolerance and why:
                return main, best, "as the cumulative column proves"
            if self.block.source.declared.amount_column:
                return main, meaning, why
            if (
                self.block.source.declared.sizes in gaps
                and other.cells.heading.role != "cumulative"
            ):
                gap = gaps[self.block.source.declared.sizes]
            elif gap >= tolerance and (edge := _edge_but_for_the_ends(main.values, other.finer())):
                return self._wider(main, other, meaning, edge, remarks)
        if gap >= tolerance:
            cause = (
                f"differs from {other.cells.heading.text!r} by up to {100 * gap:.3g} % of the whole"
            )
            self._disagree(main, cause, remarks)
        return main, meaning, why

    def order(self, main: Amounts, remarks: list[str]) -> None:
        """Name a size that breaks the order. A curve that is sound if sorted vouches for it."""
        if (place := self.axis.stray) is not None:
            cells, steps = self.block.sizes[0], np.diff(main.values)
            cause = f"the size {cells.texts[place]} is out of order"
            is_sound = main.kind in CUMULATIVE and steps.min() * steps.max() >= 0
            if self.block.source.declared.cross_check and not is_sound:
                raise self.block.fault(cells, place, f"{cause}; correct it, or, {_WAIVE}")
            remarks.append(f"{cause} at line {cells.lines[place]}, and is sorted in")

    def _wider(
        self, main: Amounts, curve: Amounts, meaning: str, edge: str, remarks: list[str]
    ) -> tuple[Amounts, str, str]:
        """The cumulative column in place of shares that omit, say, washed-out fines."""
        text = curve.cells.heading.text
        if self.axis.heading.role == "midpoints" and meaning == "midpoints":
            remarks.append(f"{text!r} also counts what lies outside the classes, which is left out")
            return main, meaning, ""
        remarks.append(f"{text!r} is read, as it also counts what lies outside the classes")
        curve = with_pan(self.axis, curve)
        for row in np.flatnonzero(np.isnan(curve.values)):
            raise self.block.fault(curve.cells, self.axis.order[row], "no value")
        if not self.axis.has_limits:
            return curve, "points", ""
        finer = curve.finer()
        values, kind = (1 - finer, "oversize") if edge == "lower" else (finer, "passing")
        curve = curve._replace(values=100 * values, unit="%", kind=kind)
        return curve, "limits", ""

    def _disagree(self, main: Amounts, cause: str, remarks: list[str]) -> None:
        if self.block.source.declared.cross_check:
            line = main.cells.lines[0] if self.block.scans else self.block.line
            named = cause if self.block.scans else f"{main.cells.heading.text!r}: {cause}"
            raise SampleError(self.block.source.sheet.at(line, f"{named}; {_WAIVE}"))
        remarks.append(cause)

    def stated(self, series: Series, name: str, near: float) -> statistics.Stated | None:
        """The file's own statistic `name` for this sample, if it gives one."""
        return statistics.stated_size(
            series.facts, name, self.block.source.instrument, self.axis.scale, near
        )

    def median(self, series: Series, binned: Binned, main: Amounts, remarks: list[str]) -> str:
        """Hold the result against the file's own median, and say so if they agree."""
        instrument, mean = (
            self.block.source.instrument,
            binned.geometric_mean if series.facts else 0.0,
        )
        if not (stated := self.stated(series, "median", mean)):
            stated = self.stated(series, "geometric mean", mean)
            if stated and abs(mean / stated.size - 1) > statistics.AGREEMENT + stated.rounding:
                remarks.append("the instrument's own geometric mean is more than 1 % off ours")
            return ""
        if (
            statistics.median_gap(binned, stated, instrument)
            <= statistics.AGREEMENT + stated.rounding
        ):
            if instrument.median_rule:
                remarks.append(f"the instrument's own median {instrument.median_rule}")
            return "the file's own median agrees" + " by its own rule" * bool(instrument.median)
        both = (
            f"{stated.size * 1e6:.4g} µm, and the classes give {binned.percentile(50) * 1e6:.4g} µm"
        )
        bases = [
            b for b in ("number", "volume") if statistics.allows_median(binned.to_basis(b), stated)
        ]
        if statistics.allows_median(binned, stated):
            remarks.append(f"the file's median is {both}; another way to interpolate explains it")
        elif bases:
            remarks.append(f"the file's median is {both}; it fits the classes by {bases[0]}")
        else:
            self._disagree(main, f"the file's own median is {both}", remarks)
        return ""


def _running_sum_gaps(shares: np.ndarray, finer: np.ndarray) -> dict[str, float]:
    """How far a cumulative column is from the shares, if it stands at either edge of each class."""
    upto = np.cumsum(shares) / shares.sum()
    before = np.append(0, upto[:-1])
    return {"lower": np.nanmax(abs(finer - before)), "upper": np.nanmax(abs(finer - upto))}


def _edge_but_for_the_ends(shares: np.ndarray, finer: np.ndarray) -> str:
    """The edge at which a cumulative column fits the shares, if it also counts what they omit."""
    steps = np.diff(finer)[1:]
    for edge, inner in ("lower", shares[1:-1]), ("upper", shares[2:]):
        if np.count_nonzero(inner) < 3 or not 0 < steps.sum() < inner.sum() / shares.sum():
            continue
        if np.abs(np.cumsum(steps - inner * steps.sum() / inner.sum())).max() < 0.006:
            return edge
    return ""


def with_unweighed(
    binned: Binned, total: float, series: Series, unit: str, remarks: list[str]
) -> tuple[Binned, float]:
    """Sieve masses held against the mass that went in. Without a pan, the rest has passed."""
    whole = statistics.weighed_in(series.facts, unit)
    if not whole or abs(total / whole - 1) < 0.02:
        return binned, total
    if binned.edges[0] == 0 or total > whole:
        remarks.append(
            f"the classes hold {total:g} {unit}, but the sample weighed {whole:g} {unit}"
        )
        return binned, total
    remarks[:] = [remark for remark in remarks if "no pan row" not in remark]
    remarks.append(f"there is no pan row, so the rest of the sample's {whole:g} {unit} is the pan")
    fractions = np.append(whole - total, total * binned.fractions)
    return replace(binned, edges=np.append(0, binned.edges), fractions=fractions), whole
