"""Calibrating a hydrocyclone model to a user's own measured runs, by constant factors."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from swirlbook.hydrocyclone import choice, groups, streams
from swirlbook.hydrocyclone.correlations import MODELS, Model, Performance
from swirlbook.hydrocyclone.equipment import Hydrocyclone, Slurry
from swirlbook.particles.size_distribution import SizeDistribution
from swirlbook.validation import Values, require, require_choice, require_positive

__all__ = ["MeasuredRun", "RigCalibration", "calibrate_to"]

# Factors between a measurement and the model, from which it is flagged and left out.
# The models' splits are often tenfold off, so a measured one is always used.
_LIMITS = {
    "cut size": (2.5, 10.0),
    "pressure drop": (2.0, 10.0),
    "sharpness": (5.0, 10.0),
    "water split": (np.inf, np.inf),
}
_NEAR = 2.0  # in diameter and in inlet velocity


@dataclass(frozen=True)
class MeasuredRun:
    """One hydrocyclone at one operating point, with what was measured.

    Parameters
    ----------
    unit
        The hydrocyclone.
    slurry
        Its feed.
    flow
        Of that one unit, m³/s.
    pressure_drop
        Pa. It is calibrated only where the flow is given too.
    cut_size
        Of the reduced (corrected) partition curve, m.
    name
        What messages call the run.
    water_split
        The share of the liquid that left by the underflow, or the bypass of the finest solids.
    sharpness
        m of the reduced curve 1 − exp(−ln 2 (d/d50)^m).
    """

    unit: Hydrocyclone
    slurry: Slurry
    flow: float | None = None
    pressure_drop: float | None = None
    cut_size: float | None = None
    name: str = ""
    water_split: float | None = None
    sharpness: float | None = None

    def __post_init__(self) -> None:
        names = "flow", "pressure_drop", "cut_size", "water_split", "sharpness"
        given = {name: value for name in names if (value := getattr(self, name)) is not None}
        require(
            len(given) > 1 and bool(given.keys() & names[:2]),
            "a run needs two or more measurements, of which one is the flow or the pressure drop",
        )
        require_positive(**given)
        require(given.get("water_split", 0) < 1, "the water split must be below 1 (100 %)")


@dataclass(frozen=True, kw_only=True)
class RigCalibration:
    """The factors on one `model`'s results. :func:`calibrate_to` makes one.

    `split_factor` multiplies the underflow over the overflow, so that a split stays below 1.
    `flags` has a sentence for each measurement that contradicts the model grossly.
    """

    model: str
    size_factor: float = 1.0
    pressure_factor: float = 1.0
    split_factor: float = 1.0
    sharpness_factor: float = 1.0
    runs: tuple[MeasuredRun, ...] = ()
    flags: tuple[str, ...] = ()

    def applied(self) -> Model:
        """The model, scaled by these factors."""
        original = MODELS[self.model]

        def performance(unit: Hydrocyclone, slurry: Slurry, flow: Values) -> Performance:
            drop, size, split, sharpness = original.performance(unit, slurry, flow)
            return Performance(
                drop * self.pressure_factor,
                size * self.size_factor,
                split * self.split_factor / (1 + np.minimum(split, 1) * (self.split_factor - 1)),
                sharpness * self.sharpness_factor,
            )

        return replace(original, performance=performance)

    def _flow_of(self, run: MeasuredRun) -> float:
        if run.flow is not None:
            return run.flow
        assert run.pressure_drop is not None
        return float(self.applied().flow_at(run.unit, run.slurry, run.pressure_drop))

    def _flags_at(self, unit: Hydrocyclone, flow: float) -> tuple[str, ...]:
        def is_near(run: MeasuredRun) -> bool:
            speeds = flow / unit.inlet_area, self._flow_of(run) / run.unit.inlet_area
            ratios = np.array([unit.diameter / run.unit.diameter, speeds[0] / speeds[1]])
            return bool((abs(np.log(ratios)) <= np.log(_NEAR)).all())

        if not self.runs or any(map(is_near, self.runs)):
            return self.flags
        far = "no calibration run is within a factor of 2 of this diameter and inlet velocity"
        return (*self.flags, far)


def calibrate_to(
    runs: Sequence[MeasuredRun], *, model: str | None = None, feed: SizeDistribution | None = None
) -> RigCalibration:
    r"""Fit a factor each to a model's cut size, pressure drop, water split and sharpness.

    .. math:: F = \exp\left(\frac{1}{n} \sum_i \ln\frac{\text{measured}_i}{\text{model}_i}\right)

    This is how Plitt's model is fitted to a plant. What no run measures stays as it is. A cut size
    that is off by a factor over 2.5, a pressure drop over 2 or a sharpness over 5 is flagged;
    beyond a factor of 10 it is also left out.

    Parameters
    ----------
    runs
        :func:`swirltools.readers.measured_runs.read_hydrocyclone_runs` reads them from a file.
    model
        A key of ``MODELS``; by default the one that leads for the first run.
    feed
        The solids' sizes in the runs. Plitt's split is of the slurry, so it depends on them.

    Returns
    -------
    RigCalibration
        Pass it as `calibration` to ``rate`` or ``design``.

    Examples
    --------
    >>> sand = Slurry(liquid_density=1000, viscosity=1e-3, solid_density=2650)
    >>> run = MeasuredRun(Hydrocyclone(0.075), sand, pressure_drop=2e5, cut_size=10e-6)
    >>> round(calibrate_to([run]).size_factor, 1)
    1.2
    """
    require(len(runs) > 0, "a calibration needs a run")
    model = model or _leading_for(runs[0])
    require_choice("model", model, MODELS)
    original, flags = MODELS[model], []

    def factor(quantity: str, ratios: dict[int, float]) -> float:
        logs, (gross, absurd) = [], _LIMITS[quantity]
        for index, ratio in ratios.items():
            if used := 1 / absurd <= ratio <= absurd:
                logs.append(np.log(ratio))
            if not 1 / gross <= ratio <= gross:
                flags.append(
                    f"{runs[index].name or f'run {index + 1}'}: the measured {quantity} "
                    f"contradicts the model grossly: it is {ratio:.3g} times the model's, and is "
                    f"{'used' if used else 'left out'}"
                )
        return float(np.exp(np.mean(logs))) if logs else 1.0

    def ratios(quantity: str, calibration: RigCalibration) -> dict[int, float]:
        found = {}
        for index, run in enumerate(runs):
            if (measured := getattr(run, quantity)) and (run.flow or quantity != "pressure_drop"):
                result = original.performance(run.unit, run.slurry, calibration._flow_of(run))
                with np.errstate(divide="ignore"):  # a model that has broken down has no cut size
                    found[index] = float(np.divide(measured, getattr(result, quantity)))
        return found

    own = RigCalibration(model=model, runs=tuple(runs))
    own = replace(own, pressure_factor=factor("pressure drop", ratios("pressure_drop", own)))
    own = replace(own, size_factor=factor("cut size", ratios("cut_size", own)))
    own = replace(own, sharpness_factor=factor("sharpness", ratios("sharpness", own)))
    classes, odds = streams.mass_classes(feed), {}
    for index, run in enumerate(runs):
        result = own.applied().performance(run.unit, run.slurry, own._flow_of(run))
        if run.water_split and result.split < 1:
            removed = streams.removed_share(run.slurry, classes, result)
            solids = streams.solids_in_split(original, run.slurry, removed)
            split = solids + (1 - solids) * run.water_split
            odds[index] = float(split / (1 - split) * (1 - result.split) / result.split)
    return replace(own, split_factor=factor("water split", odds), flags=tuple(flags))


def _leading_for(run: MeasuredRun) -> str:
    def distance(model: str) -> float:
        flow = RigCalibration(model=model)._flow_of(run)
        reynolds = float(groups.inlet_reynolds(run.unit, run.slurry, flow))
        return choice.distance(choice.out_of_range(model, run.unit, run.slurry, reynolds))

    return min(choice.models_for(run.slurry), key=distance)
