"""Calibrating the recommended model to a user's own measured runs.

The runs update the model by Bayes's rule, with the scatters of ``docs/recommended-model.md``.
"""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from swirlbook.cyclone.conditions import Conditions
from swirlbook.cyclone.geometry import Cyclone
from swirlbook.cyclone.recommended import estimate
from swirlbook.cyclone.recommended.collection import Feed, Lines, Nodes, escape_odds, log_odds
from swirlbook.cyclone.recommended.estimate import LAW, Estimate
from swirlbook.cyclone.recommended.law import (
    COVERAGE,
    DRIFT,
    NOISE,
    PRIOR_COUNT,
    PooledLaw,
    likeness,
    stacked,
)
from swirlbook.cyclone.recommended.ranges import position
from swirlbook.errors import InputError, RangeWarning
from swirlbook.particles.size_distribution import SizeDistribution
from swirlbook.validation import Values, require, require_positive

__all__ = ["MeasuredRun", "RigCalibration", "calibrate_to"]

# Factors between a measurement and the model: flagged from the first two, left out from the last.
_GROSS_SIZE, _GROSS_PRESSURE, _ABSURD = 2.5, 2.0, 10.0
_PRESSURE_SCATTER = 0.35  # of a rig's offset in ln Δp; a judgement from a few cyclones
_ODDS_NOISE = 0.05  # of one measured efficiency, beyond the noise of the run's cut size
_SLOPE_NOISE = 0.15  # of the logarithm of one measured slope; a judgement
_MOST_RUNS = 500


@dataclass(frozen=True)
class MeasuredRun:
    """One cyclone at one operating point, with one or more measured results.

    Parameters
    ----------
    cyclone
        One unit, with no arrays.
    conditions
        How it was run.
    cut_size
        As measured, m.
    pressure_drop
        As measured, Pa.
    efficiency
        The collected fraction of the dust's mass.
    feed
        The sizes of that dust.
    name
        What messages call the run.
    grade_slope
        β of the measured grade curve, 1/(1 + (d50/d)^β).
    """

    cyclone: Cyclone
    conditions: Conditions
    cut_size: float | None = None
    pressure_drop: float | None = None
    efficiency: float | None = None
    feed: SizeDistribution | None = None
    name: str = ""
    grade_slope: float | None = None

    def __post_init__(self) -> None:
        names = "cut_size", "pressure_drop", "efficiency", "grade_slope"
        given = {name: value for name in names if (value := getattr(self, name)) is not None}
        require(bool(given), "a run needs a measured cut size, efficiency or pressure drop")
        require_positive(**given)
        numbers = self.cyclone.dimensions() | self.conditions.quantities() | given
        require(not any(map(np.ndim, numbers.values())), "a run takes numbers, not arrays")
        if self.efficiency is not None:
            require(self.efficiency < 1, "a measured efficiency must be below 100 %")
            require(self.feed is not None, "a measured efficiency needs the sizes of its dust")


@dataclass(frozen=True)
class _Reading:
    """One measurement at the run with this `index`.

    `predict` gives its `value` from the run's offset, followed by the offsets that all runs share.
    `ratio` is the measured over the modelled cut size or pressure drop that it implies.
    """

    index: int
    value: float
    predict: Callable[[np.ndarray], np.ndarray]
    ratio: float
    own_noise: float = 0.0


class _Belief:
    """A rig's offset as a Gaussian process over all cyclones, given some `readings`.

    The offset is linear in the `doubts`, plus a drift that fades with distance. `shared` lists
    the scatters of further unknowns that are the same for all of the rig's cyclones.
    """

    def __init__(
        self,
        doubts: Callable[[Cyclone, Conditions], list[Values]],
        shared: Sequence[float],
        runs: Sequence[MeasuredRun],
        readings: Sequence[_Reading],
    ) -> None:
        self._doubts, self._shared = doubts, np.square(shared)
        described = [self._describe(run.cyclone, run.conditions) for run in runs]
        self._features, self._places = map(np.concatenate, zip(*described, strict=True))
        prior = np.diag([*np.zeros(len(runs)), *self._shared])
        prior[: len(runs), : len(runs)] = self._with_runs(self._features, self._places)
        self._condition(prior, readings)

    def _describe(self, cyclone: Cyclone, conditions: Conditions) -> tuple[np.ndarray, np.ndarray]:
        places = position(cyclone, conditions)
        both = np.atleast_2d(stacked([*places, *self._doubts(cyclone, conditions)]))
        return both[:, len(places) :], both[:, : len(places)]

    def _with_runs(self, features: np.ndarray, places: np.ndarray) -> np.ndarray:
        return features @ self._features.T + DRIFT**2 * likeness(places, self._places)

    def _linearized(
        self, offsets: np.ndarray, readings: Sequence[_Reading]
    ) -> tuple[np.ndarray, np.ndarray]:
        """What the `offsets` leave unexplained of each reading, and how it answers to them."""
        misfit, slopes = np.empty(len(readings)), np.zeros((len(readings), len(offsets)))
        for row, reading in enumerate(readings):
            own = [reading.index, *range(len(self._places), len(offsets))]
            here, *ahead = reading.predict(offsets[own] + 1e-4 * np.eye(len(own) + 1, len(own), -1))
            misfit[row], slopes[row, own] = reading.value - here, (np.array(ahead) - here) / 1e-4
        return misfit, slopes

    def _condition(self, prior: np.ndarray, readings: Sequence[_Reading]) -> None:
        """Damped Gauss–Newton steps. A run's noise has Student's tails: an odd one counts less."""
        offsets, scale = np.zeros(len(prior)), np.ones(len(readings))
        own_noise = np.array([reading.own_noise for reading in readings])
        for _ in range(100):
            misfit, slopes = self._linearized(offsets, readings)
            usual = (NOISE * slopes[:, : len(self._places)].sum(axis=1)) ** 2 + own_noise**2
            noise = scale * usual
            weights = np.linalg.inv(slopes @ prior @ slopes.T + np.diag(noise))
            pull = weights @ (misfit + slopes @ offsets)
            step = prior @ slopes.T @ pull - offsets
            offsets += step / max(2.0, abs(step).max() / 0.3)
            squares = noise**2 * (pull**2 - np.diag(weights)) + noise
            before, scale = scale, (PRIOR_COUNT + squares / usual) / (PRIOR_COUNT + 1)
            scale = np.maximum(scale, 1)
            if abs(step).max() < 1e-6 and np.allclose(before, scale, 1e-4, 0):
                break
        self._pull, self._gain = slopes.T @ pull, slopes.T @ weights @ slopes
        self._noise = NOISE**2 * np.median(scale)

    def at(self, cyclone: Cyclone, conditions: Conditions) -> tuple[np.ndarray, np.ndarray]:
        """The mean and covariance of each cyclone's offset and of the shared ones."""
        features, places = self._describe(cyclone, conditions)
        runs, size = len(self._places), 1 + len(self._shared)
        links = np.zeros((len(places), size, len(self._pull)))
        links[:, 0, :runs] = self._with_runs(features, places)
        links[:, 1:, runs:] = np.diag(self._shared)
        own = (features**2).sum(axis=1) + DRIFT**2 + self._noise
        prior = stacked([own, *self._shared])[:, None] * np.eye(size)
        return links @ self._pull, prior - links @ self._gain @ links.transpose(0, 2, 1)


class RigCalibration:
    """The recommended model after a rig's own runs. :func:`calibrate_to` makes one.

    Attributes
    ----------
    runs : tuple of MeasuredRun
    flags : tuple of str
        A sentence for each measurement that contradicts the model grossly.
    """

    def __init__(self, runs: Sequence[MeasuredRun], law: PooledLaw = LAW) -> None:
        self.runs, self._law = tuple(runs), law
        flags, sizes, drops = [], list[_Reading](), list[_Reading]()
        for index, run in enumerate(runs):
            for quantity, reading in _readings(index, run, law).items():
                of_pressure = quantity == "pressure drop"
                factor = max(reading.ratio, 1 / reading.ratio)
                if factor <= _ABSURD:
                    (drops if of_pressure else sizes).append(reading)
                gross = {"pressure drop": _GROSS_PRESSURE, "grade slope": _ABSURD}
                if not factor <= gross.get(quantity, _GROSS_SIZE):
                    flags.append(_flag(run.name or f"run {index + 1}", quantity, reading.ratio))
        self.flags = tuple(flags)
        shared = estimate.SLOPE_SCATTER, estimate.INLET_POWER_SCATTER
        self._sizes = _Belief(law.doubts, shared, runs, sizes) if sizes else None
        self._drops = _Belief(lambda *_: [_PRESSURE_SCATTER], (), runs, drops) if drops else None

    def estimate(self, cyclone: Cyclone, conditions: Conditions) -> Estimate:
        found = estimate.estimate(cyclone, conditions, self._law)
        if self._sizes:
            offsets, covariance = self._sizes.at(cyclone, conditions)
            moved = {"separation": found.separation + offsets, "size_factor": np.exp(offsets[:, 0])}
            found = replace(found, covariance=covariance, **moved)
        if self._drops:
            offsets, covariance = self._drops.at(cyclone, conditions)
            factor = np.exp(offsets[:, 0])
            moved = {"pressure_drop": found.pressure_drop * factor, "pressure_factor": factor}
            found = replace(found, pressure_scatter=np.sqrt(covariance[:, 0, 0]), **moved)
        return found

    def summary(self) -> str:
        """How far the model was moved at the runs themselves, in a sentence."""
        found = [self.estimate(run.cyclone, run.conditions) for run in self.runs]
        parts = []
        if self._sizes:
            parts.append(f"the cut size by a factor of {_span([x.size_factor for x in found])}")
            if abs((slope := np.exp(found[0].separation[0, 1])) / estimate.SLOPE - 1) > 1e-3:
                parts.append(f"the grade curve's slope from {estimate.SLOPE:.2f} to {slope:.2f}")
        if self._drops:
            factors = _span([x.pressure_factor for x in found])
            parts.append(f"the pressure drop by a factor of {factors}")
        number = "1 run" if len(self.runs) == 1 else f"{len(self.runs)} runs"
        return f"At your {number}, the calibration moves {'; '.join(parts) or 'nothing'}."

    def __repr__(self) -> str:
        return "\n".join([self.summary(), *self.flags])


def _span(factors: Sequence[Values]) -> str:
    values = np.asarray(factors)
    return " to ".join(dict.fromkeys(f"{end:.2f}" for end in (values.min(), values.max())))


def _flag(name: str, quantity: str, ratio: float) -> str:
    how = "implies a cut size" if quantity == "efficiency" else "is"
    used = max(ratio, 1 / ratio) <= _ABSURD
    return (
        f"{name}: the measured {quantity} contradicts the model grossly: it {how} {ratio:.3g} "
        f"times the model's. It is {'used' if used else 'left out'}; check it and its units"
    )


def _readings(index: int, run: MeasuredRun, law: PooledLaw) -> dict[str, _Reading]:
    model, found = estimate.estimate(run.cyclone, run.conditions, law), {}
    for quantity, measured, modelled in (
        ("cut size", run.cut_size, model.cut_size[0]),
        ("pressure drop", run.pressure_drop, model.pressure_drop[0]),
    ):
        if measured is not None:
            if not modelled > 0:
                raise InputError(f"{run.name or 'a run'}: the model has no {quantity} for it")
            ratio = float(measured / modelled)
            found[quantity] = _Reading(index, np.log(ratio), lambda offsets: offsets[:, 0], ratio)
    if run.grade_slope is not None:
        ratio = run.grade_slope / estimate.SLOPE
        found["grade slope"] = _Reading(
            index, np.log(ratio), lambda offsets: offsets[:, 1], ratio, _SLOPE_NOISE
        )
    if run.efficiency is not None and run.feed is not None:
        nodes = Feed(run.feed).nodes(run.conditions.particle_density)
        found["efficiency"] = _efficiency_reading(index, run, nodes, model)
    return found


def _efficiency_reading(index: int, run: MeasuredRun, nodes: Nodes, model: Estimate) -> _Reading:
    def predict(offsets: np.ndarray) -> np.ndarray:
        lines = Lines.alone(np.full(len(offsets), run.conditions.loading))
        return escape_odds(lines, nodes, model.separation + offsets)

    assert run.efficiency is not None
    measured = float(log_odds(1 - run.efficiency))
    # The cut size that would explain it, at the slope within its interval that asks the least.
    trials = np.zeros((3, 3))
    trials[:, 1] = COVERAGE * estimate.SLOPE_SCATTER * np.array([-1, 0, 1])
    for halving in range(20):
        trials[:, 0] += np.sign(measured - predict(trials)) * 8 / 2**halving
    least = np.clip(0, trials[:, 0].min(), trials[:, 0].max())
    return _Reading(index, measured, predict, float(np.exp(least)), _ODDS_NOISE)


def calibrate_to(runs: Sequence[MeasuredRun]) -> RigCalibration:
    """Update the recommended model with runs that were measured on one rig or plant.

    Near the runs, the result follows them and its interval narrows. Far from them, only the part
    of the offset that a whole rig shares is kept, and the interval widens again. A measured
    efficiency moves the cut size, the grade curve's slope and the effect of the dust load, each
    as far as it is in doubt.

    Parameters
    ----------
    runs
        One to 500 runs. :func:`swirltools.readers.measured_runs.read_runs` reads them from a file.

    Returns
    -------
    RigCalibration
        Pass it as `calibration` to ``rate`` or ``design``.

    Warns
    -----
    RangeWarning
        For a cut size that is off by a factor over 2.5, or a pressure drop over 2. Beyond a
        factor of 10 the measurement is also left out.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.2)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=2000.0)
    >>> calibrate_to([MeasuredRun(cyclone, conditions, cut_size=2.5e-6)])
    At your 1 run, the calibration moves the cut size by a factor of 1.37.
    """
    require(0 < len(runs) <= _MOST_RUNS, f"a calibration takes 1 to {_MOST_RUNS} runs")
    calibration = RigCalibration(runs)
    for flag in calibration.flags:
        warnings.warn(flag, RangeWarning, stacklevel=2)
    return calibration
