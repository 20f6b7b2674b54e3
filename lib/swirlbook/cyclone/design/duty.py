"""A duty, and the search for the cyclones that meet it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from swirlbook.cyclone.design.impossible import ImpossibleDutyError, explain
from swirlbook.cyclone.design.space import DesignSpace
from swirlbook.cyclone.geometry import ROUNDING
from swirlbook.particles.size_distribution import SizeDistribution

_SIZE_LIMITS = ("D ", "inlet Re ")
_SLACK = 0.98  # a cut size below this share of the target was not set by the target
_ORDINARY_VELOCITY = 10.0  # m/s; below it, dust settles in the duct and the unit grows for nothing

#: A point, and the space in which it was found.
Found = tuple[DesignSpace, np.ndarray]


@dataclass(frozen=True, kw_only=True)
class Duty:
    """The target of a `space` of cyclones, within a `pressure_drop` (Pa).

    If `velocity_given`, the space's least inlet velocity is the user's, and never gives way.
    """

    space: DesignSpace
    pressure_drop: float
    max_units: int
    velocity_given: bool
    feed: SizeDistribution | None
    fan_efficiency: float

    @property
    def _ceilings(self) -> dict[str, float]:
        return {"cut_size": self.space.target.size, "pressure_drop": self.pressure_drop}

    def of_any_size(self) -> "Duty":
        """The same duty, without the measured range's limits on the size."""
        if self.space.within != "measured":
            return self
        return replace(self, space=replace(self.space, within="proportions"))

    def _preferred(self, search: Callable[[DesignSpace], Found | None]) -> Found | None:
        """What a `search` finds at an ordinary inlet velocity, or else at the next best."""
        loose = self.space
        if loose.within == "measured":
            return search(loose)
        brisk = loose if self.velocity_given else replace(loose, min_velocity=_ORDINARY_VELOCITY)
        if found := search(replace(brisk, below_saltation=True)):
            return found
        if (anyhow := search(loose)) is None or self.velocity_given:
            return anyhow
        return search(brisk) or search(replace(loose, below_saltation=True)) or anyhow

    def _with_units(self, space: DesignSpace, units: int) -> Found | None:
        best = space.lowest("pressure_drop", units=(units, units), **self._ceilings)
        return None if best is None else (space, best)

    def with_units(self, units: int) -> Found | None:
        """So many units with the least pressure drop, and so the least fan power."""
        return self._preferred(lambda space: self._with_units(space, units))

    def _fewest(self, space: DesignSpace) -> Found | None:
        least = space.lowest("units", units=(1, self.max_units), **self._ceilings)
        if least is None:
            return None
        first = math.ceil(np.exp(least[-1]) / ROUNDING)
        counts = range(first, min(first + 1, self.max_units) + 1)
        return next(filter(None, (self._with_units(space, units) for units in counts)), None)

    def fewest(self) -> Found | None:
        """The fewest units that meet the duty, with the least pressure drop."""
        return self._preferred(self._fewest)

    def nearest_miss(self, units: int) -> Found | None:
        """The finest cut that so many units reach within the pressure limit."""
        best = self.space.lowest("cut_size", units=(units, units), pressure_drop=self.pressure_drop)
        return None if best is None else (self.space, best)

    def refusal(self, units: int | None) -> ImpossibleDutyError:
        """The error for a duty that so many `units`, or any number, cannot meet."""
        try:
            counts = units or 1, units or self.max_units
            explain(self.space, counts, pressure_drop=self.pressure_drop)
        except ImpossibleDutyError as error:
            slower = replace(self, space=replace(self.space, min_velocity=0), velocity_given=False)
            for applies, other, hint in (
                (self.space.min_velocity, slower, "without the least inlet velocity"),
                (
                    self.space.within == "measured",
                    self.of_any_size(),
                    "within proportions, which allows larger units",
                ),
            ):
                if applies and (found := other.with_units(units) if units else other.fewest()):
                    message = f"{error}; {hint}, the duty takes {count(found[1])}"
                    return ImpossibleDutyError(message, error.limit)
            return error

    def is_slow(self, velocity: float) -> bool:
        """Whether an inlet `velocity` (m/s) is below the ordinary one, which has given way."""
        preferred = self.space.within != "measured" and not self.velocity_given
        return preferred and velocity * ROUNDING < _ORDINARY_VELOCITY

    def size_set_by(self, space: DesignSpace, point: np.ndarray) -> str:
        """The limits that have set the size at a `point`, or "" if the duty has."""
        limits = space.limits_reached(point)
        of_size = [text for text in limits if text.startswith(_SIZE_LIMITS)]
        if space.measures(point)["cut_size"] < _SLACK * space.target.size:
            of_size += [text for text in limits if text.startswith("inlet velocity")]
            return "; ".join(of_size or limits)
        return "; ".join(of_size)


def count(point: np.ndarray) -> int:
    """The number of units at a `point`."""
    return round(float(np.exp(point[-1])))
