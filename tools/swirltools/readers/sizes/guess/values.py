"""What the numbers of a column show, whatever its header says. NaN stands for a blank."""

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


def counts_rows(values: np.ndarray) -> bool:
    """Whether a column merely numbers the rows."""
    own = known(values)
    return own.size > 2 and set(np.diff(own)) in ({1}, {-1}) and own.min() in (0, 1)


def sign(gaps: np.ndarray) -> int:
    """1 if no gap is negative, -1 if none is positive, and 0 if both or neither are."""
    return int((known(gaps) > -1e-9).all()) - int((known(gaps) < 1e-9).all())


def trend(values: np.ndarray) -> int:
    """1 if the values only rise, -1 if they only fall, and else 0."""
    return sign(np.diff(known(values)))


def restarts(sizes: np.ndarray) -> int:
    """How often a run of sizes leaps back by more than half of its span."""
    steps = np.diff(own := known(sizes))
    return int((steps * np.sign(np.sign(steps).sum()) < -np.ptp(own) / 2).sum()) if own.size else 0


def whole(values: np.ndarray) -> int:
    """100 or 1 if the values add up to that, and else 0."""
    return next((one for one in (100, 1) if abs(np.nansum(values) / one - 1) <= 0.02), 0)


def is_curve(values: np.ndarray) -> bool:
    """Whether the values can be a cumulative curve, and are not shares of the whole."""
    return bool(trend(values)) and not np.nanmax(values) < 0.98 * whole(values)


def is_flat(values: np.ndarray) -> bool:
    """Whether the values are as alike as the weights of sieves or filters, but for one in five."""
    rising, spare = np.sort(known(values)), known(values).size // 5
    return all(rising > 0) and any(rising[: spare + 1] > 0.4 * rising[-spare - 1 :])


def _gap(first: np.ndarray, second: np.ndarray) -> float:
    """How far the running sums of two columns differ, each as a share of its own total."""
    sums = [np.nancumsum(values) for values in (first, second)]
    is_fit = all(len(set(own) - {0}) > 1 and own[-1] > 0 for own in sums)
    return np.abs(sums[0] / sums[0][-1] - sums[1] / sums[1][-1]).max() if is_fit else 1


def agree(first: np.ndarray, second: np.ndarray) -> bool:
    """Whether two columns are one distribution, as amounts or as running sums in either sense."""
    each, curve = sorted((first, second), key=is_curve)
    steps = np.abs(np.diff(curve))
    forms = (np.abs(np.diff(each)),) if is_curve(each) else (each[1:], each[:-1])
    summed = is_curve(curve) and min(_gap(steps, form) for form in forms) < 0.012
    return summed or (not is_curve(each) and _gap(first, second) < 0.012)


def edge_but_for_the_ends(shares: np.ndarray, finer: np.ndarray) -> str:
    """The edge at which a cumulative column fits the shares, if it also counts what they omit."""
    steps = np.diff(finer)[1:]
    for edge, inner in ("lower", shares[1:-1]), ("upper", shares[2:]):
        is_less = np.count_nonzero(inner) > 2 and 0 < steps.sum() < inner.sum() / shares.sum()
        if is_less and _gap(steps, inner) * steps.sum() < 0.006:
            return edge
    return ""


def same_form(values: np.ndarray, sample: np.ndarray, spread: float) -> bool:
    """Whether `values` could be another sample beside `sample`, with a sum within `spread`."""
    own, theirs = known(values), known(sample)
    if not theirs.size or own.size < min(3, theirs.size) or own.min() < 0:
        return False
    if is_curve(theirs) and trend(own) == trend(theirs):
        return 0.3 * theirs.max() < own.max() <= max(theirs.max(), 100.1)
    is_near = 1 / spread < own.sum() / (theirs.sum() or 1) < spread
    return bool(whole(own) and whole(theirs)) or (is_near and not is_curve(theirs))


def unlike(values: np.ndarray, sample: np.ndarray, has_other_unit: bool = False) -> bool:
    """Whether `values` cannot be a second sample like `sample`. Masses may have any sum."""
    is_apart = has_other_unit or sign(values - sample) or np.nansum(values) < np.nansum(sample) / 2
    is_bound = is_apart or is_curve(sample) or whole(sample)
    return bool(is_bound) and not same_form(values, sample, 1.05)


def encloses(values: np.ndarray, sample: np.ndarray, others: list[np.ndarray]) -> bool:
    """Whether `values` keep to one side of `sample`, and one of the `others` to the other."""
    pairs = (np.append(values - sample, sample - one) for one in others if one is not sample)
    return any(sign(gaps) or not known(gaps).any() for gaps in pairs)


def follows(values: np.ndarray, sizes: np.ndarray) -> bool:
    """Whether `values` restate `sizes`: in another unit or phi, or as edges, middles or widths."""
    with np.errstate(all="ignore"):
        forms = [sizes, np.log(sizes), np.log(sizes / 1e3)]
        for other in np.append(np.nan, sizes[:-1]), np.append(sizes[1:], np.nan):
            forms += [other, sizes + other, np.sqrt(sizes * other), sizes - other]
        ratios = [ratio[np.isfinite(ratio)] for ratio in (values / form for form in forms)]
    return any(own.size > 2 and np.ptp(own) < 0.04 * np.abs(own).min() for own in ratios)
