"""Calibrating a hydrocyclone model to a user's own measured runs, by two constant factors."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from swirlbook.hydrocyclone.correlations import MODELS, Model, Performance
from swirlbook.hydrocyclone.equipment import Hydrocyclone, Slurry
from swirlbook.validation import Values, require, require_choice, require_positive

__all__ = ["MeasuredRun", "RigCalibration", "calibrate_to"]

# Factors between a measurement and the model, from which it is flagged and left out.
_GROSS = {"cut size": 2.5, "pressure drop": 2.0}
_ABSURD = 10.0
_NEAR = 2.0  # in diameter and in inlet velocity


@dataclass(frozen=True)
class MeasuredRun:
    """One hydrocyclone at one operating point, with what was measured.

    Parameters
    ----------
    unit, slurry
        The hydrocyclone and its feed.
    flow, pressure_drop
        Of that one unit, in m³/s and Pa. With both, the pressure drop is calibrated.
    cut_size
        Of the reduced (corrected) partition curve, m.
    name
        What messages call the run.
    """

    unit: Hydrocyclone
    slurry: Slurry
    flow: float | None = None
    pressure_drop: float | None = None
    cut_size: float | None = None
    name: str = ""

    def __post_init__(self) -> None:
        names = "flow", "pressure_drop", "cut_size"
        given = {name: value for name in names if (value := getattr(self, name)) is not None}
        require(len(given) > 1, "a run needs two or more of flow, pressure drop and cut size")
        require_positive(**given)


@dataclass(frozen=True, kw_only=True)
class RigCalibration:
    """The factors on one `model`'s cut size and pressure drop. :func:`calibrate_to` makes one.

    `flags` has a sentence for each measurement that contradicts the model grossly.
    """

    model: str
    size_factor: float = 1.0
    pressure_factor: float = 1.0
    runs: tuple[MeasuredRun, ...] = ()
    flags: tuple[str, ...] = ()

    def _applied(self) -> Model:
        original = MODELS[self.model]

        def performance(unit: Hydrocyclone, slurry: Slurry, flow: Values) -> Performance:
            found = original.performance(unit, slurry, flow)
            drop, size = found.pressure_drop * self.pressure_factor, found.cut_size
            return found._replace(pressure_drop=drop, cut_size=size * self.size_factor)

        return replace(original, performance=performance)

    def _flow_of(self, run: MeasuredRun) -> float:
        if run.flow is not None:
            return run.flow
        assert run.pressure_drop is not None
        return float(self._applied().flow_at(run.unit, run.slurry, run.pressure_drop))

    def _flags_at(self, unit: Hydrocyclone, flow: float) -> tuple[str, ...]:
        def is_near(run: MeasuredRun) -> bool:
            speeds = flow / unit.inlet_area, self._flow_of(run) / run.unit.inlet_area
            ratios = np.array([unit.diameter / run.unit.diameter, speeds[0] / speeds[1]])
            return bool((abs(np.log(ratios)) <= np.log(_NEAR)).all())

        if not self.runs or any(map(is_near, self.runs)):
            return self.flags
        far = "no calibration run is within a factor of 2 of this diameter and inlet velocity"
        return (*self.flags, far)


def calibrate_to(runs: Sequence[MeasuredRun], *, model: str = "rietema") -> RigCalibration:
    r"""Fit one factor to a model's cut size, and one to its pressure drop.

    .. math:: F = \exp\left(\frac{1}{n} \sum_i \ln\frac{\text{measured}_i}{\text{model}_i}\right)

    This is how Plitt's model is fitted to a plant. The water split and the sharpness stay as they
    are. A cut size that is off by a factor over 2.5, or a pressure drop over 2, is flagged;
    beyond a factor of 10 it is also left out.

    Parameters
    ----------
    runs
        :func:`swirltools.readers.measured_runs.read_hydrocyclone_runs` reads them from a file.
    model
        A key of ``MODELS``.

    Returns
    -------
    RigCalibration
        Pass it as `calibration` to ``rate`` or ``design``, with the same `model`.

    Examples
    --------
    >>> sand = Slurry(liquid_density=1000, viscosity=1e-3, solid_density=2650)
    >>> run = MeasuredRun(Hydrocyclone(0.075), sand, pressure_drop=2e5, cut_size=10e-6)
    >>> round(calibrate_to([run]).size_factor, 1)
    1.2
    """
    require_choice("model", model, MODELS)
    require(len(runs) > 0, "a calibration needs a run")
    performance, flags = MODELS[model].performance, []

    def factor(quantity: str, ratios: dict[int, float]) -> float:
        logs = []
        for index, ratio in ratios.items():
            if used := 1 / _ABSURD <= ratio <= _ABSURD:
                logs.append(np.log(ratio))
            if not 1 / _GROSS[quantity] <= ratio <= _GROSS[quantity]:
                flags.append(
                    f"{runs[index].name or f'run {index + 1}'}: the measured {quantity} "
                    f"contradicts the model grossly: it is {ratio:.3g} times the model's, and is "
                    f"{'used' if used else 'left out'}"
                )
        return float(np.exp(np.mean(logs))) if logs else 1.0

    drops = {
        index: float(run.pressure_drop / performance(run.unit, run.slurry, run.flow).pressure_drop)
        for index, run in enumerate(runs)
        if run.pressure_drop and run.flow
    }
    found = RigCalibration(model=model, pressure_factor=factor("pressure drop", drops))
    with np.errstate(divide="ignore"):  # a model that has broken down gives no cut size
        sizes = {
            index: float(np.divide(run.cut_size, modelled.cut_size))
            for index, run in enumerate(runs)
            if run.cut_size and (modelled := performance(run.unit, run.slurry, found._flow_of(run)))
        }
    size_factor = factor("cut size", sizes)
    return replace(found, size_factor=size_factor, runs=tuple(runs), flags=tuple(flags))
