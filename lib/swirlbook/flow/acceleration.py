"""Anderson mixing: the blend of recent iterates whose change would be least."""

from collections import deque

import numpy as np
from scipy.linalg import blas

from swirlbook.flow.state import State

_DEPTH = 12
_NEARLY_LINEAR = 0.4  # the residual below which blending starts
_PATIENCE = 20  # steps within which blending must halve the residual
_LOGARITHMIC = ("energy", "dissipation")  # blended as logarithms, so that they stay positive


class Anderson:
    """Extrapolates a fixed-point iteration from its last few steps.

    The weights sum to one, so a blend of fluxes that conserve mass conserves it too. Blending
    can cling to a state that is almost steady, as when a separation point is about to slip a
    cell. So when it stops paying it rests, for longer each time, and the plain iteration goes on.
    """

    def __init__(self, radius: np.ndarray, *, turbulent: bool) -> None:
        self.radius, self.logarithmic = radius, _LOGARITHMIC if turbulent else ()
        self.results: deque[np.ndarray] = deque(maxlen=_DEPTH)
        self.changes: deque[np.ndarray] = deque(maxlen=_DEPTH)
        self.target, self.waited, self.resting, self.next_rest = np.inf, 0, 0, _PATIENCE

    def blend(self, before: State, after: State, residual: float, speed: float) -> None:
        """Record the step from `before` to `after`, and move `after` to the best blend."""
        if not self._worthwhile(residual):
            self.results.clear()
            self.changes.clear()
            return
        if not self.changes:
            spans = max(np.ptp(after.temperature), 1.0), max(np.ptp(after.vapour), 1e-6)
            self.scales = (speed + 1e-30, 3 * spans[0], 3 * spans[1])
        parts = [
            (after.velocity - before.velocity).ravel() / self.scales[0],
            (after.spin - before.spin) * self.radius / self.scales[0],
            (after.temperature - before.temperature) / self.scales[1],
            (after.vapour - before.vapour) / self.scales[2],
        ]
        if self.logarithmic:
            parts.append(np.log(after.energy / before.energy) / 30)
        self.changes.append(np.concatenate(parts))
        fields = {n: np.log(v) if n in self.logarithmic else v for n, v in vars(after).items()}
        self.results.append(np.concatenate([values.ravel() for values in fields.values()]))
        if len(self.changes) < 3:
            return
        ends = np.cumsum([values.size for values in fields.values()])
        jumps = dict(zip(fields, np.split(self._jump(), ends[:-1]), strict=True))
        trust = 1 / max(1.0, *(np.abs(jumps[name]).max() for name in _LOGARITHMIC))
        for name, values in fields.items():
            moved = values + trust * jumps[name].reshape(values.shape)
            setattr(after, name, np.exp(moved) if name in self.logarithmic else moved)

    def _worthwhile(self, residual: float) -> bool:
        if self.resting or residual > _NEARLY_LINEAR:
            self.resting = max(self.resting - 1, 0)
            return False
        self.waited += 1
        if residual < self.target:
            self.target, self.waited = residual / 2, 0
        elif self.waited > _PATIENCE:
            self.target, self.resting, self.next_rest = np.inf, self.next_rest, 2 * self.next_rest
        return not self.resting

    def _jump(self) -> np.ndarray:
        changes = np.array(self.changes)
        for row in range(len(changes) - 1):
            np.subtract(changes[row + 1], changes[row], out=changes[row])
        differences = changes[:-1]
        gram = differences @ differences.T
        size = np.sqrt(np.diag(gram)) + 1e-150
        scaled = gram / np.outer(size, size) + 1e-8 * np.eye(size.size)
        weights = np.linalg.solve(scaled, differences @ self.changes[-1] / size) / size
        jump = np.zeros_like(self.results[0])
        for weight, result in zip(np.diff(weights, prepend=0, append=0), self.results, strict=True):
            blas.daxpy(result, jump, a=weight)  # in place: stacking the results would cost more
        return jump
