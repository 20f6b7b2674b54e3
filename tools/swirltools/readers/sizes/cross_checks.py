"""What a file says twice: shares and their running sum, its sizes' order, and its own median."""

from dataclasses import replace

import numpy as np

from swirlbook.particles.size_distribution import Binned
from swirltools.readers.sizes import statistics
from swirltools.readers.sizes.forms import CUMULATIVE, Amounts, Reading

_WAIVE = "to read the classes all the same, give --no-cross-check"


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


def stated_size(reading: Reading, name: str, binned: Binned) -> statistics.Stated | None:
    """The file's own statistic `name` for this sample, if it gives one."""
    facts, instrument, scale = reading.series.facts, reading.block.instrument, reading.axis.scale
    return statistics.stated_size(facts, name, instrument, scale, binned) if facts else None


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
    whole, remarks = statistics.weighed_in(reading.series.facts, unit), reading.remarks
    if not whole or abs(total / whole - 1) < 0.02:
        return binned, total
    if binned.edges[0] == 0 or total > whole:
        remarks.append(f"the classes hold {total:g} {unit} of a sample of {whole:g} {unit}")
        return binned, total
    remarks[:] = [remark for remark in remarks if "no pan row" not in remark]
    remarks.append(f"there is no pan row, so the rest of the sample's {whole:g} {unit} is the pan")
    fractions = np.append(whole - total, total * binned.fractions)
    return replace(binned, edges=np.append(0, binned.edges), fractions=fractions), whole
