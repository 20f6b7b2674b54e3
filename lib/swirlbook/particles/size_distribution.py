"""Particle size distributions that know their basis and their kind of diameter.

:class:`SizeDistribution` is the one type that models accept. It comes in three forms:
:class:`Binned`, :class:`LogNormal` and :class:`RosinRammler`. Diameters are in metres and
fractions run from 0 to 1. Conversions assume that density and shape do not vary with size.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple, Self, cast, overload

import numpy as np
from numpy.typing import ArrayLike

from swirlbook.errors import InputError
from swirlbook.validation import (
    Values,
    require,
    require_choice,
    require_non_negative,
    require_positive,
    warn_of_slip,
)

#: Each basis, with the power of the diameter by which it weights a particle.
BASES = {"number": 0, "length": 1, "surface": 2, "volume": 3, "mass": 3}
DIAMETER_KINDS = ("geometric", "aerodynamic", "mobility")

_FINE_STEP = np.log(10) / 128  # width of a refined class in ln d
_TAIL = 1e-9  # the share of a formula's tail that is folded into each end class


class Split(NamedTuple):
    """The collected share of a feed, on its own basis, and both products (None if empty)."""

    efficiency: float
    collected: "Binned | None"
    passed: "Binned | None"


@dataclass(frozen=True, kw_only=True, eq=False)
class SizeDistribution(ABC):
    """The shares of a population's number, volume or mass (`basis`) over diameter.

    `diameter_kind` is "geometric" (volume-equivalent), "aerodynamic" or "mobility". The bases
    "length" and "surface" exist too, because instruments export them.

    >>> dust = LogNormal(median=10e-6, gsd=2.0, basis="mass")
    >>> round(dust.to_basis("number").percentile(50) * 1e6, 2)
    2.37
    >>> round(dust.split(lambda d: d**2 / (d**2 + 10e-6**2)).efficiency, 4)
    0.5
    """

    basis: str
    diameter_kind: str = "geometric"

    def __post_init__(self) -> None:
        require_choice("basis", self.basis, BASES)
        require_choice("diameter_kind", self.diameter_kind, DIAMETER_KINDS)

    def _repr_html_(self) -> str:
        from swirlbook.views import distribution

        return distribution(self)

    @abstractmethod
    def _cumulative(self, diameter: np.ndarray) -> np.ndarray: ...

    @abstractmethod
    def _quantile(self, fraction: np.ndarray) -> np.ndarray: ...

    @abstractmethod
    def _moment(self, order: float) -> float:
        """The mean of d**order on the distribution's own basis."""

    @abstractmethod
    def _log_moments(self) -> tuple[float, float]:
        """The mean and the standard deviation of ln d."""

    @abstractmethod
    def _reweighted(self, power: int, basis: str) -> "SizeDistribution":
        """The distribution with each size weighted by d**power."""

    def cumulative(self, diameter: Values) -> Values:
        """The fraction finer than `diameter` (m)."""
        require_non_negative(diameter=diameter)
        with np.errstate(divide="ignore", over="ignore"):
            return _plain(self._cumulative(np.asarray(diameter, dtype=float)))

    @overload
    def percentile(self, percent: float) -> float: ...
    @overload
    def percentile(self, percent: ArrayLike) -> np.ndarray: ...
    def percentile(self, percent: ArrayLike) -> Values:
        """The diameter (m) below which `percent` (0 to 100, exclusive) of the basis lies."""
        share = np.asarray(percent, dtype=float) / 100
        require((share > 0) & (share < 1), "percent must lie between 0 and 100", percent=percent)
        return _plain(self._quantile(share))

    def mean(self, p: float, q: float) -> float:
        """The mean diameter D[p,q] = (Σ n dᵖ / Σ n d^q)^(1/(p − q)), m, whatever the basis.

        D[1,0] is the number mean, D[3,2] Sauter's mean and D[4,3] the volume mean.
        """
        require(p != q, "the orders p and q of a mean diameter must differ")
        power = BASES[self.basis]
        return float((self._moment(p - power) / self._moment(q - power)) ** (1 / (p - q)))

    @property
    def geometric_mean(self) -> float:
        """exp of the mean of ln d on the distribution's own basis, m."""
        return float(np.exp(self._log_moments()[0]))

    @property
    def geometric_standard_deviation(self) -> float:
        """exp of the standard deviation of ln d on the distribution's own basis."""
        return float(np.exp(self._log_moments()[1]))

    def to_basis(self, basis: str) -> "SizeDistribution":
        """The same particles, weighted by another `basis`."""
        require_choice("basis", basis, BASES)
        power = BASES[basis] - BASES[self.basis]
        return self._reweighted(power, basis) if power else replace(self, basis=basis)

    def binned(self, edges: Values, *, outside: str = "error") -> "Binned":
        """The distribution on the classes between rising `edges` (m).

        What lies `outside` the edges is an "error" (above one part in a million), or is kept in
        the end classes ("fold"), or is cut off ("drop").
        """
        require_choice("outside", outside, ("error", "fold", "drop"))
        finer = np.array(self.cumulative(_checked_edges(edges)))
        lost = finer[0] + 1 - finer[-1]
        if outside == "error" and lost > 1e-6:
            raise InputError(
                f"{100 * lost:.3g} % of the {self.basis} lies outside the edges; "
                "widen them, or pass outside='fold' or outside='drop'"
            )
        if outside != "drop":
            finer[[0, -1]] = 0, 1
        shares = np.maximum(np.diff(finer), 0)  # rounding only: the curve never falls
        return Binned(
            edges=np.asarray(edges),
            fractions=shares,
            basis=self.basis,
            diameter_kind=self.diameter_kind,
        )

    def _coarse_edges(self) -> np.ndarray:
        return self._quantile(np.array([_TAIL, 1 - _TAIL]))

    def refined(self) -> "Binned":
        """The distribution on at least 100 classes, none wider than 1/128 of a decade.

        Its `diameters` and `fractions` are nodes and weights for integrals over size.
        """
        edges = self._coarse_edges()
        pieces = [edges[:1]]
        if edges[0] == 0:
            edges = np.concatenate([[edges[1] / 1000], edges[1:]])
            pieces.append(edges[:1])
        step = min(_FINE_STEP, np.log(edges[-1] / edges[0]) / 100)
        for lower, upper in pairwise(edges):
            count = int(np.ceil(np.log(upper / lower) / step * (1 - 1e-9)))
            pieces.append(np.geomspace(lower, upper, count + 1)[1:])
        return self.binned(np.concatenate(pieces), outside="fold")

    def split(self, grade_efficiency: Callable[[np.ndarray], Values]) -> Split:
        """Divide the feed by a grade curve: the collected fraction for an array of diameters (m).

        The curve must take the distribution's kind of diameter. Both products are on the classes
        of :meth:`refined`, and add up to the feed in each.
        """
        feed = self.refined()
        grade = np.broadcast_to(grade_efficiency(feed.diameters), feed.fractions.shape)
        require((grade >= 0) & (grade <= 1), "grade efficiency must lie in 0 to 1", grade=grade)
        parts = feed.fractions * grade, feed.fractions * (1 - grade)
        collected, passed = (replace(feed, fractions=p) if p.any() else None for p in parts)
        return Split(float(parts[0].sum() / (parts[0].sum() + parts[1].sum())), collected, passed)


@dataclass(frozen=True, kw_only=True, eq=False)
class Binned(SizeDistribution):
    """Amounts in the classes between rising `edges` (m); `fractions` are scaled to sum to 1.

    The cumulative curve is linear in ln d within a class. Means and changes of basis put a class
    at the geometric mean of its edges, as sizing instruments do. A first class that starts at
    zero, such as a sieve pan, is linear in d and stands at half its upper edge.

    Parameters
    ----------
    edges : the n + 1 limits of the classes, m
    fractions : the n amounts, in any unit
    midpoints : the diameter that stands for each class, m, where an instrument has its own
    basis, diameter_kind : as for :class:`SizeDistribution`

    Examples
    --------
    >>> sieved = Binned(edges=[0, 100e-6, 200e-6, 400e-6], fractions=[5, 20, 25], basis="mass")
    >>> round(sieved.percentile(50) * 1e6), round(sieved.cumulative(100e-6), 3)
    (200, 0.1)
    """

    edges: np.ndarray
    fractions: np.ndarray
    midpoints: np.ndarray | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        edges = _checked_edges(self.edges)
        require_non_negative(fractions=self.fractions)
        amounts = np.asarray(self.fractions, dtype=float)
        if amounts.shape != (edges.size - 1,):
            raise InputError(f"{edges.size} edges need {edges.size - 1} fractions")
        if self.midpoints is not None:
            inside = np.searchsorted(edges, self.midpoints) - 1
            require(np.array_equal(inside, range(amounts.size)), "each class needs one midpoint")
        require(amounts.any(), "the distribution is empty: every class holds zero")
        for name, array in (("edges", edges), ("fractions", amounts / amounts.sum())):
            array.flags.writeable = False
            object.__setattr__(self, name, array)

    @property
    def diameters(self) -> np.ndarray:
        """The diameter that stands for each class, m."""
        if self.midpoints is not None:
            return np.asarray(self.midpoints, dtype=float)
        lower, upper = self.edges[:-1], self.edges[1:]
        return np.where(lower > 0, np.sqrt(lower * upper), upper / 2)

    def to_basis(self, basis: str) -> "Binned":
        """The same classes, weighted by another `basis`."""
        return cast("Binned", super().to_basis(basis))

    def _finer(self) -> np.ndarray:
        total = np.concatenate([[0.0], np.cumsum(self.fractions)])
        return total / total[-1]

    def _cumulative(self, diameter: np.ndarray) -> np.ndarray:
        edges, finer = self.edges, self._finer()
        first = int(edges[0] == 0)
        curve = np.interp(np.log(diameter), np.log(edges[first:]), finer[first:])
        return (
            np.where(diameter < edges[1], finer[1] * diameter / edges[1], curve) if first else curve
        )

    def _quantile(self, fraction: np.ndarray) -> np.ndarray:
        finer = self._finer()
        index = np.searchsorted(finer, fraction) - 1
        within = (fraction - finer[index]) / (finer[index + 1] - finer[index])
        lower, upper = self.edges[index], self.edges[index + 1]
        return np.where(lower > 0, lower ** (1 - within) * upper**within, upper * within)

    def _moment(self, order: float) -> float:
        return float(self.fractions @ self.diameters**order)

    def _log_moments(self) -> tuple[float, float]:
        logs = np.log(self.diameters)
        mean = self.fractions @ logs
        return mean, np.sqrt(self.fractions @ (logs - mean) ** 2)

    def _reweighted(self, power: int, basis: str) -> "Binned":
        return replace(self, fractions=self.fractions * self.diameters**power, basis=basis)

    def _coarse_edges(self) -> np.ndarray:
        return self.edges


@dataclass(frozen=True, kw_only=True, eq=False)
class LogNormal(SizeDistribution):
    """Sizes whose logarithm is normally distributed.

    The share finer than d is Q(d) = Φ(ln(d/d₅₀) / ln σ_g), where Φ is the standard normal
    distribution. Weighting by dᵏ keeps σ_g and multiplies d₅₀ by exp(k ln² σ_g).

    Parameters
    ----------
    median : d₅₀ on the stated basis, m
    gsd : the geometric standard deviation σ_g, above 1
    basis, diameter_kind : as for :class:`SizeDistribution`

    References
    ----------
    Hatch and Choate (1929) for the change of basis. The tests hold it against ``fluids``.

    Examples
    --------
    >>> round(LogNormal(median=10e-6, gsd=2.0, basis="mass").percentile(84.134) * 1e6, 2)
    20.0
    """

    median: float
    gsd: float

    def __post_init__(self) -> None:
        super().__post_init__()
        require_positive(median=self.median, gsd=self.gsd)
        warn_of_slip("median", self.median, "m", above=(0.05, "µm"))
        require(self.gsd > 1, "gsd must be above 1", gsd=self.gsd)

    @classmethod
    def fit(cls, measured: Binned) -> Self:
        """The least-squares fit to the cumulative fractions at the edges of `measured`."""
        size, width = _fit(measured, _special().ndtr)
        return cls(median=size, gsd=float(np.exp(width)), **_labels(measured))

    def _cumulative(self, diameter: np.ndarray) -> np.ndarray:
        return _special().ndtr(np.log(diameter / self.median) / np.log(self.gsd))

    def _quantile(self, fraction: np.ndarray) -> np.ndarray:
        return self.median * self.gsd ** _special().ndtri(fraction)

    def _moment(self, order: float) -> float:
        return self.median**order * np.exp((order * np.log(self.gsd)) ** 2 / 2)

    def _log_moments(self) -> tuple[float, float]:
        return np.log(self.median), np.log(self.gsd)

    def _reweighted(self, power: int, basis: str) -> "LogNormal":
        shift = float(np.exp(power * np.log(self.gsd) ** 2))  # Hatch and Choate's relation
        return replace(self, median=self.median * shift, basis=basis)


@dataclass(frozen=True, kw_only=True, eq=False)
class RosinRammler(SizeDistribution):
    """Q(d) = 1 − exp(−(d/size)^spread): 63.2 % of the basis is finer than `size` (m).

    Its fine tail is heavy. On a mass basis, D[3,2] exists only for `spread` > 1 and the number
    of particles only for `spread` > 3; cut the tail off with :meth:`binned` otherwise.

    Parameters
    ----------
    size : the characteristic diameter, m
    spread : the exponent, above 0; the larger, the narrower the distribution
    basis, diameter_kind : as for :class:`SizeDistribution`

    References
    ----------
    Rosin and Rammler (1933). The tests hold it against ``fluids``.

    Examples
    --------
    >>> round(RosinRammler(size=50e-6, spread=2.5, basis="mass").cumulative(50e-6), 3)
    0.632
    """

    size: float
    spread: float

    def __post_init__(self) -> None:
        super().__post_init__()
        require_positive(size=self.size, spread=self.spread)
        warn_of_slip("size", self.size, "m", above=(0.05, "µm"))

    @classmethod
    def fit(cls, measured: Binned) -> Self:
        """The least-squares fit to the cumulative fractions at the edges of `measured`."""
        size, width = _fit(measured, lambda z: -np.expm1(-np.exp(z)))
        return cls(size=size, spread=1 / width, **_labels(measured))

    def _cumulative(self, diameter: np.ndarray) -> np.ndarray:
        return -np.expm1(-((diameter / self.size) ** self.spread))

    def _quantile(self, fraction: np.ndarray) -> np.ndarray:
        return self.size * (-np.log1p(-fraction)) ** (1 / self.spread)

    def _gamma_shape(self, order: float) -> float:
        if self.spread <= -order:
            raise InputError(
                f"a Rosin–Rammler spread of {self.spread:g} has too many fines for this result, "
                f"which needs more than {-order:g}; cut them off with binned(edges, outside='drop')"
            )
        return 1 + order / self.spread

    def _moment(self, order: float) -> float:
        return self.size**order * _special().gamma(self._gamma_shape(order))

    def _log_moments(self) -> tuple[float, float]:
        return np.log(self.size) - np.euler_gamma / self.spread, np.pi / 6**0.5 / self.spread

    def _reweighted(self, power: int, basis: str) -> Binned:
        # Weighted by a power of d, (d/size)^spread follows a gamma distribution.
        shape = self._gamma_shape(power)
        ends = np.maximum(_special().gammaincinv(shape, [_TAIL, 1 - _TAIL]), 1e-30)
        reduced = np.geomspace(ends[0], ends[1], 2001)
        finer = np.concatenate([[0], _special().gammainc(shape, reduced[1:-1]), [1]])
        edges = self.size * reduced ** (1 / self.spread)
        return Binned(
            edges=edges, fractions=np.diff(finer), basis=basis, diameter_kind=self.diameter_kind
        )


def _special() -> Any:
    from scipy import special  # slow to import, and measured classes do not need it

    return special


def _plain(array: np.ndarray) -> Values:
    return array if np.ndim(array) else float(array)


def _labels(distribution: SizeDistribution) -> dict[str, Any]:
    return {"basis": distribution.basis, "diameter_kind": distribution.diameter_kind}


def _checked_edges(edges: Values) -> np.ndarray:
    require_non_negative(edges=edges)
    checked = np.array(edges, dtype=float)
    require(checked.ndim == 1 and checked.size > 1, "edges must be a list of two or more sizes")
    require(np.diff(checked) > 0, "edges must rise", edge=checked[1:])
    return checked


def _fit(measured: Binned, curve: Callable[[np.ndarray], np.ndarray]) -> tuple[float, float]:
    """The size and width with which curve(ln(d/size)/width) best follows `measured`."""
    from scipy.optimize import least_squares  # slow to import, and seldom needed

    require(np.count_nonzero(measured.fractions) > 2, "a fit needs three or more filled classes")
    # The outermost edges are left out: in sieve data they are assumed, not measured.
    logs, finer = np.log(measured.edges[1:-1]), measured._finer()[1:-1]
    mean, width = measured._log_moments()
    with np.errstate(over="ignore"):
        best = least_squares(
            lambda x: curve((logs - mean - x[0]) / np.exp(x[1])) - finer, [0, np.log(width)]
        )
    return float(np.exp(mean + best.x[0])), float(np.exp(best.x[1]))
