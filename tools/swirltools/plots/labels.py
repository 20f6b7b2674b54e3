"""Labels that stand where their curves lie, and the mark of a paper's printed values."""

from collections.abc import Iterable, Mapping
from itertools import product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.transforms import Bbox
from numpy.typing import ArrayLike

__all__ = ["label_curves", "mark_printed"]

_GAP_POINTS = 2.5
#: More room than this around a label is no better.
_AMPLE_POINTS = 12


def mark_printed(
    axes: Axes, x: ArrayLike, y: ArrayLike, label: str = "Printed in the paper", **style: Any
) -> Line2D:
    """Mark values that a paper prints, as open diamonds. `style` may give a curve's ``color``."""
    usual: dict[str, Any] = {"color": "k", "marker": "D", "markersize": 5, "zorder": 5}
    style = usual | {"markerfacecolor": "w"} | style
    return axes.plot(x, y, linestyle="none", label=label, **style)[0]


def label_curves(
    axes: Axes, lines: Iterable[Line2D] | None = None, *, at: Mapping[str, float] | None = None
) -> None:
    """Write each curve's label beside it, in its colour, where there is most room.

    Call it last, when the limits and scales are set. A later legend leaves these curves out.

    Parameters
    ----------
    axes
        Where the curves are.
    lines
        The curves to label; by default, all that have a label and a line.
    at
        For some labels, the x at which to put them, in the axis's unit.
    """
    if lines is None:
        lines = [one for one in axes.lines if one.get_linestyle() != "None"]
    axes.figure.figure.draw_without_rendering()
    pixels = axes.figure.dpi / 72
    traces = {line: _trace(line, axes.bbox) for line in axes.lines}
    taken = [_filled(text.get_window_extent()) for text in axes.texts]
    for line in lines:
        label, points = str(line.get_label()), traces[line]
        if label.startswith("_") or not len(points):
            continue
        if at and label in at:
            x = axes.transData.transform((at[label], axes.get_ylim()[0]))[0]
            points = points[[np.abs(points[:, 0] - x).argmin()]]
        text = axes.annotate(
            label, (0, 0), (0, 0), textcoords="offset points", color=line.get_color(), fontsize=7
        )
        text.set(ha="center", va="center", in_layout=False, annotation_clip=False)
        text.xy = tuple(axes.transData.inverted().transform(points[0]))
        half = np.array(text.get_window_extent().size) / 2
        others = np.vstack([[[-1e6, -1e6]], *taken, *(t for k, t in traces.items() if k != line)])
        best = None
        for point, side in product(points[:: -max(len(points) // 30, 1)], np.ndindex(3, 3)):
            shift = (np.array(side) - 1) * (half + _GAP_POINTS * pixels)
            box = Bbox([point + shift - half, point + shift + half])
            inside = axes.bbox.contains(*box.p0) and axes.bbox.contains(*box.p1)
            clear = _distance(box, traces[line]) > pixels
            score = inside, clear, min(_distance(box, others), _AMPLE_POINTS * pixels)
            if best is None or score > best[0]:
                best = score, point, shift, box
        assert best is not None
        text.xy = tuple(axes.transData.inverted().transform(best[1]))
        text.xyann = best[2] / pixels
        taken.append(_filled(best[3]))
        line.set_label(f"_{label}")


def _trace(line: Line2D, view: Bbox) -> np.ndarray:
    """Close-set points of a line that are in view, in pixels."""
    points = line.get_transform().transform(np.asarray(line.get_xydata(), float))
    if line.get_linestyle() != "None" and len(points) > 1:
        steps, known = np.linspace(0, len(points) - 1, 300), np.arange(len(points))
        points = np.column_stack([np.interp(steps, known, column) for column in points.T])
    return points[((points >= view.p0) & (points <= view.p1)).all(axis=1)]


def _filled(box: Bbox) -> np.ndarray:
    return np.array(list(product(np.linspace(box.x0, box.x1, 12), np.linspace(box.y0, box.y1, 3))))


def _distance(box: Bbox, points: np.ndarray) -> float:
    return float(np.hypot(*(points - np.clip(points, box.p0, box.p1)).T).min())
