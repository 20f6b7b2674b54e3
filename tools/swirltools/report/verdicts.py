"""The half of a `Report` that judges a paper's claims, and keeps a ledger row for each."""

import tomllib
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from swirlbook.errors import InputError
from swirltools import paths
from swirltools.ledger.claims import (
    MISSES,
    RULES,
    Claim,
    Span,
    compare,
    format_beside,
    infer_check,
    judge,
    read_claim,
    span_of,
)

_WORDS = ("reason", "on_miss", "missing")
_JUDGING = ("kind", "holds", "condition", "self_check", "on_miss", "cause", "rounded_to")
_SPAN = ("low", "high", "interval", "gap")


class Verdicts:
    """The claims of one notebook, each tied to one of its figures or tables."""

    study: str
    _under_runner: bool
    _outputs: dict[str, dict[str, Any]]
    _claims: dict[tuple[str, str], dict[str, str]]

    def check(
        self,
        item: str,
        quantity: str,
        *,
        published: str,
        computed: float,
        kind: str,
        reason: str,
        unit: str = "",
        origin: str = "recomputed",
        on_miss: str = "",
        output: str | None = None,
        cause: str = "",
        check: str = "",
        rounded_to: float | None = None,
        low: float | None = None,
        high: float | None = None,
        interval: Iterable[float] | None = None,
        gap: Span | None = None,
    ) -> None:
        """Hold a computed number against a printed one, by the rule for its `kind`.

        `reason` says what was done; `on_miss` is added to it if the numbers disagree, and
        `cause` then names the root cause. `check` follows from `kind` unless it is given.
        `rounded_to` is that of `swirltools.ledger.claims.compare`. Our span reaches over
        `computed`, `low`, `high` and all values in `interval`, which are in the claim's `unit`.
        A `gap` is a part of that span which no case gives.
        """
        others = [low, high, *(() if interval is None else interval)]
        span = span_of(computed, *others)
        result = compare(
            published, float(computed), kind, rounded_to=rounded_to, interval=span, gap=gap
        )
        if gap and gap[0] < read_claim(published)[0] < gap[1]:
            reason += f" None of our cases lies between {gap[0]:.3g} and {gap[1]:.3g}."
            if result.verdict in MISSES:  # Two columns can show only one side of the gap.
                span = (span[0], gap[0]) if computed <= gap[0] else (gap[1], span[1])
        if result.cut_not_rounded:
            reason += " The printed digits are cut off, which counts as rounding."
        elif result.verdict in MISSES:
            reason = f"{reason} {on_miss}".strip()
        self._add(
            item,
            quantity,
            output,
            published=published,
            computed=format_beside(float(computed), published),
            unit=unit,
            tolerance=f"{result.tolerance:.6g}",
            origin=origin,
            verdict=result.verdict,
            reason=reason,
            check=check or ("simulation" if origin == "simulated" else RULES[kind].check),
            cause=cause,
            **_span_columns(span, published) if span[0] < span[1] else {},
        )

    def statement(
        self,
        item: str,
        quantity: str,
        *,
        published: str,
        computed: str,
        reason: str,
        holds: Any = None,
        condition: str = "",
        low: float | None = None,
        high: float | None = None,
        unit: str = "",
        origin: str = "recomputed",
        self_check: bool = False,
        output: str | None = None,
        on_miss: str = "",
        cause: str = "",
        check: str = "statement",
    ) -> None:
        """Record a claim in words, with the outcome of the test that `reason` describes.

        Give either `holds` or `condition`. `holds` is the outcome, or one outcome for each
        plausible case. `condition` is a bound ("< 0") or range ("0.9 to 1.1") that the claim puts
        on a number whose span is `low` to `high`, in `unit`. A claim that is true of only some
        cases, or of part of the span, is consistent.

        With `self_check` the test uses the paper alone, so a failure is its own inconsistency.
        """
        span = span_of(low, high)
        if condition and holds is None and low is not None and high is not None:
            verdict = judge(read_claim(condition), span, 0)
        elif not condition and holds is not None and np.size(holds):
            verdict = judge((1, 1), span_of(*np.asarray(holds, bool).ravel()), 0)
        else:
            raise InputError(f"{quantity}: give either holds, or condition with low and high")
        miss = "paper_inconsistent" if self_check else "differs"
        self._add(
            item,
            quantity,
            output,
            published=published,
            computed=computed,
            origin=origin,
            unit=unit,
            verdict=miss if verdict == "differs" else verdict,
            reason=f"{reason} {on_miss}".strip() if verdict == "differs" else reason,
            check=check,
            cause=cause,
            **_span_columns(span, condition) if span[0] <= span[1] else {},
        )

    def not_checkable(
        self,
        item: str,
        quantity: str,
        *,
        missing: str,
        origin: str,
        published: str = "",
        computed: float | str | None = None,
        unit: str = "",
        output: str | None = None,
        reason: str = "",
        check: str = "",
    ) -> None:
        """Record a claim with nothing to compare, naming what is `missing`.

        Where the paper has a value and we have one too, use `check` or `statement` with a span.
        """
        if computed is not None and not isinstance(computed, str):
            computed = format_beside(float(computed), "")
        self._add(
            item,
            quantity,
            output,
            published=published,
            computed=computed or "",
            unit=unit,
            origin=origin,
            verdict="not_checkable",
            reason=f"Missing: {missing.rstrip('.')}. {reason}".strip(),
            check=check,
        )

    def no_claim(
        self, item: str, quantity: str, *, origin: str, reason: str = "", output: str | None = None
    ) -> None:
        """Record a drawing or an input table, which states no result."""
        usual = "A drawing made by code." if origin == "drawn" else "Inputs, not results."
        self._add(item, quantity, output, origin=origin, verdict="no_claim", reason=reason or usual)

    def claims(self, rows: pd.DataFrame | Iterable[Mapping[str, Any]], **shared: Any) -> None:
        """Record a table of claims. Its columns are the arguments of the methods above.

        A row with `missing` is not checkable, one with `holds` or `condition` is a statement, one
        with `kind` is a number, and any other is no claim. `shared` fills what a row leaves empty.
        """
        for given in rows.to_dict("records") if isinstance(rows, pd.DataFrame) else rows:
            # An empty cell is NaN, but a computed NaN is a result.
            row = shared | {
                name: value
                for name, value in given.items()
                if name == "computed" or not (pd.api.types.is_scalar(value) and pd.isna(value))
            }
            if row.get("missing"):
                self.not_checkable(**{"origin": "recomputed"} | _without(row, _JUDGING + _SPAN))
            elif "holds" in row or "condition" in row:
                # A shared unit is that of the numbers, and a statement has none but its span.
                unused = ("missing", "kind") if "low" in row else ("missing", "kind", "unit")
                self.statement(**_without(row, unused))
            elif "kind" in row:
                self.check(**_without(row, ("missing", "self_check")))
            else:
                self.no_claim(**_without(row, ("computed",)))

    def claims_from(self, name: str, /, **results: Any) -> None:
        """Record the claims that the TOML file `name` under ``data/`` states, one table each.

        Each keyword names a table, and gives its computed number or a mapping of further
        arguments. Its ``values``, if any, fill the ``{fields}`` of the claim's words.
        A table whose origin is drawn or transcribed needs no result.
        """
        stated = tomllib.loads(paths.data_path(name).read_text(encoding="utf-8"))
        if unknown := sorted(results.keys() - stated.keys()):
            raise InputError(f"{name} states no claim {', '.join(unknown)}")
        for key, row in stated.items():
            if key in results:
                result = results[key]
                row |= result if isinstance(result, dict) else {"computed": result}
                if values := row.pop("values", None):
                    row |= {part: row[part].format(**values) for part in _WORDS if part in row}
                self.claims([row])
            elif row.get("origin") in ("drawn", "transcribed"):
                recorded = (row["item"], row["quantity"]) in self._claims
                self.claims([] if recorded else [row])

    def _add(self, item: str, quantity: str, output: str | None, **columns: str) -> None:
        # By key, so that running a cell again in JupyterLab replaces its rows.
        if self._under_runner and (item, quantity) in self._claims:
            raise InputError(f"the claim {item}: {quantity} is made twice")
        row = {"item": item, "quantity": quantity, "output": output or item, **columns}
        self._claims[item, quantity] = row

    def _resolve(self, row: dict[str, str]) -> Claim:
        if row["output"] not in self._outputs:
            raise InputError(f"{row['quantity']}: this notebook has no output {row['output']!r}")
        file = self._outputs[row["output"]]["files"][0]
        resolved = {
            "output": f"figures/{self.study}/{file}",
            "check": row.get("check") or infer_check({"computed": "", **row}),
            "cause": row.get("cause", "") if row["verdict"] in MISSES else "",
        }
        return Claim(study=self.study, **(row | resolved))


def _span_columns(span: Span, published: str) -> dict[str, str]:
    # Only a narrow span needs as many digits as the paper prints.
    like = published if span[1] - span[0] < 0.01 * abs(span[1]) else ""
    return {"low": format_beside(span[0], like), "high": format_beside(span[1], like)}


def _without(row: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
    return {name: value for name, value in row.items() if name not in names}
