"""A duty's cut size and efficiency, as one size by which a search can judge a cyclone."""

import math
from dataclasses import dataclass

import numpy as np

from swirlbook.cyclone.conditions import Conditions
from swirlbook.cyclone.geometry import Cyclone
from swirlbook.cyclone.recommended.collection import (
    Feed,
    Lines,
    escape_odds,
    log_odds,
    penetration_bound,
    recommended_escape,
)
from swirlbook.cyclone.recommended.estimate import Estimate
from swirlbook.cyclone.recommended.law import COVERAGE
from swirlbook.cyclone.registry import Model
from swirlbook.particles.size_distribution import SizeDistribution
from swirlbook.validation import Values, require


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
        self._nodes, self._loading, self._curve = Feed(feed).nodes(particle_density), loading, curve
        wanted, ends = log_odds(1 - efficiency), self._nodes.logs[[0, -1], 0] + [-30, 30]
        root = brentq(lambda log: self._odds(np.array([log]))[0] - wanted, *ends)
        self.cut_size = float(np.exp(root))
        logs = root + np.linspace(-8, 8, 161)  # the root is a node, so the inverse is exact there
        levels, first = np.unique(self._odds(logs), return_index=True)
        self._ends, self._inverse = levels[[0, -1]], PchipInterpolator(levels, logs[first])

    def _lines(self, count: int) -> Lines:
        return Lines.alone(np.full(count, self._loading))

    def _odds(self, logs: np.ndarray) -> np.ndarray:
        separation = np.column_stack([logs, np.tile(self._curve, (len(logs), 1))])
        return escape_odds(self._lines(len(logs)), self._nodes, separation)

    def _size_with(self, penetration: np.ndarray) -> np.ndarray:
        return np.exp(self._inverse(np.clip(log_odds(penetration), *self._ends)))

    def penetration(self, cut_size: float) -> float:
        """The share of the dust that escapes at a `cut_size` (m)."""
        return float(1 / (1 + np.exp(-self._odds(np.log([cut_size]))[0])))

    def unlucky_size(self, estimate: Estimate) -> np.ndarray:
        """The cut size whose efficiency is the low end of the `estimate`'s interval."""
        lines = self._lines(len(estimate.separation))
        centre = recommended_escape(lines, self._nodes, estimate.separation)[0].sum(axis=0)
        return self._size_with(penetration_bound(lines, self._nodes, estimate, centre, 1))

    def size_by(self, model: Model, cut: np.ndarray, *case: Cyclone | Conditions) -> np.ndarray:
        """The cut size whose efficiency is that of a `model` with its own `cut` (m) and curve."""
        assert model.grade_curve is not None
        passed = 1 - model.grade_curve(np.exp(self._nodes.logs), cut, *case)  # type: ignore[arg-type]
        power = float(model.id == "muschelknautz")
        escaping = self._lines(len(cut)).escaping(self._nodes, np.asarray(passed), cut, power)[0]
        return self._size_with(escaping.sum(axis=0))


@dataclass(frozen=True)
class Target:
    """The largest `cut_size` (m; infinite for none), an efficiency `by_mass`, or both."""

    cut_size: float = math.inf
    by_mass: EfficiencyTarget | None = None

    @property
    def size(self) -> float:
        """The one cut size that stands for both, m."""
        return min(self.cut_size, self.by_mass.cut_size if self.by_mass else math.inf)

    def _stricter(self, cut_size: np.ndarray, of_efficiency: np.ndarray) -> np.ndarray:
        assert self.by_mass is not None
        shares = cut_size / self.cut_size, of_efficiency / self.by_mass.cut_size
        return self.size * np.maximum(*shares)

    def unlucky_size(self, estimate: Estimate) -> np.ndarray:
        """What must not exceed :attr:`size` at the unlucky end of the `estimate`'s interval."""
        top = estimate.cut_size * np.exp(COVERAGE * estimate.size_scatter)
        return self._stricter(top, self.by_mass.unlucky_size(estimate)) if self.by_mass else top

    def size_by(self, model: Model, cyclone: Cyclone, conditions: Conditions) -> np.ndarray:
        """What must not exceed :attr:`size` by another `model` than the recommended one."""
        cut = np.atleast_1d(model.formula(cyclone, conditions))
        if self.by_mass is None:
            return cut
        return self._stricter(cut, self.by_mass.size_by(model, cut, cyclone, conditions))

    def wanted(self) -> str:
        """The target in words."""
        parts = [f"a cut size of {1e6 * self.cut_size:.3g} µm"] * (self.cut_size < math.inf)
        if self.by_mass:
            escaping = self.by_mass.penetration(self.by_mass.cut_size)
            parts.append(f"an efficiency of {100 * (1 - escaping):.6g} %")
        return " with ".join(parts)

    def reached(self, size: float) -> str:
        """The target that a cyclone of this `size` (m) just meets, in words."""
        parts, scale = [], size / self.size
        if self.cut_size < math.inf:
            parts.append(f"the finest is {rounded_up(1e6 * scale * self.cut_size):g} µm")
        if self.by_mass:
            escaping = rounded_up(self.by_mass.penetration(scale * self.by_mass.cut_size))
            parts.append(f"the best efficiency is {max(100 * (1 - escaping), 0):.10g} %")
        return " and ".join(parts)


def rounded_up(value: Values) -> float:
    """To three figures, so that asking for the printed number succeeds."""
    step = 10.0 ** (math.floor(math.log10(value)) - 2)
    return math.ceil(value * (1 + 1e-4) / step) * step
