"""The statistics that a file states beside its classes, such as its own median."""

import contextlib
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from swirlbook.errors import InputError
from swirlbook.particles.size_distribution import Binned
from swirltools.readers.sizes.headers import unit_in
from swirltools.readers.sizes.instruments import Instrument
from swirltools.readers.tables.facts import key
from swirltools.readers.units.convert import conversion
from swirltools.readers.units.names import LENGTH, MASS
from swirltools.readers.units.numbers import parse_number

#: Statistics that differ by less than this share agree.
AGREEMENT = 0.01

ONLY_STATISTICS = "it holds statistics such as d50, but no size classes; export the distribution"

_MEDIAN = re.compile(
    r"((number|volume|mass)?median(size|diameter)?|[dx][vx]?(50|05)|mmad|x.?q3500*|xq3500*)(um|mm|nm)?"
)
_SAMPLE_MASS = re.compile(
    r"(initial|original|total|oven|dry|sample)+(mass|weight|wt)(of(dry)?(sample|soil))?k?g?"
)


class Stated(NamedTuple):
    """A size that the file states, m, and by what share its last digit may be rounded."""

    size: float
    rounding: float

    def agrees(self, ours: float) -> bool:
        """Whether our figure is the same."""
        return abs(ours / self.size - 1) <= AGREEMENT + self.rounding

    def may_be_median(self, classes: Binned) -> bool:
        """Whether rounding, an empty class or interpolating linearly in d can make it theirs."""
        edges = classes.edges
        row = int(np.clip(np.searchsorted(edges, self.size), 1, edges.size - 1))
        width = np.log(edges[row] / edges[row - 1]) if edges[row - 1] else 2.0
        slack = 1 + AGREEMENT + self.rounding + width**2 / 8
        below, above = np.asarray(classes.cumulative(self.size * np.array([1 / slack, slack])))
        return below <= 0.502 and above >= 0.498


@lru_cache(maxsize=4096)
def statistic(label: str, instrument: Instrument) -> str:
    """What `label` names: "median", "geometric mean" or neither."""
    if (name := key(label)) in ("geomean", "geometricmean"):
        return "geometric mean"
    impactor_cut = instrument.diameter_kind and name == "d50"  # of an aerosol sizer's inlet
    return "median" if _MEDIAN.fullmatch(name) and not impactor_cut else ""


def stated_size(
    facts: Sequence[tuple[str, str]], name: str, instrument: Instrument, scale: float, near: Binned
) -> Stated | None:
    """The statistic `name` among `facts`. Without a unit it is in whichever brings it `near`."""
    for label, text in facts:
        if statistic(label, instrument) != name:
            continue
        try:
            value, rest = parse_number(text, "," if "," in text and "." not in text else ".")
            unit = rest.strip("()[] ") or unit_in(label, LENGTH)
            scales = [conversion(unit, "m")[0]] if unit else [scale, 1e-3, 1e-6, 1e-9]
        except InputError:
            continue  # such as the "-1.#IND" of an empty scan
        if value > 0 and "phi" not in label.lower():
            sizes = [value * one for one in scales if one > 0]
            figures = re.sub(r"\D", "", re.split("[eE( ]", text)[0]).lstrip("0")
            size = min(sizes, key=lambda size: abs(np.log(size / near.geometric_mean)))
            return Stated(size, 0.5 / int(figures or 1))
    return None


def is_sample_mass(label: str) -> bool:
    """Whether `label` names the mass that went onto the sieves."""
    return bool(_SAMPLE_MASS.fullmatch(key(label)))


def weighed_in(facts: Sequence[tuple[str, str]], unit: str) -> float | None:
    """The sample's dry mass before sieving, in `unit`, if the file states it just once."""
    masses = []
    for label, text in facts:
        if is_sample_mass(label):
            with contextlib.suppress(InputError):
                value, rest = parse_number(text, "?")
                masses.append(value * conversion(rest or unit_in(label, MASS) or unit, unit)[0])
    return masses[0] if len(masses) == 1 else None
