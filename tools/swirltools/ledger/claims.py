"""One row of the ledger, and the rules that give it a verdict."""

import math
import re
from dataclasses import dataclass, fields
from decimal import Decimal

from swirlbook.errors import InputError

ORIGINS = ("transcribed", "recomputed", "simulated", "substitute", "drawn")
VERDICTS = ("reproduced", "differs", "paper_inconsistent", "not_checkable", "no_claim")
CHECKS = ("arithmetic", "model", "simulation", "statement")
#: The verdicts that go against a paper, and so need a cause.
MISSES = ("differs", "paper_inconsistent")


@dataclass(frozen=True, kw_only=True)
class Claim:
    """A published statement or number beside ours."""

    study: str
    item: str
    quantity: str
    published: str = ""
    computed: str = ""
    unit: str = ""
    tolerance: str = ""
    origin: str
    verdict: str
    reason: str
    output: str
    check: str = ""
    cause: str = ""

    def __post_init__(self) -> None:
        if self.origin not in ORIGINS:
            raise InputError(f"unknown origin {self.origin!r}; choose from {', '.join(ORIGINS)}")
        if self.origin in ("transcribed", "drawn") and self.verdict in ("reproduced", "differs"):
            raise InputError(f"{self.quantity}: what is {self.origin} cannot test a claim")
        if self.check and self.check not in CHECKS:
            raise InputError(f"unknown check {self.check!r}; choose from {', '.join(CHECKS)}")
        if not self.reason.strip():
            raise InputError(f"{self.quantity}: every claim needs a reason")


COLUMNS = tuple(field.name for field in fields(Claim))


@dataclass(frozen=True)
class Rule:
    """The tolerance for one kind of claim: half a printed digit plus a share of the value."""

    share: float
    verdict_on_miss: str
    check: str = "model"


RULES = {
    "arithmetic": Rule(0.0, "paper_inconsistent", "arithmetic"),
    "rounded": Rule(0.02, "paper_inconsistent", "arithmetic"),
    "chart": Rule(0.10, "paper_inconsistent", "arithmetic"),
    "model": Rule(0.05, "differs"),
    "simulation": Rule(0.10, "differs", "simulation"),
    "substitute": Rule(0.20, "differs"),
}

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"


@dataclass(frozen=True)
class Comparison:
    """The outcome of holding a computed number against a printed one."""

    verdict: str
    tolerance: float
    #: The printed digits are the computed ones cut off, where rounding would give others.
    cut_not_rounded: bool = False


def compare(
    published: str,
    computed: float,
    kind: str,
    *,
    rounded_to: float | None = None,
    interval: tuple[float, float] | None = None,
) -> Comparison:
    """Judge `computed` against a printed number ("2.9"), bound ("< 3") or range ("6 to 17").

    A bound has no tolerance. A range has that of a number at each end. Digits that were cut off
    count as rounded.

    Parameters
    ----------
    published, computed
        The paper's value as printed, and ours in the same unit.
    kind
        A key of `RULES`.
    rounded_to
        The step of a round figure, where it is coarser than the last digit: 5 for "some 25 %".
    interval
        The lowest and highest that our value may be, for instance over the precision of a chart
        reading that it rests on. The tolerance grows by the part that lies towards `published`.

    Examples
    --------
    >>> compare("2.9", 3.05, "model").verdict
    'reproduced'
    >>> compare("2.9", 3.05, "arithmetic").verdict
    'paper_inconsistent'
    >>> compare("41.66", 41.667, "arithmetic").verdict
    'reproduced'
    """
    if kind not in RULES:
        raise InputError(f"unknown kind of claim {kind!r}; choose from {', '.join(RULES)}")
    if not isinstance(published, str):
        raise InputError(f"give the published value {published!r} as printed, in a string")
    rule = RULES[kind]
    ends = [computed, *(() if interval is None else map(float, interval))]
    below, above = computed - min(ends), max(ends) - computed
    cut = False
    if bound := re.fullmatch(rf"([<>])\s*({_NUMBER})", published):
        excess = (computed - float(bound[2])) * (1 if bound[1] == "<" else -1)
        tolerance = below if bound[1] == "<" else above
        holds = excess < tolerance
    elif span := re.fullmatch(rf"({_NUMBER})(?: to ({_NUMBER}))?", published):
        low, high = span[1], span[2] or span[1]
        nearest, reach = (low, above) if computed < float(low) else (high, below)
        tolerance = (rounded_to or _last_digit(nearest)) / 2 + rule.share * abs(float(nearest))
        tolerance += reach
        # The slack only absorbs binary rounding when a value sits exactly on the limit.
        holds = max(float(low) - computed, computed - float(high)) <= tolerance * (1 + 1e-9)
        if cut := not holds and _is_cut_off(nearest, computed):
            holds, tolerance = True, _last_digit(nearest)
    else:
        raise InputError(f"cannot read the published value {published!r}")
    passed = holds and math.isfinite(computed)
    return Comparison("reproduced" if passed else rule.verdict_on_miss, tolerance, cut)


def format_beside(computed: float, published: str) -> str:
    """`computed` with enough digits to show how it compares with `published`."""
    printed = [len(Decimal(number).as_tuple().digits) for number in re.findall(_NUMBER, published)]
    digits = max([4, *(count + 1 for count in printed)])
    return f"{float(f'{computed:.{digits}g}'):.10g}"


def _last_digit(printed: str) -> float:
    return 10.0 ** int(Decimal(printed).as_tuple().exponent)


def _is_cut_off(printed: str, computed: float) -> bool:
    # One digit alone is too coarse to tell a cut from a plain mismatch.
    several = len(Decimal(printed).as_tuple().digits) > 1
    dropped = (computed - float(printed)) * math.copysign(1, float(printed))
    return several and 0 < dropped < _last_digit(printed) * (1 - 1e-9)


def infer_check(row: dict[str, str]) -> str:
    """The `check` of a row that states none, as those of version 1 manifests do not."""
    if row["verdict"] == "no_claim":
        return ""
    if row["verdict"] == "not_checkable":
        ours = "simulation" if row["origin"] == "simulated" else "model"
        return ours if row["computed"] else "statement"
    if not row["tolerance"]:
        return "statement"
    if row["origin"] == "simulated":
        return "simulation"
    # Only the tolerance shows which rule was applied. A bound has none.
    close = any(
        float(row["tolerance"]) - _last_digit(number) / 2 < 0.03 * abs(float(number))
        for number in re.findall(_NUMBER, row["published"])[-1:]
        if float(row["tolerance"])
    )
    return "arithmetic" if close or row["verdict"] == "paper_inconsistent" else "model"
