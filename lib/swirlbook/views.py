"""Small HTML views for Jupyter. They are plain text, so showing an object loads no plotting."""

from collections.abc import Iterable, Mapping
from html import escape
from typing import Any

import numpy as np

Line = Iterable[tuple[float, float]]

_SIDE, _MARGIN = 170, 6  # of a picture, in pixels


def card(title: str, rows: Mapping[str, str], picture: str = "") -> str:
    """A titled table of names and values, beside a `picture`."""
    cells = "".join(
        f'<tr><td style="text-align:left">{escape(name)}</td><td>{escape(text)}</td></tr>'
        for name, text in rows.items()
    )
    head = f'<tr><th colspan="2" style="text-align:left">{escape(title)}</th></tr>'
    style = "display:flex;gap:1.5em;align-items:center"
    return f'<div style="{style}"><table style="margin:0">{head}{cells}</table>{picture}</div>'


def amount(value: Any, unit: str = "", scale: float = 1.0) -> str:
    """A number times `scale`, with its unit. An array gives its span and its length."""
    numbers = scale * np.asarray(value, float)
    if not numbers.size:
        return "no values"
    low, high = (f"{float(f'{end:.4g}'):g}" for end in (numbers.min(), numbers.max()))
    text = low if low == high else f"{low} to {high}"
    return f"{text} {unit}".strip() + (f" ({numbers.size} values)" if numbers.ndim else "")


def section(halves: Iterable[Line], others: Iterable[Line] = ()) -> str:
    """A drawing to scale, from points of radius and depth. The `halves` are mirrored."""
    lines = [np.array(list(line), float) * (side, 1) for line in halves for side in (1, -1)]
    lines += [np.array(list(line), float) for line in others]
    corner, size = np.vstack(lines).min(axis=0), np.ptp(np.vstack(lines), axis=0)
    scale = _SIDE / size.max()
    drawn = "".join(_polyline((line - corner) * scale) for line in lines)
    return _svg(drawn, *(size * scale), label="Section through the axis")


def distribution(sizes: Any) -> str:
    """A size distribution's percentiles, and its cumulative curve over a logarithmic axis."""
    rows = {"basis": sizes.basis, "diameters": sizes.diameter_kind}
    rows |= {f"d{share}": amount(sizes.percentile(share), "µm", 1e6) for share in (10, 50, 90)}
    rows["geometric standard deviation"] = amount(sizes.geometric_standard_deviation)
    ends, width, height = sizes.percentile([0.5, 99.5]), 1.3 * _SIDE, 0.7 * _SIDE
    finer = sizes.cumulative(np.geomspace(ends[0], ends[1], 60))
    drawn = _polyline(np.column_stack([np.linspace(0, width, 60), height * (1 - finer)]))
    drawn += _polyline(np.array([(0, 0), (0, height), (width, height)]), opacity=0.4)
    for x, y, anchor, text in (
        (0, height + 14, "start", amount(ends[0], "µm", 1e6)),
        (width, height + 14, "end", amount(ends[1], "µm", 1e6)),
        (4, 10, "start", "share finer, 0 to 100 %"),
    ):
        place = f'x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}"'
        drawn += f'<text {place} font-size="11" fill="currentColor">{text}</text>'
    picture = _svg(drawn, width, height + 14, label="Cumulative size distribution")
    return card(f"{type(sizes).__name__} size distribution", rows, picture)


def _polyline(points: np.ndarray, opacity: float = 1.0) -> str:
    listed = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    return f'<polyline points="{listed}" fill="none" stroke="currentColor" opacity="{opacity}"/>'


def _svg(content: str, width: float, height: float, *, label: str) -> str:
    width, height = round(width) + 2 * _MARGIN, round(height) + 2 * _MARGIN
    box = f'width="{width}" height="{height}" viewBox="{-_MARGIN} {-_MARGIN} {width} {height}"'
    return f'<svg {box} role="img" aria-label="{label}">{content}</svg>'
