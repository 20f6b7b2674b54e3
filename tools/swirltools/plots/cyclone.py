"""Drawings of a gas cyclone, to scale from its geometry.

The axes are in metres: x from the cyclone's axis, and y up from its roof.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Rectangle

from swirlbook.cyclone.geometry import DIMENSIONS, Cyclone
from swirltools.plots.style import COLOURS

#: The symbols of Mumcu and Avcı, and of the thesis, in the order of ``DIMENSIONS``.
SYMBOLS = ("$D$", "$a$", "$b$", "$D_e$", "$S$", "$h$", "$H$", "$B$")
THESIS_SYMBOLS = ("$D_1$", "$b$", "$a_0$", "$D_2$", "$h$", "$c$", "$L_0$", "$D_3$")

Point = tuple[float, float]

_WALL: dict[str, Any] = {"color": "k", "linewidth": 1.2}
_GAS: dict[str, Any] = {"color": "#CCE8F8", "linewidth": 0}
_DIMENSION: dict[str, Any] = {"arrowstyle": "<->", "linewidth": 0.7, "mutation_scale": 6}
_SOLID: dict[str, Any] = {"facecolor": "white", "edgecolor": "k", "linewidth": 1.2}


def label(key: str) -> str:
    """A family's, cyclone's or spiral-duct form's key as a legend shows it."""
    special = {
        "reference": "reference",
        "revised": "revised, apex $0.1\\,D_3$",
        "revised_mean": r"revised, apex $0.1\sqrt{D_2 D_3}$",
        "first_optimum": "first optimum",
        "second_optimum": "second optimum",
        "fassani_goldstein": "Fassani and Goldstein",
        "peterson_whitby": "Peterson–Whitby",
    }
    name, _, rest = key.partition("_")
    rest = f" {rest.upper()}" if 0 < len(rest) <= 3 else f", {rest}" if rest else ""
    return special.get(key, name.capitalize() + rest.replace("_", " "))


def draw_cyclone(
    axes: Axes, cyclone: Cyclone, *, centre: float = 0.0, colour: str = "k", scroll: bool = False
) -> None:
    """A section through the axis, with the inlet's opening shaded. A `scroll` lies outside."""
    outer, inner = cyclone.body_diameter / 2, cyclone.outlet_diameter / 2
    x = np.array([inner, outer, outer, cyclone.dust_outlet_diameter / 2])
    y = -np.array([0, 0, cyclone.cylinder_height, cyclone.total_height])
    for side in (-1, 1):
        axes.plot(centre + side * x, y, color=colour, linewidth=1.2)
        pipe = [0.5 * outer, -cyclone.outlet_length]
        axes.plot([centre + side * inner] * 2, pipe, color=colour, linewidth=1.2)
    opening = centre - outer + np.array([0, -1 if scroll else 1]) * cyclone.inlet_width
    axes.fill_between(opening, -cyclone.inlet_height, 0, color=COLOURS[5], alpha=0.6, linewidth=0)
    axes.set_aspect("equal")
    axes.set_axis_off()


def draw_dimensions(axes: Axes, cyclone: Cyclone, labels: Sequence[str] = SYMBOLS) -> None:
    """Dimension lines with `labels` in the order of ``DIMENSIONS``."""
    diameter, a, b, outlet, pipe, cylinder, height, dust = cyclone.dimensions().values()
    r, gap = diameter / 2, 0.2 * diameter
    across = max(pipe, a) + 0.6 * max(cylinder - max(pipe, a), 0)
    half = cyclone.diameter_at(min(across, cylinder)) / 2
    write = partial(axes.annotate, textcoords="offset points")
    widths = {
        0: (-half, half, -min(across, cylinder)),
        2: (-r, b - r, 0.4 * gap),
        3: (-outlet / 2, outlet / 2, 1.6 * gap),
        7: (-dust / 2, dust / 2, -height - 1.6 * gap),
    }
    for index, (left, right, y) in widths.items():
        arrow(axes, (left, y), (right, y), **_DIMENSION)
        write(labels[index], ((left + right) / 2, y), (0, 3), ha="center", va="bottom")
    depths = {
        1: (-r - gap, a),
        4: (r + gap, pipe),
        5: (r + 2.6 * gap, cylinder),
        6: (r + 4.2 * gap, height),
    }
    for index, (x, depth) in depths.items():
        arrow(axes, (x, 0), (x, -depth), **_DIMENSION)
        start = {1: -r, 4: outlet / 2, 5: r, 6: dust / 2}[index]
        axes.plot([start, x], [-depth] * 2, [np.sign(x) * r, x], [0, 0], color="0.7", linewidth=0.5)
        turned = 90 if len(labels[index]) > 6 else 0
        side = {"ha": "left" if x > 0 else "right", "va": "center", "rotation": turned}
        write(labels[index], (x, -depth / 2), (2 * np.sign(x), 0), **side)
    axes.set(xlim=(-r - 3 * gap, r + 6 * gap), ylim=(-height - 2 * gap, 3 * gap))


def draw_control_surface(axes: Axes, cyclone: Cyclone) -> None:
    """Barth's cylinder: the outlet pipe prolonged, with the gas flowing in across it."""
    inner, top = cyclone.outlet_diameter / 2, -cyclone.outlet_length
    bottom = top - cyclone.core_height
    axes.fill_between([-inner, inner], bottom, top, color=COLOURS[4], alpha=0.2, linewidth=0)
    for side in (-1, 1):
        axes.plot([side * inner] * 2, [top, bottom], color=COLOURS[1], linestyle="--", linewidth=1)
        for depth in np.linspace(top, bottom, 9)[1:5]:
            reach = min(0.55 * inner, 0.45 * (cyclone.diameter_at(-depth) - 2 * inner))
            arrow(axes, (side * (inner + reach), depth), (side * 0.8 * inner, depth), COLOURS[0])


def draw_vortices(axes: Axes, cyclone: Cyclone, *, turns: float = 5.5) -> None:
    """A sketch of the gas spiralling down the wall and back up the core."""
    along = np.linspace(0, 1, 500)
    start, end = cyclone.inlet_height / 2, 0.92 * cyclone.total_height
    depth = start + (end - start) * along
    down = -0.42 * cyclone.diameter_at(depth) * np.cos(2 * np.pi * turns * along)
    axes.plot(down, -depth, color=COLOURS[0], linewidth=1.2, label="outer vortex, down")
    rise = -end + (end + 0.4 * cyclone.body_diameter) * along
    up = 0.2 * cyclone.outlet_diameter * np.cos(4 * np.pi * turns * along)
    axes.plot(up, rise, color=COLOURS[1], linewidth=1, linestyle="--", label="inner vortex, up")
    arrow(axes, (down[110], -depth[110]), (down[116], -depth[116]), COLOURS[0])
    arrow(axes, (0, rise[-1]), (0, rise[-1] + 0.25 * cyclone.body_diameter), COLOURS[1])


def draw_inlet(axes: Axes, cyclone: Cyclone, kind: str) -> None:
    """A ``"tangential"`` or ``"scroll"`` inlet from above, a ``"helical"`` one from the side, or
    an ``"axial"`` one in section."""
    if kind in ("tangential", "scroll"):
        _draw_inlet_from_above(axes, cyclone, scroll=kind == "scroll")
    elif kind == "helical":
        _draw_helical_inlet(axes, cyclone)
    else:
        _draw_axial_inlet(axes, cyclone)
    axes.set(aspect="equal", xlim=(-cyclone.body_diameter, 0.75 * cyclone.body_diameter))
    axes.set_axis_off()


def _draw_inlet_from_above(axes: Axes, cyclone: Cyclone, *, scroll: bool) -> None:
    outer, inner = cyclone.body_diameter / 2, cyclone.outlet_diameter / 2
    width = cyclone.inlet_width if scroll else min(cyclone.inlet_width, cyclone.annulus)
    near = outer if scroll else outer - width
    # Clockwise from the top, round to where the duct's inner side meets the body.
    angle = np.linspace(0, 2 * np.pi - np.arccos(near / outer), 200)
    radius = outer + (near + width - outer) * np.maximum(1 - angle / np.pi, 0)
    x = [-1.6 * outer, *radius * np.sin(angle), -1.6 * outer]
    y = [near + width, *radius * np.cos(angle), near]
    axes.fill(x, y, **_GAS)
    axes.plot(x, y, **_WALL)
    axes.add_patch(Circle((0, 0), inner, **_SOLID))
    arrow(axes, (-1.9 * outer, near + width / 2), (-0.9 * outer, near + width / 2), COLOURS[0])


def _draw_helical_inlet(axes: Axes, cyclone: Cyclone) -> None:
    """The duct comes in at the front, and its roof winds down by one duct height in a turn."""
    outer, inner = cyclone.body_diameter / 2, cyclone.outlet_diameter / 2
    height, bottom = 0.7 * outer, -2 * outer
    angle = np.linspace(0, 2 * np.pi, 201)
    x, roof = outer * np.sin(angle), -height * angle / (2 * np.pi)
    axes.add_patch(Rectangle((-inner, -height), 2 * inner, height + 0.5 * outer, **_SOLID))
    # The wall that faces us: from the front to the right, and from the left to the front.
    for part in (slice(0, 51), slice(150, 201)):
        edge = np.c_[[x[part][0], *x[part], x[part][-1]], [bottom, *roof[part], bottom]]
        axes.fill(*edge.T, facecolor="white", linewidth=0, zorder=2)
        axes.plot(x[part], roof[part], **_WALL)
    axes.plot(x[50:151], roof[50:151] - height, "k:", linewidth=0.9, zorder=4)
    axes.plot([-outer] * 2, [roof[150], bottom], **_WALL)
    axes.plot([outer] * 2, [roof[50], bottom], zorder=4, **_WALL)
    rise = 1.6 * height / (2 * np.pi)
    duct_x, duct_roof = np.r_[-1.6 * outer, x[:51]], np.r_[rise, roof[:51]]
    axes.fill_between(duct_x, duct_roof - height, duct_roof, color=_GAS["color"], zorder=3)
    axes.plot(duct_x, duct_roof, duct_x, duct_roof - height, zorder=4, **_WALL)
    arrow(axes, (-1.9 * outer, 1.2 * rise - height / 2), (0, -height / 2), COLOURS[0])
    arrow(axes, (0, 0.25 * outer), (0, 0.78 * outer), COLOURS[1])


def _draw_axial_inlet(axes: Axes, cyclone: Cyclone) -> None:
    """Vanes fill the gap on either side of the outlet pipe."""
    outer, inner = cyclone.body_diameter / 2, cyclone.outlet_diameter / 2
    gap, bend = cyclone.annulus, np.linspace(0, 1, 20)
    for side in (-1, 1):
        axes.fill_between([side * inner, side * outer], -1.3 * outer, 0, **_GAS)
        axes.plot([side * outer] * 2, [0, -2 * outer], **_WALL)
        axes.plot([side * inner] * 2, [0.6 * outer, -1.3 * outer], **_WALL)
        middle = side * (outer + inner) / 2
        for shift in (-0.42, -0.17, 0.08):
            vane = middle + gap * (shift + 0.32 * bend**2)
            axes.plot(vane, -outer * (0.25 + 0.55 * bend), **_WALL)
        arrow(axes, (middle, 0.6 * outer), (middle, -0.15 * outer), COLOURS[0])
    arrow(axes, (0, -0.3 * outer), (0, 0.6 * outer), COLOURS[1])


def arrow(axes: Axes, start: Point, end: Point, colour: str = "k", **style: Any) -> None:
    """An arrow between two points. `style` takes matplotlib's ``arrowprops``."""
    style = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0} | style
    axes.annotate("", end, start, arrowprops=style, annotation_clip=False)


def dimension_table(cyclones: dict[str, Cyclone]) -> pd.DataFrame:
    """The dimensions of named cyclones in mm, one row each: the numbers behind a drawing."""
    rows = {name: cyclone.dimensions() for name, cyclone in cyclones.items()}
    table = 1e3 * pd.DataFrame.from_dict(rows, orient="index", columns=list(DIMENSIONS))
    return table.add_suffix("_mm").rename_axis("cyclone")
