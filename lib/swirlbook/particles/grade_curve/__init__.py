"""The measured grade or partition curve of any separator, from size analyses of its streams."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from swirlbook.errors import InputError
from swirlbook.particles.grade_curve.balance import STREAMS, Analyses
from swirlbook.particles.grade_curve.curves import SHAPES, quartile_width
from swirlbook.particles.grade_curve.fitting import Fit, class_nodes, fit_curves, values
from swirlbook.particles.size_distribution import Binned
from swirlbook.validation import require, require_non_negative

__all__ = ["FittedCurve", "Interval", "MeasuredGrade", "measure_grade"]

_DRAWS = 4000
_ODDS_ERROR = 0.05  # of the ratio of the two products' masses, behind a stated efficiency
_FEWEST_CLASSES = 4
# A cut size is poorly determined if its interval spans the first factor, and not at all beyond.
_WIDE, _WIDEST = 3.0, 10.0
_REACH = 1.5  # the factor by which a cut size may lie below the finest sieve
_LARGE_MOVE = 0.03  # of a stream's cumulative curve
# The partition of the feed's two coarsest fifths is a low plateau below this mean and this rise.
_LOW_PLATEAU, _LEVEL = 0.88, 0.05


class Interval(NamedTuple):
    """A best `value`, and the `low` and `high` ends of its 90 % interval; NaN if undetermined."""

    value: float
    low: float
    high: float


_UNKNOWN = Interval(np.nan, np.nan, np.nan)


@dataclass(frozen=True, kw_only=True)
class FittedCurve:
    """A grade curve, bypass + (1 − bypass) G(d/d50c).

    Attributes
    ----------
    curve
        The shape G: ``"plitt"``, ``"whiten"`` or ``"logistic"``.
    parameter
        That shape's own sharpness: m, α or β.
    d50
        The size of which half goes to the coarse stream, m.
    corrected_d50
        d50c, the same for the part that does not bypass, m.
    bypass
        The share of the finest particles that goes to the coarse stream.
    sharpness
        Plitt's m for the same d75/d25 of G, whatever the shape.
    """

    curve: str
    parameter: Interval
    d50: Interval
    corrected_d50: Interval
    bypass: Interval
    sharpness: Interval

    def __call__(self, diameter: np.ndarray) -> np.ndarray:
        """The share of each `diameter` (m) that goes to the coarse stream."""
        share = SHAPES[self.curve].share(diameter / self.corrected_d50.value, self.parameter.value)
        return self.bypass.value + (1 - self.bypass.value) * share

    @property
    def logistic_slope(self) -> float:
        """β of the logistic curve that has the same d75/d25."""
        return self.sharpness.value * quartile_width("logistic", 1) / quartile_width("plitt", 1)


@dataclass(frozen=True, kw_only=True)
class MeasuredGrade:
    """What :func:`measure_grade` finds.

    Attributes
    ----------
    best
        The curve that fits best. Its intervals include the doubt about its shape and its bypass.
    curves
        Each shape's own fit, by its id.
    split
        The share of the solids that goes to the coarse stream: the overall efficiency.
    edges
        Of the common classes, m. The first class is the pan.
    diameters
        The feed's median size in each class, m.
    partition
        The share of each class that goes to the coarse stream; NaN for an empty class.
    measured
        The mass fractions of each stream that was given, by its name.
    balanced
        Those of all three streams, adjusted so that they balance.
    diameter_kind
        The samples' kind of diameter, and so that of every size here.
    warnings
        Where the samples contradict each other, or leave something undetermined.
    """

    best: FittedCurve
    curves: dict[str, FittedCurve]
    split: Interval
    edges: np.ndarray
    diameters: np.ndarray
    partition: np.ndarray
    measured: dict[str, np.ndarray]
    balanced: dict[str, np.ndarray]
    diameter_kind: str
    warnings: tuple[str, ...] = ()

    @property
    def moved(self) -> dict[str, float]:
        """The largest change that the balance made to each measured stream's share passing."""
        pairs = self.measured.items()
        return {name: float(abs(np.cumsum(self.balanced[name] - x)).max()) for name, x in pairs}


def measure_grade(
    *,
    feed: Binned | None = None,
    coarse: Binned | None = None,
    fine: Binned | None = None,
    efficiency: float | None = None,
    efficiency_error: float | None = None,
) -> MeasuredGrade:
    r"""The grade curve from all three streams, or from any two and the overall efficiency.

    Each size class balances as :math:`f_i = E c_i + (1 - E) o_i`, and its grade efficiency is
    :math:`E c_i/f_i`. Three streams give the split :math:`E` by weighted least squares. Plitt's,
    Whiten's and the logistic curve are then fitted to the analyses, each averaged over every
    class. ``docs/grade-curve.md`` has the method and its checks.

    Parameters
    ----------
    feed
        The sizes that enter. The samples may be on any basis and on different sieves.
    coarse
        The sizes of the underflow, or of the collected dust.
    fine
        The sizes of the overflow, or of the emitted dust.
    efficiency
        The share of the solids' mass that goes to the coarse stream. With three streams it is
        weighed against their own balance.
    efficiency_error
        Its standard error. The default is 0.05 E (1 − E): 5 % on the ratio of the two products.

    Returns
    -------
    MeasuredGrade

    Raises
    ------
    InputError
        If no split can balance the samples, or the coarse one is the finer.

    Examples
    --------
    >>> sieves = {"edges": np.array([0, 38, 53, 75, 106, 150, 212, 300]) * 1e-6, "basis": "mass"}
    >>> coarse = Binned(fractions=[6.1, 3.5, 7.4, 14.8, 23.0, 25.3, 19.9], **sieves)
    >>> fine = Binned(fractions=[46.0, 14.3, 15.9, 14.5, 7.6, 1.6, 0.1], **sieves)
    >>> round(1e6 * measure_grade(coarse=coarse, fine=fine, efficiency=0.6).best.d50.value)
    76
    """
    given = {name: x for name, x in zip(STREAMS, (feed, coarse, fine), strict=True) if x}
    enough = len(given) + (efficiency is not None) >= len(STREAMS)
    require(enough, "give the feed, coarse and fine streams, or two of them and the efficiency")
    for name, one in given.items():
        require(isinstance(one, Binned), f"{name} must be in classes; call its binned(edges)")
        require(len(one.fractions) >= _FEWEST_CLASSES, f"{name} needs four or more size classes")
    kinds = sorted({one.diameter_kind for one in given.values()})
    require(len(kinds) == 1, f"the samples mix {' and '.join(kinds)} diameters; convert them")
    analyses = Analyses.of({name: one.to_basis("mass") for name, one in given.items()})
    require(len(analyses.edges) > _FEWEST_CLASSES, "the samples share fewer than four size classes")
    _require_order(analyses)

    split, error, warnings = _split(analyses, efficiency, efficiency_error)
    fits, random = fit_curves(analyses, split.value, error), np.random.default_rng(0)
    balanced = analyses.balanced(split.value)
    with np.errstate(invalid="ignore"):
        partition = split.value * balanced["coarse"] / balanced["feed"]
    found = MeasuredGrade(
        best=_summed_up(fits, random),
        curves={x: _summed_up([f for f in fits if f[1].curve == x], random) for x in SHAPES},
        split=split,
        edges=analyses.edges,
        diameters=np.median(class_nodes(analyses.edges, balanced["feed"]), axis=1),
        partition=partition,
        measured=dict(analyses.streams),
        balanced=balanced,
        diameter_kind=kinds[0],
    )
    return _judged(found, warnings + _contradictions(found))


def _require_order(analyses: Analyses) -> None:
    order = [name for name in ("fine", "feed", "coarse") if name in analyses.streams]
    finer, coarser = (np.cumsum(analyses.streams[name]) for name in (order[0], order[-1]))
    if abs(finer - coarser).max() < 0.002:
        raise InputError(f"the {order[0]} and {order[-1]} samples are alike, so they show no cut")
    if np.max(coarser - finer) > max(np.max(finer - coarser), _LARGE_MOVE):
        raise InputError(
            f"the samples contradict each other: the {order[0]} stream is coarser than the "
            f"{order[-1]} stream. Are their names swapped?"
        )


def _split(
    analyses: Analyses, stated: float | None, stated_error: float | None
) -> tuple[Interval, float, list[str]]:
    """The split from the balance, the `stated` efficiency or both; its error; and warnings."""
    from scipy.stats import norm, t

    warnings, reach = [], norm.ppf(0.95)
    if stated is not None:
        require(0 < stated < 1, "efficiency must lie between 0 and 1", efficiency=stated)
        split = stated
        error = _ODDS_ERROR * stated * (1 - stated) if stated_error is None else stated_error
        require_non_negative(efficiency_error=error)
    if len(analyses.streams) == len(STREAMS):
        own, own_error = analyses.best_split()
        own_reach, own_error = t.ppf(0.95, len(analyses.edges) - 3), max(own_error, 1e-4)
        if stated is None:
            split, error, reach = own, own_error, own_reach
        elif abs(own - stated) > 2 * np.hypot(own_reach * own_error, reach * error):
            warnings.append(
                f"the samples contradict the stated efficiency of {100 * stated:.4g} %, which is "
                f"used: their own balance gives {100 * own:.3g} %"
            )
            error = abs(own - stated) / reach
        else:
            weight = error**2 / (error**2 + own_error**2)
            split, error = stated + weight * (own - stated), own_error * np.sqrt(weight)
            reach += weight * (own_reach - reach)
    if not 0 < split < 1:
        raise InputError(
            "the samples contradict each other: the feed is no mixture of the coarse and fine "
            "streams. Check their names, or give the overall efficiency"
        )
    return (
        Interval(split, max(split - reach * error, 0), min(split + reach * error, 1)),
        error,
        warnings,
    )


def _results(curve: str, size: Any, parameter: Any, bypass: Any) -> np.ndarray:
    """The numbers of a :class:`FittedCurve`, in its order. From a bypass of 50 %, d50 is zero."""
    half = np.maximum((0.5 - bypass) / (1 - bypass), 0)
    sharpness = quartile_width("plitt", 1) / quartile_width(curve, parameter)
    return np.array(
        [parameter, size * SHAPES[curve].inverse(half, parameter), size, bypass, sharpness]
    )


def _summed_up(fits: list[tuple[float, Fit]], random: np.random.Generator) -> FittedCurve:
    """The first of some weighted `fits`, with intervals from a mixture of them all."""
    weights, lead = np.array([weight for weight, _ in fits]) + 1e-300, fits[0][1]
    counts = np.round(_DRAWS * weights / weights.sum()).astype(int)
    draws = [_results(x.curve, *x.draw(n, random)) for n, (_, x) in zip(counts, fits, strict=True)]
    ends = np.percentile(np.hstack(draws), [5, 95], axis=1)
    ends[:, 0] = np.percentile(draws[0][0], [5, 95])  # the shapes' own parameters do not mix
    best = _results(lead.curve, *values(lead.best))
    rows = np.array([best, np.minimum(ends[0], best), np.maximum(ends[1], best)]).T.tolist()
    parameter, d50, corrected, bypass, sharpness = (Interval(*row) for row in rows)
    return FittedCurve(
        curve=lead.curve,
        parameter=parameter,
        d50=d50 if d50.value > 0 else _UNKNOWN,
        corrected_d50=corrected,
        bypass=bypass,
        sharpness=sharpness,
    )


def _contradictions(found: MeasuredGrade) -> list[str]:
    warnings, (name, moved) = [], max(found.moved.items(), key=lambda pair: pair[1])
    if moved > _LARGE_MOVE:
        cause = f"the {name} stream's share passing had to move by {100 * moved:.1f} points"
        if len(found.measured) < len(STREAMS):
            cause = "at this efficiency, a product holds more of some sizes than was fed"
        warnings.append(f"the samples contradict each other: {cause}")
    if "fine" not in found.measured:
        # Dust left on the walls lowers a weighed efficiency, and with it every point in proportion.
        feed, coarse = (np.cumsum([0, *found.measured[name]]) for name in ("feed", "coarse"))
        fifths = 5 * found.split.value * np.diff(np.interp([0.6, 0.8, 1], feed, coarse))
        if fifths.mean() < _LOW_PLATEAU and fifths[1] - fifths[0] < _LEVEL:
            warnings.append(
                f"the points level off near {100 * fifths.mean():.0f} %, so the stated efficiency "
                f"may be too low: {100 * found.split.value / fifths.mean():.0f} % would lift them "
                "to 100 %"
            )
    return warnings


def _judged(found: MeasuredGrade, warnings: list[str]) -> MeasuredGrade:
    """The result with its `warnings`, and without the numbers that the samples do not determine."""
    size, (finest, coarsest) = found.best.corrected_d50, found.edges[[1, -2]]
    if not finest / _REACH <= size.value <= coarsest:
        side, sieve = ("below", finest) if size.value < finest else ("above", coarsest)
        cause = f"it lies {side} {1e6 * sieve:.3g} µm, where their common sizes end"
    elif size.high > _WIDEST * size.low:
        cause = f"its interval spans more than a factor of {_WIDEST:g}"
    else:
        if size.value < finest:
            warnings.append("the cut size is extrapolated below the samples' sizes")
        if size.high > _WIDE * size.low:
            warnings.append("the samples determine the cut size poorly")
        misfit = np.nan_to_num(found.partition - found.best(found.diameters))
        if (scatter := np.sqrt(found.balanced["feed"] @ misfit**2)) > 0.08:
            warnings.append(
                f"the points miss the fitted curve by {100 * scatter:.0f} points on average"
            )
        return replace(found, warnings=tuple(warnings))
    names = "parameter", "d50", "corrected_d50", "bypass", "sharpness"
    unknown: dict[str, Any] = dict.fromkeys(names, _UNKNOWN)
    return replace(
        found,
        best=replace(found.best, **unknown),
        curves={name: replace(one, **unknown) for name, one in found.curves.items()},
        warnings=(f"the samples cannot determine a cut size: {cause}", *warnings),
    )
