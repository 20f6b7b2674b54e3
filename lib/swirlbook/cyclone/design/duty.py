"""A duty, and the search for the cyclones that meet it."""

import math
from dataclasses import dataclass, replace

import numpy as np

from swirlbook.cyclone.design.impossible import ImpossibleDutyError, explain
from swirlbook.cyclone.design.space import DesignSpace
from swirlbook.cyclone.geometry import ROUNDING
from swirlbook.cyclone.recommended.collection import (
    Feed,
    Lines,
    escape_odds,
    log_odds,
    penetration_bound,
    recommended_escape,
)
from swirlbook.cyclone.recommended.estimate import LAW, Estimate
from swirlbook.particles.size_distribution import SizeDistribution
from swirlbook.validation import require

_SIZE_LIMITS = ("D ", "inlet Re ")
_SLACK = 0.98  # a cut size below this share of the target was not set by the target


class EfficiencyTarget:
    """An efficiency on a dust, as the `cut_size` (m) that reaches it.

    `curve` holds the logarithm of the grade curve's slope, and the inlet's power.
    """

    def __init__(
        self,
        efficiency: float,
        feed: SizeDistribution,
        *,
        particle_density: float,
        loading: float,
        curve: np.ndarray,
    ) -> None:
        from scipy.interpolate import PchipInterpolator
        from scipy.optimize import brentq

        require(0 < efficiency < 1, "efficiency must lie between 0 and 1", efficiency=efficiency)
        self._nodes, self._loading = Feed(feed).nodes(particle_density), loading

        def odds(logs: np.ndarray) -> np.ndarray:
            separation = np.column_stack([logs, np.tile(curve, (len(logs), 1))])
            return escape_odds(self._lines(len(logs)), self._nodes, separation)

        wanted, ends = log_odds(1 - efficiency), self._nodes.logs[[0, -1], 0] + [-30, 30]
        root = brentq(lambda log: odds(np.array([log]))[0] - wanted, *ends)
        self.cut_size = float(np.exp(root))
        logs = root + np.linspace(-8, 8, 161)  # the root is a node, so the inverse is exact there
        levels, first = np.unique(odds(logs), return_index=True)
        self._ends, self._inverse = levels[[0, -1]], PchipInterpolator(levels, logs[first])

    def _lines(self, count: int) -> Lines:
        return Lines.alone(np.full(count, self._loading))

    def unlucky_size(self, estimate: Estimate) -> np.ndarray:
        """The cut size whose efficiency is the low end of the `estimate`'s interval."""
        lines = self._lines(len(estimate.separation))
        centre = recommended_escape(lines, self._nodes, estimate.separation)[0].sum(axis=0)
        worst = log_odds(penetration_bound(lines, self._nodes, estimate, centre, 1))
        return np.exp(self._inverse(np.clip(worst, *self._ends)))


@dataclass(frozen=True, kw_only=True)
class Duty:
    """The largest `cut_size` (m) and `pressure_drop` (Pa), in a `space` of cyclones."""

    space: DesignSpace
    cut_size: float
    pressure_drop: float
    max_units: int
    min_velocity: float
    feed: SizeDistribution | None
    fan_efficiency: float

    @property
    def _ceilings(self) -> dict[str, float]:
        return {"cut_size": self.cut_size, "pressure_drop": self.pressure_drop}

    def of_any_size(self) -> "Duty":
        """The same duty, without the measured range's limits on the size."""
        if self.space.within != "measured":
            return self
        return replace(self, space=replace(self.space, within="proportions"))

    def with_units(self, units: int) -> tuple[DesignSpace, np.ndarray] | None:
        """So many units with the least pressure drop, and the space in which they were found.

        The least pressure drop would make a large cyclone idle, so it keeps the `min_velocity`.
        """
        space, fixed = self.space, (units, units)
        if (best := space.lowest("pressure_drop", units=fixed, **self._ceilings)) is None:
            return None
        cyclone, conditions = space.case(best)
        large = cyclone.body_diameter > 1.001 * LAW.ranges["body_diameter"][1]
        if large and conditions.inlet_velocity < self.min_velocity:
            brisk = replace(space, min_velocity=self.min_velocity)
            if (faster := brisk.lowest("pressure_drop", units=fixed, **self._ceilings)) is not None:
                return brisk, faster
        return space, best

    def fewest(self) -> tuple[DesignSpace, np.ndarray] | None:
        """The result of :meth:`with_units` for the fewest units that have one."""
        least = self.space.lowest("units", units=(1, self.max_units), **self._ceilings)
        if least is None:
            return None
        first = math.ceil(np.exp(least[-1]) / ROUNDING)
        counts = range(first, min(first + 1, self.max_units) + 1)
        return next(filter(None, map(self.with_units, counts)), None)

    def nearest_miss(self, units: int) -> tuple[DesignSpace, np.ndarray] | None:
        """The finest cut that so many units reach within the pressure limit."""
        best = self.space.lowest("cut_size", units=(units, units), pressure_drop=self.pressure_drop)
        return None if best is None else (self.space, best)

    def refusal(self, units: int | None) -> ImpossibleDutyError:
        """The error for a duty that so many `units`, or any number, cannot meet."""
        try:
            explain(self.space, (units or 1, units or self.max_units), **self._ceilings)
        except ImpossibleDutyError as error:
            wider = (
                None if units or self.space.within != "measured" else self.of_any_size().fewest()
            )
            if wider is None:
                return error
            hint = (
                f"; within proportions, which allows larger units, the duty takes {count(wider[1])}"
            )
            return ImpossibleDutyError(f"{error}{hint}", error.limit)

    def size_set_by(self, space: DesignSpace, point: np.ndarray) -> str:
        """The limits that have set the size at a `point`, or "" if the duty has."""
        limits = space.limits_reached(point)
        of_size = [text for text in limits if text.startswith(_SIZE_LIMITS)]
        if space.measures(point)["cut_size"] < _SLACK * self.cut_size:
            of_size += [text for text in limits if text.startswith("inlet velocity")]
            return "; ".join(of_size or limits)
        return "; ".join(of_size)


def count(point: np.ndarray) -> int:
    """The number of units at a `point`."""
    return round(float(np.exp(point[-1])))
