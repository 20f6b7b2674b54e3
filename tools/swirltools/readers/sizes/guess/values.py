"""What the numbers of a column show, whatever its header says. NaN stands for a blank."""

import itertools
import re

import numpy as np

from swirltools.readers.units.numbers import rough_number

_AMOUNT = re.compile(r"[+-]?[.,]?\d[\d.,' ]*([eE][+-]?\d+)?(%|[mµk]?g)?")


def numbers(texts: list[str]) -> np.ndarray:
    """The cells that are plain numbers, well enough to see their trend."""
    return np.array([rough_number(t) if _AMOUNT.fullmatch(t) else None for t in texts], dtype=float)


def known(values: np.ndarray) -> np.ndarray:
    """`values` without the blanks."""
    return values[~np.isnan(values)]


def counts_rows(texts: list[str]) -> bool:
    """Whether a column merely numbers the rows."""
    counts = [int(text) for text in texts if text.isdecimal()]
    steps = {b - a for a, b in itertools.pairwise(counts)}
    return len(counts) >= max(len(texts) - 2, 3) and steps in ({1}, {-1}) and min(counts) <= 1


def trend(values: np.ndarray) -> int:
    """1 if the values never fall, -1 if they never rise, and 0 if they do both or neither."""
    steps = np.diff(known(values)).round(9)
    return int((steps >= 0).all()) - int((steps <= 0).all())


def whole(values: np.ndarray) -> int:
    """100 or 1 if the values add up to that, and else 0."""
    return next((one for one in (100, 1) if abs(np.nansum(values) / one - 1) <= 0.02), 0)


def is_curve(values: np.ndarray) -> bool:
    """Whether the values can be a cumulative curve, and cannot be shares of the whole."""
    return bool(trend(values)) and not (whole(values) and np.nanmax(values) < 0.98 * whole(values))


def is_flat(values: np.ndarray) -> bool:
    """Whether the values are as alike as the weights of sieves or filters, but for one in five."""
    rising = np.sort(known(values))
    spare = rising.size // 5
    pairs = zip(rising[: spare + 1], rising[-spare - 1 :], strict=True)
    return rising.size > 0 and rising[0] > 0 and any(low > 0.4 * high for low, high in pairs)


def _in_proportion(first: np.ndarray, second: np.ndarray) -> bool:
    first, second = np.nan_to_num(first), np.nan_to_num(second)
    if min(np.count_nonzero(first), np.count_nonzero(second)) < 2:
        return False
    gaps = np.cumsum(first / (first.sum() or 1) - second / (second.sum() or 1))
    return bool(np.abs(gaps).max() < 0.012)


def agree(first: np.ndarray, second: np.ndarray) -> bool:
    """Whether two columns are one distribution, as amounts or as running sums in either sense."""
    pair = first, second
    if all(map(is_curve, pair)):
        return _in_proportion(*(np.abs(np.diff(values)) for values in pair))
    each, curve = sorted(pair, key=is_curve)
    steps = np.abs(np.diff(curve))
    summed = is_curve(curve) and any(_in_proportion(steps, own) for own in (each[1:], each[:-1]))
    return summed or _in_proportion(first, second)


def same_form(values: np.ndarray, sample: np.ndarray, *, spread: float) -> bool:
    """Whether `values` could be another sample beside `sample`, whose sum is within `spread`."""
    if is_curve(sample):
        ratio = np.nanmax(values) / (np.nanmax(sample) or 1)
        return trend(values) == trend(sample) and 0.3 < ratio < max(
            1.001, 100.1 / np.nanmax(sample)
        )
    if whole(sample) and whole(values):
        return True
    ratio = np.nansum(values) / (np.nansum(sample) or 1)
    return np.nanmin(values) >= 0 and not is_curve(values) and 1 / spread < ratio < spread


def follows(values: np.ndarray, sizes: np.ndarray) -> bool:
    """Whether `values` restate `sizes`: in another unit, as other edges, midpoints or widths."""
    before, after = np.append(np.nan, sizes[:-1]), np.append(sizes[1:], np.nan)
    with np.errstate(all="ignore"):
        forms = [sizes, np.log(sizes * 1e3), np.log(sizes), np.log(sizes / 1e3)]
        for other in (before, after):
            forms += [other, sizes + other, np.sqrt(sizes * other), sizes - other]
            forms += [np.log(sizes / other), np.log(sizes * other)]
        ratios = [ratio[np.isfinite(ratio)] for ratio in (values / form for form in forms)]
    return any(r.size > 2 and np.ptp(r) < 0.04 * np.abs(r).min() for r in ratios)
