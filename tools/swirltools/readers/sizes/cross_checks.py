"""What a file says beside its classes, such as its own median, and the checks against that."""

import contextlib
import re
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from swirlbook.errors import InputError
from swirlbook.particles.size_distribution import Binned
from swirltools.readers.sizes.classes import CUMULATIVE, Amounts, Reading
from swirltools.readers.sizes.headers import STATISTIC, Heading, unit_in
from swirltools.readers.sizes.instruments import Instrument
from swirltools.readers.tables.facts import key
from swirltools.readers.units.convert import conversion
from swirltools.readers.units.names import LENGTH, MASS
from swirltools.readers.units.numbers import parse_number

#: Statistics that differ by less than this share agree.
AGREEMENT = 0.01

ONLY_STATISTICS = "it holds statistics such as d50, but no size classes; export the distribution"

_WAIVE = "to read the classes all the same, give --no-cross-check"
_MEDIAN = re.compile(
    r"((number|volume|mass)?median(size|diameter)?|[dx][vx]?(50|05)|mmad|x.?q3500*|xq3500*)(um|mm|nm)?"
)
#: The label of the mass that went onto the sieves.
SAMPLE_MASS = re.compile(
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


def names_statistic(name: str, sample: str) -> bool:
    """Whether `name` is that of the scatter or a band of `sample`, as "SD-1" is not."""
    rest = Heading(0, STATISTIC.sub(" ", name))
    return rest.text != name and set(rest.label) <= set(Heading(0, sample).label)


def stated_size(reading: Reading, name: str, near: Binned) -> Stated | None:
    """The file's own statistic `name`. Without a unit it is in whichever brings it `near`."""
    for label, text in reading.series.facts:
        if statistic(label, reading.block.instrument) != name:
            continue
        try:
            value, rest = parse_number(text, "," if "," in text and "." not in text else ".")
            unit = rest.strip("()[] ") or unit_in(label, LENGTH)
            scales = [conversion(unit, "m")[0]] if unit else [reading.axis.scale, 1e-3, 1e-6, 1e-9]
        except InputError:
            continue  # such as the "-1.#IND" of an empty scan
        if value > 0 and "phi" not in label.lower():
            sizes = [value * one for one in scales if one > 0]
            figures = re.sub(r"\D", "", re.split("[eE( ]", text)[0]).lstrip("0")
            size = min(sizes, key=lambda size: abs(np.log(size / near.geometric_mean)))
            return Stated(size, 0.5 / int(figures or 1))
    return None


def disagree(reading: Reading, main: Amounts, cause: str) -> None:
    """Stop the sample, or only remark on it if the user has waived the checks."""
    if reading.block.declared.cross_check:
        raise reading.block.fault(main.cells, None, f"{cause}; {_WAIVE}")
    reading.remarks.append(cause)


def check_order(reading: Reading, main: Amounts) -> None:
    """Name a size that breaks the order. A curve that is sound when sorted vouches for it."""
    if (place := reading.axis.stray) is not None:
        cells, steps = reading.block.sizes[0], np.diff(main.values)
        cause = f"the size {cells.texts[place]} is out of order"
        is_sound = main.kind in CUMULATIVE and steps.min() * steps.max() >= 0
        if reading.block.declared.cross_check and not is_sound:
            raise reading.block.fault(cells, place, f"{cause}; correct it, or, {_WAIVE}")
        reading.remarks.append(f"{cause} at line {cells.lines[place]}, and is sorted in")


def check_median(reading: Reading, binned: Binned, main: Amounts) -> str:
    """Hold the result against the file's own median, and say so if they agree."""
    instrument, remarks = reading.block.instrument, reading.remarks
    if not (stated := stated_size(reading, "median", binned)):
        mean = stated_size(reading, "geometric mean", binned)
        if mean and not mean.agrees(binned.geometric_mean):
            remarks.append("the instrument's own geometric mean is more than 1 % off ours")
        return ""
    if stated.agrees(instrument.median(binned)):
        if instrument.median_rule:
            remarks.append(f"the instrument's own median {instrument.median_rule}")
        return "; the file's own median agrees" + " by its own rule" * bool(instrument.median_rule)
    both = f"{stated.size * 1e6:.4g} µm, and the classes give {binned.percentile(50) * 1e6:.4g} µm"
    if stated.may_be_median(binned):
        remarks.append(f"the file's median is {both}; another way to interpolate explains it")
    elif bases := [b for b in ("number", "volume") if stated.may_be_median(binned.to_basis(b))]:
        remarks.append(f"the file's median is {both}; it fits the classes by {bases[0]}")
    else:
        disagree(reading, main, f"the file's own median is {both}")
    return ""


def with_rest(reading: Reading, binned: Binned, total: float, unit: str) -> tuple[Binned, float]:
    """Sieve masses held against the mass that went in. Without a pan, the rest has passed."""
    masses, remarks = [], reading.remarks
    for label, text in (f for f in reading.series.facts if SAMPLE_MASS.fullmatch(key(f[0]))):
        with contextlib.suppress(InputError):
            value, rest = parse_number(text, "?")
            masses.append(value * conversion(rest or unit_in(label, MASS) or unit, unit)[0])
    if len(masses) != 1 or not (whole := masses[0]) or abs(total / whole - 1) < 0.02:
        return binned, total
    if binned.edges[0] == 0 or total > whole:
        remarks.append(f"the classes hold {total:g} {unit} of a sample of {whole:g} {unit}")
        return binned, total
    remarks[:] = [remark for remark in remarks if "no pan row" not in remark]
    remarks.append(f"there is no pan row, so the rest of the sample's {whole:g} {unit} is the pan")
    fractions = np.append(whole - total, total * binned.fractions)
    return replace(binned, edges=np.append(0, binned.edges), fractions=fractions), whole
