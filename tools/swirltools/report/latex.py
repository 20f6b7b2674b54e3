"""A figure's caption and a table as LaTeX, for pdfLaTeX with `PACKAGES`."""

import re
from collections.abc import Mapping

import pandas as pd
from pylatexenc.latexencode import (
    RULE_DICT,
    RULE_REGEX,
    UnicodeToLatexConversionRule,
    UnicodeToLatexEncoder,
)

from swirltools.report.tables import PAGE_WIDTH, column_widths, table_blocks

PACKAGES = "amsmath,amssymb,array,booktabs,graphicx,longtable"
#: A table with more lines than this breaks over pages, and so cannot float.
_MOST_LINES = 45
_EM_PER_CHARACTER = 0.54
_RAISED, _LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "₀₁₂₃₄₅₆₇₈₉₊₋"
_PLAIN = str.maketrans(_RAISED + _LOWERED, "0123456789+-" * 2)
_SCRIPTS = [
    (re.compile(f"[{_RAISED}]+"), lambda run: rf"\textsuperscript{{{run[0].translate(_PLAIN)}}}"),
    (re.compile(f"[{_LOWERED}]+"), lambda run: rf"\textsubscript{{{run[0].translate(_PLAIN)}}}"),
]
_SIGNS = {"−": r"\ensuremath{-}", "√": r"\ensuremath{\surd}", "|": r"\textbar", "[": "{[}"}
_ENCODER = UnicodeToLatexEncoder(
    conversion_rules=[
        UnicodeToLatexConversionRule(RULE_REGEX, _SCRIPTS),
        UnicodeToLatexConversionRule(RULE_DICT, {ord(sign): code for sign, code in _SIGNS.items()}),
        "defaults",
    ],
    unknown_char_warning=False,
)


def escape(text: str) -> str:
    r"""`text` such that LaTeX prints it as it is.

    >>> print(escape("5 % of 10⁻³ m"))
    5 \% of 10\textsuperscript{-3} m
    """
    return str(_ENCODER.unicode_to_latex(" ".join(text.split())))


def figure_latex(name: str, label: str, caption: str, *, wide: bool) -> str:
    """A float with the picture `name` at its own size. A `wide` one spans both columns."""
    kind = "figure*" if wide else "figure"
    body = [r"\centering", rf"\includegraphics{{{name}}}", _caption(caption, label)]
    return "\n".join(_environment(kind, body)) + "\n"


def table_latex(
    data: pd.DataFrame, label: str, caption: str, headings: Mapping[str, str] | None = None
) -> str:
    """A table at most 180 mm wide, in the blocks that a notebook shows."""
    blocks = [_rows(block) for block in table_blocks(data, headings)]
    if sum(height for _, _, _, height in blocks) <= _MOST_LINES:
        body = [r"\centering\footnotesize", _caption(caption, label), r"\smallskip"]
        for columns, head, rows, _ in blocks:
            body += [*_environment("tabular", [*head, *rows], columns), r"\par\medskip"]
        return "\n".join(_environment("table*", body)) + "\n"
    # A longtable would run off a page that also holds a float.
    lines = [r"\clearpage\begingroup\footnotesize\setlength{\LTcapwidth}{\linewidth}"]
    for number, (columns, head, rows, _) in enumerate(blocks):
        # Each longtable takes a number, but the blocks are one table.
        lines += [r"\addtocounter{table}{-1}"] * bool(number)
        first = [] if number else [_caption(caption, label) + r" \\", *head, r"\endfirsthead"]
        lines += _environment("longtable", [*first, *head, r"\endhead", *rows], columns)
    return "\n".join([*lines, r"\endgroup", ""])


def _rows(block: pd.DataFrame) -> tuple[str, list[str], list[str], float]:
    """A block's column types, the lines of its head and of its body, and its height in lines."""
    lengths = block.map(len).to_numpy()
    widths = pd.Series(column_widths(block), dtype=float)
    # Columns of prose share the room that is left.
    wanted = (lengths.max(axis=0) + 3 - widths).clip(lower=0)
    widths += wanted * min(1, max(PAGE_WIDTH - widths.sum(), 0) / max(wanted.sum(), 1))
    columns, cells = "", block.map(escape)
    for position, width in enumerate(widths):
        given = block.iloc[:, position].replace("–", "0")
        if numeric := pd.to_numeric(given, errors="coerce").notna().all():
            cells.iloc[:, position] = block.iloc[:, position].map(_number)
        side = "left" if numeric else "right"
        columns += rf">{{\ragged{side}\arraybackslash}}p{{{_EM_PER_CHARACTER * (width - 2):.1f}em}}"
    head, *rows = (" & ".join(row) + r" \\" for row in [map(escape, block), *cells.to_numpy()])
    height = 4 + (-(-lengths // (widths.to_numpy() - 3))).max(axis=1).sum()
    return f"{{{columns}}}", [r"\toprule", head, r"\midrule"], [*rows, r"\bottomrule"], height


def _number(text: str) -> str:
    if power := re.fullmatch(r"(.+)e([-+]\d+)", text):
        return rf"${power[1]}{{\cdot}}10^{{{int(power[2])}}}$"
    return escape(text.replace("-", "−"))


def _caption(caption: str, label: str) -> str:
    return rf"\caption{{{escape(caption)}}}\label{{{label}}}"


def _environment(name: str, body: list[str], argument: str = "") -> list[str]:
    return [rf"\begin{{{name}}}{argument}", *(f"  {line}" for line in body), rf"\end{{{name}}}"]
