"""How a dust passes through cyclones: stage by stage, with the limit loading at each inlet.

Arrays over particle size and stage have the sizes first.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from swirlbook.cyclone import muschelknautz
from swirlbook.cyclone.recommended.estimate import Estimate
from swirlbook.cyclone.recommended.law import COVERAGE
from swirlbook.particles.equivalent_diameters import to_diameter_kind
from swirlbook.particles.size_distribution import Binned, SizeDistribution
from swirlbook.validation import Values

_MERGED = 6  # fine classes in a coarse one, which is then 1/21 of a decade wide at most
_STEP = 1e-3
_TINY = 1e-300


class Nodes(NamedTuple):
    """A dust as ln d (a column, or one for each stage) and a column of mass fractions."""

    logs: np.ndarray
    weights: np.ndarray

    def coarse(self) -> "Nodes":
        """Fewer nodes, which serve for the differences that make an interval."""
        starts = np.arange(0, len(self.weights), _MERGED)
        padded = self.weights + _TINY
        weights = np.add.reduceat(padded, starts)
        return Nodes(np.add.reduceat(padded * self.logs, starts) / weights, weights)


class Feed:
    """A dust by mass: on its own classes, and on fine ones for the integrals."""

    def __init__(self, dust: SizeDistribution) -> None:
        by_mass = dust.to_basis("mass")
        self.fine = by_mass.refined()
        self.edges = by_mass.edges if isinstance(by_mass, Binned) else self.fine.edges
        self._geometric: dict[float, np.ndarray] = {}

    def nodes(self, densities: Values) -> Nodes:
        """The fine classes in geometric diameters, for each particle density."""
        weights = self.fine.fractions[:, None]
        if self.fine.diameter_kind == "geometric":
            return Nodes(np.log(self.fine.diameters)[:, None], weights)
        distinct, index = np.unique(np.atleast_1d(densities), return_inverse=True)
        self._geometric = {density: self._logs(density) for density in distinct}
        logs = np.reshape(list(self._geometric.values()), (-1, len(weights)))
        return Nodes(logs[index if len(distinct) != 1 else [0]].T, weights)

    def _logs(self, density: float) -> np.ndarray:
        if density in self._geometric:
            return self._geometric[density]
        return np.log(to_diameter_kind(self.fine, "geometric", particle_density=density).diameters)


@dataclass(frozen=True)
class Lines:
    """Cyclones as lines of stages in series. The stages of all lines stand in one flat array.

    Attributes
    ----------
    lengths
        For each line, its number of stages.
    loading
        For each line, the dust that enters it, in kg per kg of gas.
    count
        For each stage: how many equal units in series it stands for.
    gas_flow
        For each line, kg/s, if the lines are the branches of one plant.
    """

    lengths: np.ndarray
    loading: np.ndarray
    count: np.ndarray
    gas_flow: np.ndarray | None = None

    @classmethod
    def alone(cls, loading: np.ndarray) -> Self:
        """One cyclone for each `loading`."""
        return cls(np.ones(len(loading), int), loading, np.ones(len(loading)))

    @property
    def starts(self) -> np.ndarray:
        """The first stage of each line."""
        return np.cumsum(self.lengths) - self.lengths

    def along(self, combine: np.ufunc, values: np.ndarray) -> np.ndarray:
        """The stages' `values`, combined along each line."""
        if len(self.lengths) == len(self.count):
            return values
        return combine.reduceat(values, self.starts, axis=-1)

    def across(self, values: np.ndarray, *, by_dust: bool = True) -> np.ndarray:
        """The lines' `values`; for a plant, their mean by the flow of dust or else of gas."""
        if self.gas_flow is None:
            return values
        flow = self.gas_flow * (self.loading if by_dust and self.loading.any() else 1)
        return np.average(values, axis=-1, weights=flow, keepdims=True)

    def to_stages(self, values: np.ndarray) -> np.ndarray:
        """The `values` of each line, or of the plant, repeated for its stages."""
        return np.repeat(values, self.lengths if self.gas_flow is None else len(self.count), axis=0)

    def repeated(self, passed: np.ndarray) -> np.ndarray:
        """What passes all equal units of a stage, from what passes one."""
        return passed**self.count if (self.count > 1).any() else passed

    def escaping(
        self, nodes: Nodes, passed: np.ndarray, cut_size: np.ndarray, power: Values = 0.0
    ) -> tuple[np.ndarray, np.ndarray]:
        """The fraction of the feed that escapes in each size, and the loading of each stage.

        `passed` is the share of each size that one unit's vortex lets through. With a `power`,
        each inlet first lets (limit loading/loading)^power of the dust that reaches it pass.
        """
        passed, loadings = self.repeated(passed), np.zeros(len(self.count))
        if not (self.loading.any() and np.any(power)):
            return self.across(nodes.weights * self.along(np.multiply, passed)), loadings
        if len(self.lengths) == len(self.count):  # no series, so no copies are needed
            share = _share_below_limit(cut_size, _median(*nodes), self.loading)
            return self.across(nodes.weights * passed * share**power), self.loading
        mass = np.repeat(nodes.weights, len(self.lengths), axis=1)
        power = np.broadcast_to(power, loadings.shape)
        for depth in range(self.lengths.max()):
            live = self.lengths > depth
            at = self.starts[live] + depth
            arriving = mass[:, live] if depth else nodes.weights
            loadings[at] = self.loading[live] * arriving.sum(axis=0)
            logs = nodes.logs if nodes.logs.shape[1] == 1 else nodes.logs[:, at]
            share = _share_below_limit(cut_size[at], _median(logs, arriving), loadings[at])
            mass[:, live] = arriving * share ** power[at] * passed[:, at]
        return self.across(mass), loadings


def _median(logs: np.ndarray, mass: np.ndarray) -> np.ndarray:
    """The mass median (m) of each column."""
    logs, mass = np.broadcast_arrays(logs, mass + _TINY)
    finer, columns = (mass.cumsum(axis=0) - mass / 2) / mass.sum(axis=0), np.arange(mass.shape[1])
    above = np.clip((finer < 0.5).sum(axis=0), 1, len(mass) - 1)
    upper, lower = (above, columns), (above - 1, columns)
    part = np.clip((0.5 - finer[lower]) / (finer[upper] - finer[lower] + _TINY), 0, 1)
    return np.exp(logs[lower] + part * (logs[upper] - logs[lower]))


def _share_below_limit(cut_size: np.ndarray, median: np.ndarray, loading: np.ndarray) -> np.ndarray:
    """The share of the dust that the gas can carry past the inlet."""
    share, dusty = np.ones(len(loading)), (loading > 0) & np.isfinite(cut_size * median)
    medians = np.broadcast_to(median, share.shape)
    limit = muschelknautz.limit_loading(cut_size[dusty], medians[dusty], loading[dusty])
    share[dusty] = np.minimum(limit / loading[dusty], 1)
    return share


def recommended_escape(
    lines: Lines, nodes: Nodes, separation: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """:meth:`Lines.escaping` for the recommended grade curve, at an estimate's `separation`."""
    log_size, log_slope, power = separation.T
    with np.errstate(over="ignore"):
        passed = 1 / (1 + np.exp(np.exp(log_slope) * (nodes.logs - log_size)))
    return lines.escaping(nodes, passed, np.exp(log_size), np.maximum(power, 0))


def log_odds(penetration: float | np.ndarray) -> np.ndarray:
    """ln(P/(1 − P)), the scale on which errors of an efficiency are alike."""
    inside = np.clip(penetration, _TINY, 1 - 1e-15)
    return np.log(inside) - np.log1p(-inside)


def escape_odds(lines: Lines, nodes: Nodes, separation: np.ndarray) -> np.ndarray:
    """The :func:`log_odds` of the whole penetration, at an estimate's `separation`."""
    return log_odds(recommended_escape(lines, nodes, separation)[0].sum(axis=0))


def penetration_bound(
    lines: Lines, nodes: Nodes, estimate: Estimate, centre: np.ndarray, side: int
) -> np.ndarray:
    """The upper (`side` 1) or lower (−1) end of the 90 % interval of the penetration `centre`.

    The cut size, the slope and the inlet's power are in doubt together. The end is the extreme
    among their combinations of equal likelihood, sought in two steps of steepest ascent: the
    inverse first-order reliability method.
    """
    nodes, known = nodes.coarse(), np.isfinite(estimate.covariance).all(axis=(1, 2))
    factor = np.linalg.cholesky(np.where(known[:, None, None], estimate.covariance, np.eye(3)))
    directions = np.eye(3)[: 3 if lines.loading.any() else 2]

    def odds(deviates: np.ndarray) -> np.ndarray:
        change = np.einsum("sij,sj->si", factor, lines.to_stages(deviates))
        return escape_odds(lines, nodes, estimate.separation + change)

    point = np.zeros((len(centre), 3))
    here = middle = odds(point)
    farthest = np.zeros(len(centre))
    for _ in range(2):
        rise = np.stack([odds(point + _STEP * one) - here for one in directions], axis=1)
        length = np.linalg.norm(rise, axis=1, keepdims=True) + _TINY
        point = side * COVERAGE * (rise / length) @ directions
        here = odds(point)
        farthest = np.maximum(farthest, side * (here - middle))
    with np.errstate(over="ignore"):
        return 1 / (1 + np.exp(-log_odds(centre) - side * farthest))
