"""What the size-distribution readers return, and the classes that midpoints stand for."""

from dataclasses import dataclass, replace

import numpy as np

from swirlbook.particles.size_distribution import Binned


@dataclass(frozen=True, kw_only=True)
class Sample:
    """One measured distribution: a scan of an instrument, or a column of a table.

    Attributes
    ----------
    distribution : None if the sample is empty or has a `problem`
    time : the date and time as the file writes them
    total, total_unit : the concentration or amount, where the file gives one
    problem : why the sample could not be read, with file and line
    reading : how the file was understood: its layout, basis, kind of diameter and edges
    flags : the faults that the instrument itself reports for this sample
    """

    name: str
    basis: str
    diameter_kind: str
    distribution: Binned | None = None
    time: str = ""
    total: float | None = None
    total_unit: str = ""
    problem: str = ""
    reading: str = ""
    flags: str = ""

    def to_basis(self, basis: str) -> "Sample":
        """The sample on another basis. Its total, which was on the old one, is dropped."""
        if basis == self.basis:
            return self
        converted = self.distribution and self.distribution.to_basis(basis)
        return replace(self, basis=basis, distribution=converted, total=None, total_unit="")


def edges_around(midpoints: np.ndarray) -> np.ndarray:
    """Class edges for two or more rising `midpoints`, halfway between them in ln d.

    Evenly spaced midpoints are given even classes, in ln d or else in d. That undoes the
    rounding of printed sizes, which would make some classes a fifth too wide.
    """
    logs, index = np.log(midpoints), np.arange(midpoints.size)
    places = np.arange(midpoints.size + 1) - 0.5
    line = np.polyfit(index, logs, 1)
    if np.abs(np.polyval(line, index) - logs).max() < min(0.006, line[0] / 3):
        return np.exp(np.polyval(line, places))
    steps = np.diff(midpoints)
    if np.allclose(steps, steps[0], rtol=1e-6, atol=0) and midpoints[0] > 0.499 * steps[0]:
        edges = midpoints[0] + steps[0] * places
        return np.where(edges < 0.002 * steps[0], 0, edges)
    inner = (logs[1:] + logs[:-1]) / 2
    return np.exp([2 * logs[0] - inner[0], *inner, 2 * logs[-1] - inner[-1]])
