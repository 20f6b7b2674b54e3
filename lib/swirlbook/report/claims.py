"""One row of the ledger, and the rules that give it a verdict."""

import math
import re
from dataclasses import dataclass, fields
from decimal import Decimal

from swirlbook.errors import InputError

ORIGINS = ("transcribed", "recomputed", "simulated", "substitute", "drawn")
VERDICTS = ("reproduced", "differs", "paper_inconsistent", "not_checkable", "no_claim")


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

    def __post_init__(self) -> None:
        if self.origin not in ORIGINS:
            raise InputError(f"unknown origin {self.origin!r}; choose from {', '.join(ORIGINS)}")
        if self.origin in ("transcribed", "drawn") and self.verdict in ("reproduced", "differs"):
            raise InputError(f"{self.quantity}: what is {self.origin} cannot test a claim")
        if not self.reason.strip():
            raise InputError(f"{self.quantity}: every claim needs a reason")


COLUMNS = tuple(field.name for field in fields(Claim))


@dataclass(frozen=True)
class Rule:
    """The tolerance for one kind of claim: half a printed digit plus a share of the value."""

    share: float
    verdict_on_miss: str


RULES = {
    "arithmetic": Rule(0.0, "paper_inconsistent"),
    "rounded": Rule(0.02, "paper_inconsistent"),
    "model": Rule(0.05, "differs"),
    "simulation": Rule(0.10, "differs"),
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


def compare(published: str, computed: float, kind: str) -> Comparison:
    """Judge `computed` against a printed number ("2.9"), bound ("< 3") or range ("6 to 17").

    A bound has no tolerance. A range has that of a number at each end.

    >>> compare("2.9", 3.0, "model").verdict
    'reproduced'
    >>> compare("2.9", 3.0, "arithmetic").verdict
    'paper_inconsistent'
    """
    if kind not in RULES:
        raise InputError(f"unknown kind of claim {kind!r}; choose from {', '.join(RULES)}")
    if not isinstance(published, str):
        raise InputError(f"give the published value {published!r} as printed, in a string")
    rule = RULES[kind]
    cut = False
    if bound := re.fullmatch(rf"([<>])\s*({_NUMBER})", published):
        tolerance = 0.0
        holds = computed < float(bound[2]) if bound[1] == "<" else computed > float(bound[2])
    elif span := re.fullmatch(rf"({_NUMBER}) to ({_NUMBER})", published):
        low, high = span.groups()
        tolerance = _tolerance(low if computed < float(low) else high, rule)
        holds = float(low) - tolerance <= computed <= float(high) + tolerance
    elif re.fullmatch(_NUMBER, published):
        tolerance = _tolerance(published, rule)
        # The slack only absorbs binary rounding when a value sits exactly on the limit.
        holds = abs(computed - float(published)) <= tolerance * (1 + 1e-9)
        # One digit alone is too coarse to tell a cut from a plain mismatch.
        several = len(Decimal(published).as_tuple().digits) > 1
        cut = several and not holds and 0 < computed - float(published) < _last_digit(published)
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


def _tolerance(printed: str, rule: Rule) -> float:
    return _last_digit(printed) / 2 + rule.share * abs(float(printed))
