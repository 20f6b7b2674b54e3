"""One row of the ledger, and the rules that give it a verdict."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, fields
from decimal import Decimal

from swirlbook.errors import InputError
from swirlbook.validation import require_choice

ORIGINS = ("transcribed", "recomputed", "simulated", "substitute", "drawn")
CHECKS = ("arithmetic", "model", "simulation", "statement")
#: The verdicts that go against a paper, and so need a cause.
MISSES = ("differs", "paper_inconsistent")
#: The verdicts of rows that could have gone the other way.
TESTED = ("reproduced", "consistent", *MISSES)
VERDICTS = (*TESTED, "not_checkable", "no_claim")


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
    low: str = ""
    high: str = ""

    def __post_init__(self) -> None:
        require_choice("origin", self.origin, ORIGINS)
        needs_our_value = self.verdict in ("reproduced", "consistent", "differs")
        if self.origin in ("transcribed", "drawn") and needs_our_value:
            raise InputError(f"{self.quantity}: what is {self.origin} cannot test a claim")
        if self.check:
            require_choice("check", self.check, CHECKS)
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

Span = tuple[float, float]
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"


@dataclass(frozen=True)
class Comparison:
    """The outcome of holding a computed number against a printed one."""

    verdict: str
    tolerance: float
    #: The printed digits are the computed ones cut off, where rounding would give others.
    cut_not_rounded: bool = False


def judge(claimed: Span, span: Span, tolerance: float, gap: Span | None = None) -> str:
    """The one rule behind every verdict.

    Parameters
    ----------
    claimed
        The lowest and highest value that the paper's words allow; the same twice for a number.
    span
        The lowest and highest that our value may be, in the same unit.
    tolerance
        The accepted difference, in that unit.
    gap
        A part of the span that none of our cases gives, as between two models.

    Returns
    -------
    str
        "differs" if the span misses the claim by more than the tolerance. Otherwise "reproduced"
        if the span is no wider than plus or minus the tolerance, or lies wholly within the claim,
        and "consistent" if it is too wide to tell.

    Examples
    --------
    >>> [judge((10, 10), span, 1) for span in [(9, 10.5), (5, 20), (12, 20)]]
    ['reproduced', 'consistent', 'differs']
    >>> judge((10, 10), (5, 20), 1, gap=(6, 15))
    'differs'
    """
    # The slack only absorbs binary rounding when a value sits exactly on the limit.
    reach = tolerance * (1 + 1e-9)
    least, most, (low, high) = claimed[0] - reach, claimed[1] + reach, span
    if not (low <= most and high >= least) or (gap and gap[0] < least and most < gap[1]):
        return "differs"
    decided = high - low <= 2 * reach or least <= low <= high <= most
    return "reproduced" if decided else "consistent"


def span_of(*values: float | None) -> Span:
    """The lowest and highest of `values`, leaving out None and NaN."""
    known = [float(value) for value in values if value is not None and not math.isnan(value)]
    return min(known, default=math.nan), max(known, default=math.nan)


def read_claim(published: str) -> Span:
    """The lowest and highest value that a number, a bound or a range allows.

    >>> read_claim("6 to 17")
    (6.0, 17.0)
    """
    if not isinstance(published, str):
        raise InputError(f"give the published value {published!r} as printed, in a string")
    if bound := re.fullmatch(rf"([<>])\s*({_NUMBER})", published):
        far = math.inf if bound[1] == ">" else -math.inf
        return span_of(math.nextafter(float(bound[2]), far), far)
    if ends := re.fullmatch(rf"({_NUMBER})(?: to ({_NUMBER}))?", published):
        return span_of(float(ends[1]), float(ends[2] or ends[1]))
    raise InputError(f"cannot read the published value {published!r}")


def compare(
    published: str,
    computed: float,
    kind: str,
    *,
    rounded_to: float | None = None,
    interval: Iterable[float] | None = None,
    gap: Span | None = None,
) -> Comparison:
    """Judge `computed` against a printed number ("2.9"), bound ("< 3") or range ("6 to 17").

    A bound has no tolerance. A range has that of a number at each end. Digits that were cut off
    count as rounded.

    Parameters
    ----------
    published
        The paper's value as printed.
    computed
        Our best value, in the same unit. One that is not finite is a miss.
    kind
        A key of `RULES`.
    rounded_to
        The step of a round figure, where it is coarser than the last digit: 5 for "some 25 %".
    interval
        Other values that ours may take, in the same unit. With `computed` they make the span.
    gap
        That of `judge`.

    Examples
    --------
    >>> compare("2.9", 3.05, "model").verdict
    'reproduced'
    >>> compare("2.9", 3.05, "arithmetic").verdict
    'paper_inconsistent'
    >>> compare("41.66", 41.667, "arithmetic").verdict
    'reproduced'
    """
    require_choice("kind of claim", kind, RULES)
    rule, claimed = RULES[kind], read_claim(published)
    span = span_of(computed, *(() if interval is None else interval))
    nearest = min(re.findall(_NUMBER, published), key=lambda end: abs(float(end) - computed))
    tolerance, cut = 0.0, False
    if published[0] not in "<>":
        tolerance = (rounded_to or _last_digit(nearest)) / 2 + rule.share * abs(float(nearest))
        closest = min(max(float(nearest), span[0]), span[1])
        beyond = max(claimed[0] - closest, closest - claimed[1]) > tolerance * (1 + 1e-9)
        if cut := beyond and _is_cut_off(nearest, closest):
            tolerance = _last_digit(nearest)
    verdict = judge(claimed, span, tolerance, gap) if math.isfinite(computed) else "differs"
    return Comparison(rule.verdict_on_miss if verdict == "differs" else verdict, tolerance, cut)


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
