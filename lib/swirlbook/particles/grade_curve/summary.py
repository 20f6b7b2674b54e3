"""A measured grade curve in words, and as records with the units in their names."""

from typing import Any

import numpy as np

from swirlbook.particles.grade_curve import FittedCurve, Interval, MeasuredGrade
from swirlbook.particles.grade_curve.curves import SHAPES

__all__ = ["answer", "curve_record", "in_words", "point_columns", "record"]


def in_words(interval: Interval, scale: float = 1, unit: str = "", label: str = "") -> str:
    """An `interval` times `scale`, to two digits or as many as its width supports.

    >>> in_words(Interval(78.2e-6, 72.4e-6, 84.1e-6), 1e6, " µm")
    '78 µm (72 to 84)'
    """
    if np.isnan(interval.value):
        return "-"
    width = scale * max(interval.high - interval.low, 0.002 * interval.value) or 1
    places = int(np.ceil(-np.log10(min(width / 2, scale * interval.high / 10 or 1))))
    value, low, high = (f"{round(scale * x, places):.{max(places, 0)}f}" for x in interval)
    return f"{value}{unit} ({label}{low} to {high})"


def answer(found: MeasuredGrade) -> list[str]:
    """The cut size, the shape of the curve and the split, and then any warnings."""
    best, lines = found.best, []
    if np.isfinite(best.corrected_d50.value):
        size = " µm" if found.diameter_kind == "geometric" else f" µm, {found.diameter_kind}"
        corrected = in_words(best.corrected_d50, 1e6, size, "90 % interval ")
        cut = f"The cut size is {corrected}. The samples show no bypass."
        if best.bypass.value:
            gross = in_words(best.d50, 1e6, " µm") if best.d50.value > 0 else "undefined"
            cut = (
                f"The corrected cut size is {corrected}, with a bypass of "
                f"{in_words(best.bypass, 100, ' %')}. The uncorrected one is {gross}."
            )
        shape = f"The best fit is the {SHAPES[best.curve].name} curve."
        lines = [cut, f"The sharpness, as Plitt's m, is {in_words(best.sharpness)}. {shape}"]
    split = f"The coarse stream takes {in_words(found.split, 100, ' %')} of the solids."
    warnings = [f"{text[0].upper()}{text[1:]}." for text in found.warnings]
    return [*lines, split, *(f"Warning: {x}" for x in warnings)] if lines else [*warnings, split]


def _with_ends(pattern: str, interval: Interval, scale: float = 1) -> dict[str, float]:
    ends = zip(("", "_low", "_high"), interval, strict=True)
    return {pattern.format(end): float(scale * value) for end, value in ends}


def curve_record(fit: FittedCurve) -> dict[str, Any]:
    """The numbers of one `fit`, with the ends of their intervals."""
    return {
        "curve": fit.curve,
        **_with_ends("d50{}_um", fit.d50, 1e6),
        **_with_ends("corrected_d50{}_um", fit.corrected_d50, 1e6),
        **_with_ends("bypass{}_pct", fit.bypass, 100),
        **_with_ends("sharpness{}", fit.sharpness),
        **_with_ends("parameter{}", fit.parameter),
    }


def record(found: MeasuredGrade) -> dict[str, Any]:
    """The best curve's record and the split. The ``measured`` entries are for a calibration."""
    best = found.best
    geometric = 1e6 if found.diameter_kind == "geometric" else np.nan
    return {
        **curve_record(best),
        **_with_ends("split{}_pct", found.split, 100),
        "measured_d50_um": geometric * best.corrected_d50.value,
        "measured_sharpness": best.sharpness.value,
        "measured_water_split_pct": 100 * best.bypass.value or np.nan,
        "measured_grade_slope": best.logistic_slope,
        "warnings": "; ".join(found.warnings),
    }


def point_columns(found: MeasuredGrade) -> dict[str, np.ndarray]:
    """For each class: its sizes, its partition, and its share of each stream before and after."""
    return {
        "lower_um": 1e6 * found.edges[:-1],
        "upper_um": 1e6 * found.edges[1:],
        "size_um": 1e6 * found.diameters,
        "partition_pct": 100 * found.partition,
        "fitted_pct": 100 * found.best(found.diameters),
        **{f"measured_{name}_pct": 100 * x for name, x in found.measured.items()},
        **{f"balanced_{name}_pct": 100 * x for name, x in found.balanced.items()},
    }
