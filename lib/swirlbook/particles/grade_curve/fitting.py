"""Fitting grade curves to the analyses themselves, and drawing from what they leave in doubt."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from swirlbook.particles.grade_curve.balance import Analyses, passing
from swirlbook.particles.grade_curve.curves import SHAPES
from swirlbook.particles.size_distribution import Binned

_NODES = 12  # in each class
_PAN_DOUBT = 0.4  # of the logarithm of the power with which the pan's mass falls off; a judgement
_LEAST_NOISE = 0.001  # 0.03 points on a class of 10 %, as from rounding
_SHARPNESS = 0.05, 40.0
_MOST_BYPASS = 0.98


def class_nodes(edges: np.ndarray, feed: np.ndarray, pan_factor: float = 1.0) -> np.ndarray:
    """For each class a row of sizes (m) that stand for equal masses of the `feed` in it.

    In the pan the mass follows the power law of the two finest sieves, times `pan_factor`.
    """
    steps = (np.arange(_NODES) + 0.5) / _NODES
    whole = Binned(edges=edges, fractions=feed + 1e-12, basis="mass")
    sizes = np.geomspace(edges[1:-1], edges[2:], _NODES + 1, axis=1)
    finer = passing(whole, sizes)
    rows = [
        np.interp(y[0] + steps * (y[-1] - y[0]), y, x) for x, y in zip(sizes, finer, strict=True)
    ]
    power = np.log(finer[0, -1] / finer[0, 0]) / np.log(edges[2] / edges[1])
    return np.array([edges[1] * steps ** (1 / (pan_factor * np.clip(power, 0.3, 5))), *rows])


@dataclass(frozen=True)
class Fit:
    """A `curve` at its `best` ln d50c, ln(1 + sharpness) and, if it has one, bypass.

    `spread` turns standard deviates into errors of these, `degrees` is their degrees of freedom,
    `squares` the sum of the squared residuals, and `independent` the share of those that count.
    """

    curve: str
    best: np.ndarray
    spread: np.ndarray
    degrees: int
    squares: float
    independent: float

    def draw(self, count: int, random: np.random.Generator) -> np.ndarray:
        """Rows of plausible d50c (m), sharpness and bypass, by Student's distribution."""
        deviates = random.standard_normal((self.spread.shape[1], count))
        deviates[: len(self.best)] /= np.sqrt(random.chisquare(self.degrees, count) / self.degrees)
        return values(self.best[:, None] + self.spread @ deviates)


def values(parameters: np.ndarray) -> np.ndarray:
    """d50c (m), sharpness and bypass, from the parameters of a :class:`Fit`."""
    size, sharpness, bypass = *parameters[:2], parameters[2:].sum(axis=0)
    sharpness = np.expm1(np.clip(sharpness, *np.log1p(_SHARPNESS)))
    return np.array([np.exp(np.clip(size, -40, 10)), sharpness, np.clip(bypass, 0, _MOST_BYPASS)])


def fit_curves(analyses: Analyses, split: float, split_error: float) -> list[tuple[float, Fit]]:
    """Each shape with and without a bypass, after its weight by Schwarz's criterion; best first."""
    feed = analyses.balanced(split)["feed"]
    nodes, other_pan = (class_nodes(analyses.edges, feed, x) for x in (1, np.exp(-_PAN_DOUBT)))
    other_top = np.vstack(
        [nodes[:-1], nodes[-1] * (nodes[-1] / analyses.edges[-2])]
    )  # twice as wide
    measured = np.array(list(analyses.streams.values()))
    scale = np.sqrt([analyses.variance(name) for name in analyses.streams])
    other_split = split + 0.01 * split * (1 - split)
    imbalance, balanced_streams = analyses.imbalance(split), len(measured) - 2

    def residuals(x: np.ndarray, curve: str, split: float, nodes: np.ndarray) -> np.ndarray:
        """What is left of the analyses when each class's true mass takes its best value."""
        size, sharpness, bypass = np.exp(x[0]), np.expm1(x[1]), x[2:].sum()
        grade = bypass + (1 - bypass) * SHAPES[curve].share(nodes / size, sharpness).mean(axis=1)
        shares = {"feed": 1 + 0 * grade, "coarse": grade / split, "fine": (1 - grade) / (1 - split)}
        model, seen = (
            np.array([shares[name] for name in analyses.streams]) / scale,
            measured / scale,
        )
        return (seen - model * (model * seen).sum(axis=0) / (model**2).sum(axis=0)).ravel()

    def fitted(curve: str, free: int) -> Fit:
        logs = np.log(np.median(nodes, axis=1))
        low = np.array([logs[0] - 5, np.log1p(_SHARPNESS[0]), 0])[:free]
        high = np.array([logs[-1] + 5, np.log1p(_SHARPNESS[1]), _MOST_BYPASS])[:free]
        case, bypasses = (curve, split, nodes), split * np.array([0.1, 0.5, 0.8])
        starts = [
            np.array([log, 1.2, x])[:free]
            for log in np.linspace(logs[0], logs[-1], 12)
            for x in bypasses
        ]
        start = min(starts, key=lambda x: np.sum(residuals(x, *case) ** 2))
        found = least_squares(residuals, start.clip(low, high), bounds=(low, high), args=case)
        inverse = np.linalg.inv(found.jac.T @ found.jac + 1e-10 * np.eye(free))

        own_degrees = max(len(feed) - 1 - free, 1)
        degrees = own_degrees + balanced_streams * (len(feed) - 2)
        squares = 2 * found.cost + degrees * _LEAST_NOISE**2
        noise = max(squares / degrees, (squares - imbalance) / own_degrees)
        # Neighbouring classes that err alike, as an instrument's do, count as fewer.
        left = found.fun.reshape(measured.shape)
        alike = np.clip(np.sum(left[:, 1:] * left[:, :-1]) / squares, 0, 0.9)
        noise *= (1 + alike) / (1 - alike)

        def shift(*other: float | np.ndarray) -> np.ndarray:
            return inverse @ found.jac.T @ (residuals(found.x, curve, *other) - found.fun)  # type: ignore[arg-type]

        of_split = shift(other_split, nodes) * split_error / (other_split - split)
        of_ends = [shift(split, other) for other in (other_pan, other_top)]
        spread = np.column_stack([np.linalg.cholesky(noise * inverse), of_split, *of_ends])
        return Fit(curve, found.x, spread, degrees, squares, (1 - alike) / (1 + alike))

    with np.errstate(over="ignore", divide="ignore"):
        fits = [fitted(curve, free) for curve in SHAPES for free in (2, 3)]
    closest = min(fits, key=lambda fit: fit.squares)
    count = max(closest.degrees * closest.independent, 3)
    scores = np.array([count * np.log(x.squares) + len(x.best) * np.log(count) for x in fits])
    weights = np.exp((scores.min() - scores) / 2)
    return sorted(zip(weights / weights.sum(), fits, strict=True), key=lambda pair: -pair[0])
