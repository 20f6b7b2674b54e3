"""Size analyses on common sieves, and the least adjustment with which they balance."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.optimize import minimize_scalar

from swirlbook.particles.size_distribution import Binned

STREAMS = ("feed", "coarse", "fine")

_TRACE = 1e-4  # a share of a stream that counts as none
_OPEN_TOP = 0.01  # a last class that holds more may be all that lay on the top sieve
_FLOOR = 0.03  # an empty class is as uncertain as one with this share of the mean class's mass


def passing(sample: Binned, sizes: np.ndarray) -> np.ndarray:
    """The share finer than each size (m), on a smooth rising curve through the sample's sieves."""
    sieves = sample.edges[sample.edges > 0]
    if (
        sample.fractions[-1] > _OPEN_TOP
    ):  # its upper edge may be assumed, and must not bend the curve
        sieves = sieves[:-1]
    curve = PchipInterpolator(np.log(sieves), sample.cumulative(sieves), extrapolate=False)
    smooth = curve(np.log(sizes))
    return np.where(np.isnan(smooth), sample.cumulative(sizes), smooth)


def common_edges(samples: list[Binned]) -> np.ndarray:
    """Classes from zero up that every sample resolves: no pan or top class is divided."""
    lowest = max(
        one.edges[1] * (one.edges[0] == 0 and one.fractions[0] > _TRACE) for one in samples
    )
    top = max(one.edges[-1] for one in samples)
    highest = min(one.edges[-2] if one.fractions[-1] > _OPEN_TOP else top for one in samples)
    series = [one.edges[one.edges > 0] for one in samples]
    sieves = np.empty(0)
    # The widest series leads, since dividing its classes would count one weighing twice.
    for own in sorted(series, key=lambda own: -np.median(np.diff(np.log(own)))):
        inside = (own > 0.95 * sieves.min(initial=np.inf)) & (own < 1.05 * sieves.max(initial=0))
        sieves = np.union1d(sieves, own[~inside])
    sieves = sieves[(sieves >= 0.97 * lowest) & (sieves <= 1.03 * highest) & (sieves < top)]
    finer = np.array([passing(one, sieves) for one in samples])
    filled = (finer.max(axis=0) > _TRACE) & (finer.min(axis=0) < 1 - _TRACE)
    empty_above = sieves[finer.min(axis=0) >= 1 - _TRACE]
    return np.array([0, *sieves[filled], empty_above.min(initial=top)])


@dataclass(frozen=True)
class Analyses:
    """Two or three `streams` by name, as mass fractions in the classes between `edges` (m)."""

    edges: np.ndarray
    streams: Mapping[str, np.ndarray]

    @classmethod
    def of(cls, samples: Mapping[str, Binned]) -> "Analyses":
        """The `samples` on their common classes. Each still sums to 1."""
        edges = common_edges(list(samples.values()))
        shares = {name: np.diff([0, *passing(x, edges[1:-1]), 1]) for name, x in samples.items()}
        return cls(edges, shares)

    def variance(self, name: str) -> np.ndarray:
        """Up to a common factor. As in sampling, it grows in proportion to a class's mass."""
        return self.streams[name] + _FLOOR / len(self.streams[name])

    def _closure(self, split: float) -> tuple[np.ndarray, np.ndarray]:
        """By how much each class fails to balance, and the variance of that."""
        factors = dict(zip(STREAMS, (1, -split, split - 1), strict=True))
        gap = sum(factor * self.streams[name] for name, factor in factors.items())
        variance = sum(factor**2 * self.variance(name) for name, factor in factors.items())
        return np.asarray(gap), np.asarray(variance)

    def imbalance(self, split: float) -> float:
        """The weighted sum of the squared adjustments that close the balance at a `split`."""
        if len(self.streams) < len(STREAMS):
            return 0.0
        gap, variance = self._closure(split)
        return float(np.sum(gap**2 / variance))

    def best_split(self) -> tuple[float, float]:
        """The split that needs the least adjustment, and its standard error."""
        best = minimize_scalar(self.imbalance, bounds=(-0.5, 1.5), options={"xatol": 1e-8})
        contrast, variance = self.streams["coarse"] - self.streams["fine"], self._closure(best.x)[1]
        information = np.sum(contrast**2 / variance) + 1e-300
        return float(best.x), float(np.sqrt(best.fun / (len(contrast) - 2) / information))

    def products(self, split: float) -> tuple[np.ndarray, np.ndarray]:
        """The coarse and fine streams that balance. One found by difference may be negative."""
        feed, coarse, fine = map(self.streams.get, STREAMS)
        if fine is None:
            return self.streams["coarse"], (feed - split * self.streams["coarse"]) / (1 - split)
        if coarse is None:
            return (feed - (1 - split) * fine) / split, fine
        if feed is None:
            return coarse, fine
        # These covariances keep each stream's sum at 1.
        of_feed, of_coarse, of_fine = (
            np.diag(v) - np.outer(v, v) / v.sum() for v in map(self.variance, STREAMS)
        )
        joint = of_feed + split**2 * of_coarse + (1 - split) ** 2 * of_fine
        pull = np.linalg.lstsq(joint, self._closure(split)[0], rcond=1e-12)[0]
        return coarse + split * of_coarse @ pull, fine + (1 - split) * of_fine @ pull

    def balanced(self, split: float) -> dict[str, np.ndarray]:
        """All three streams, adjusted so that every class balances and none is negative."""
        coarse, fine = (x.clip(0) / x.clip(0).sum() for x in self.products(split))
        return {"feed": split * coarse + (1 - split) * fine, "coarse": coarse, "fine": fine}
