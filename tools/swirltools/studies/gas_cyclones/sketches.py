"""The sketches and profile plots of the gas-cyclone lessons."""

from collections.abc import Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from swirlbook.cyclone.geometry import DIMENSIONS, Cyclone
from swirltools.plots import cyclone as drawing
from swirltools.plots.cyclone import arrow
from swirltools.plots.style import COLOURS, figure_size, series_style


def dimensioned(cyclone: Cyclone) -> Figure:
    """A cyclone with Mumcu and Avcı's symbols, and a key to them."""
    figure, (axes, key) = plt.subplots(1, 2, figsize=figure_size(1, 115), width_ratios=[1, 1.2])
    drawing.draw_cyclone(axes, cyclone)
    drawing.draw_dimensions(axes, cyclone)
    lines = [
        f"{symbol}  {name.replace('_', ' ')}: {1e3 * getattr(cyclone, name):.4g} mm"
        for symbol, name in zip(drawing.SYMBOLS, DIMENSIONS, strict=True)
    ]
    key.text(0, 0.5, "\n".join(lines), va="center", linespacing=1.8, fontsize=7)
    key.set_axis_off()
    return figure


def two_ideas(cyclone: Cyclone, turns: float) -> Figure:
    """The equilibrium orbit in a section, and the time of flight in the unrolled stream."""
    figure, (left, right) = plt.subplots(1, 2, figsize=figure_size(2, 105), width_ratios=[1.15, 1])
    size = float(cyclone.body_diameter)
    drawing.draw_cyclone(left, cyclone)
    drawing.draw_control_surface(left, cyclone)
    x = float(cyclone.outlet_diameter) / 2
    y = -float(cyclone.outlet_length + 0.7 * cyclone.core_height)
    left.plot(x, y, "ko")
    arrow(left, (x, y), (x + 0.4 * size, y), COLOURS[1])
    arrow(left, (x, y), (x - 0.4 * size, y), COLOURS[0])
    left.text(x + 0.43 * size, y, "centrifugal\nforce", va="center")
    left.text(-0.5 * size, y, "drag of the\ninward flow", va="center", ha="right")
    left.set(title="(a) Equilibrium orbit", xlim=(-1.5 * size, 1.5 * size))
    paths = {"larger: caught": 2.0, "the cut size: just caught": 1.0, "smaller: escapes": 0.3}
    for index, (text, drift) in enumerate(paths.items()):
        end = min(1, 1 / drift)
        style = series_style(index) | {"markevery": [1], "label": text}
        right.plot([0.5, 0.5 * (1 - drift * end)], [0, turns * end], **style)
    right.axvline(0, color="k", linewidth=2.5, zorder=1)
    right.axhline(turns, color="0.5", linewidth=0.8, zorder=1)
    right.text(1, turns, "the gas turns upward", ha="right", va="bottom")
    right.set_xticks([0, 0.5, 1], ["wall", "$b/2$", "$b$"])
    right.set(title="(b) Time of flight", xlim=(-0.04, 1), ylim=(1.05 * turns, 0))
    right.set(xlabel="Distance from the wall", ylabel="Turns made")
    figure.legend(loc="outside lower right", ncols=3)
    return figure


def flow_and_parts(cyclone: Cyclone) -> Figure:
    """The two vortices with the parts named, beside the thesis's symbols."""
    figure, (left, right) = plt.subplots(1, 2, figsize=figure_size(2, 125), sharey=True)
    for axes in (left, right):
        drawing.draw_cyclone(axes, cyclone)
    drawing.draw_vortices(left, cyclone)
    drawing.draw_dimensions(right, cyclone, drawing.THESIS_SYMBOLS)
    wall, in_cone = cyclone.body_diameter / 2, cyclone.cylinder_height + cyclone.cone_height / 2
    parts = {
        "outlet pipe": (-cyclone.outlet_diameter / 2, 0.4 * wall),
        "inlet": (-wall, -cyclone.inlet_height / 2),
        "cylinder": (-wall, -0.8 * cyclone.cylinder_height),
        "cone": (-cyclone.diameter_at(in_cone) / 2, -in_cone),
        "dust outlet": (-cyclone.dust_outlet_diameter / 2, -cyclone.total_height),
    }
    line = {"arrowstyle": "-", "color": "0.5", "linewidth": 0.6}
    for part, (x, y) in parts.items():
        left.annotate(part, (x, y), (-1.5 * wall, y), ha="right", va="center", arrowprops=line)
    left.set(title="(a) Flow and parts", xlim=(-3 * wall, 1.5 * wall))
    left.set_ylim(top=1.7 * wall)
    right.set_title("(b) The thesis's symbols")
    figure.legend(loc="outside lower left", ncols=2)
    return figure


def inlets(cyclone: Cyclone) -> Figure:
    """The four kinds of inlet."""
    figure, panels = plt.subplots(2, 2, figsize=figure_size(1, 95))
    views = {
        "tangential": "from above",
        "scroll": "from above",
        "helical": "from the side",
        "axial": "in section",
    }
    wall = cyclone.body_diameter / 2
    for axes, letter, (kind, view) in zip(panels.flat, "abcd", views.items(), strict=True):
        drawing.draw_inlet(axes, cyclone, kind)
        middle = 0.3 * wall if view == "from above" else -0.7 * wall
        axes.set_title(f"({letter}) {kind.capitalize()}, {view}")
        axes.set_ylim(middle - 1.5 * wall, middle + 1.5 * wall)
    return figure


def designs_to_scale(designs: Mapping[str, Cyclone]) -> Figure:
    """Cyclones side by side. An inlet that is wider than the gap is drawn as a scroll."""
    figure, axes = plt.subplots(figsize=figure_size(2, 68))
    centres = 1.25 * max(d.body_diameter for d in designs.values()) * np.arange(len(designs))
    for centre, design in zip(centres, designs.values(), strict=True):
        scroll = bool(design.cautions()["the inlet is wider than the annulus"])
        drawing.draw_cyclone(axes, design, centre=centre, scroll=scroll)
    axes.set_axis_on()
    names = [drawing.label(name).replace(" ", "\n").replace("–", "–\n") for name in designs]
    axes.set_xticks(centres, names)
    axes.set_ylabel("Height from the roof (m)")
    axes.margins(x=0.01)
    axes.grid(axis="x", visible=False)
    return figure


def control_cylinder(cyclone: Cyclone) -> Figure:
    """Barth's control cylinder, with its height."""
    figure, axes = plt.subplots(figsize=figure_size(1, 110))
    drawing.draw_cyclone(axes, cyclone)
    drawing.draw_control_surface(axes, cyclone)
    wall, inner = float(cyclone.body_diameter) / 2, float(cyclone.outlet_diameter) / 2
    top, height = -float(cyclone.outlet_length), float(cyclone.core_height)
    bottom, middle = top - height, top - height / 2
    arrow(axes, (1.4 * wall, top), (1.4 * wall, bottom), arrowstyle="<->")
    axes.plot([inner, 1.5 * wall], [[top, bottom]] * 2, color="0.7", lw=0.5)
    axes.text(1.5 * wall, middle, f"$h^*$ = {height:.3g} m")
    axes.text(0, middle, "control cylinder, radius $r_e$", rotation=90, ha="center", va="center")
    axes.set_xlim(-1.5 * wall, 3 * wall)
    return figure


def velocity_profiles(swirls: pd.DataFrame, inward: pd.DataFrame, downward: pd.DataFrame) -> Figure:
    """The three velocity components against the radius, which is each table's index."""
    figure, panels = plt.subplot_mosaic("ab;ac", figsize=figure_size(2, 100), width_ratios=[1.4, 1])
    for index, name in enumerate(swirls):
        style: dict[str, Any] = series_style(index) | {"label": name}
        panels["a"].plot(swirls[name], markevery=(2 * index, 14), **style)
    for key, table in (("b", inward), ("c", downward)):
        for name, line in zip(table, ("k-", "k:"), strict=True):
            panels[key].plot(table[name], line, label=name)
    panels["a"].set(title="(a) Tangential", xlabel="Radius (m)", ylabel="Swirl (m/s)")
    panels["b"].set(title="(b) Radial", ylabel="Inward (m/s)")
    panels["c"].set(title="(c) Axial", xlabel="Radius (m)", ylabel="Downward (m/s)")
    panels["a"].legend()
    panels["c"].legend()
    return figure


def profiles_in_the_body(cyclone: Cyclone, profiles: pd.DataFrame) -> Figure:
    """Each column, scaled to its peak and mirrored about the axis, drawn inside the cyclone."""
    figure, axes = plt.subplots(figsize=figure_size(1, 85))
    drawing.draw_cyclone(axes, cyclone)
    wall, radius = float(cyclone.body_diameter) / 2, profiles.index.to_numpy()
    spacing = 0.8 * wall
    for index, name in enumerate(profiles):
        shape = profiles[name].to_numpy() / profiles[name].abs().max()
        level = -float(cyclone.outlet_length) - (index + 0.8) * spacing
        across = np.r_[-radius[::-1], radius] * cyclone.diameter_at(-level) / (2 * wall)
        height = level + 0.42 * spacing * np.r_[shape[::-1], shape]
        axes.fill_between(across, level, height, color=COLOURS[index], alpha=0.6)
        axes.text(1.15 * wall, level, name, va="center")
    axes.set(xlim=(-1.2 * wall, 2.6 * wall), ylim=(level - 1.2 * spacing, 0.6 * wall))
    return figure


def vortex_regions(smooth: pd.Series, cornered: pd.Series, joint: float) -> Figure:
    """Ogawa's and Rankine's swirl against the radius. The free vortex begins at the `joint`."""
    figure, axes = plt.subplots(figsize=figure_size(1, 68))
    axes.plot(smooth, label="Ogawa")
    axes.plot(cornered, "--", label="Rankine, with the same peak")
    edges = [0, smooth.idxmax() ** 2 / joint, joint, smooth.index[-1]]
    axes.axvspan(edges[1], edges[2], color="0.9", zorder=0)
    for index, region in enumerate(("forced vortex", "transition", "free vortex")):
        axes.text((edges[index] + edges[index + 1]) / 2, 1.1 * smooth.max(), region, ha="center")
    axes.set(xlabel="Radius (m)", ylabel="Tangential velocity (m/s)")
    axes.set(xlim=(0, edges[-1]), ylim=(0, 1.2 * smooth.max()))
    axes.legend(loc="lower right")
    return figure


def unrolled_duct(narrowing: float) -> Figure:
    """The outer vortex as a straight duct, with the wall above it and the core below."""
    figure, axes = plt.subplots(figsize=figure_size(2, 70))
    end = 1 - narrowing
    axes.fill_between([0, 1], [-1, -end], 0, color=COLOURS[5], alpha=0.3, linewidth=0)
    axes.plot([0, 1], [0, 0], "k", linewidth=2.5)
    axes.plot([0, 1], [-1, -end], "k--", linewidth=0.8)
    for along in (0.15, 0.35, 0.55, 0.75):
        width = 1 - narrowing * along
        arrow(axes, (along, 0.05 - width), (along, -0.25 - width), COLOURS[1])
    arrow(axes, (0.05, -0.4), (0.22, -0.4), COLOURS[0])
    arrow(axes, (-0.02, 0), (-0.02, -1), arrowstyle="<->")
    arrow(axes, (1.02, 0), (1.02, -end), arrowstyle="<->")
    axes.text(0.23, -0.4, "flow $Q$ at speed $V$", va="center")
    axes.text(-0.03, -0.5, "$w_0$", ha="right", va="center")
    axes.text(1.03, -end / 2, r"$w_0 (1 - \alpha)$", va="center")
    axes.text(0.58, 0.55 * narrowing - 1.3, "leak into the core", color=COLOURS[1], va="top")
    for x, text in ((0, "inlet, $s = 0$"), (0.5, "wall, length $L_v$"), (1, "apex, $s = 1$")):
        axes.text(x, 0.08, text, ha="center")
    axes.set(xlim=(-0.1, 1.17), ylim=(-max(1, end) - 0.35, 0.25))
    axes.set_axis_off()
    return figure


def duct_slice(inner: float, width: float) -> Figure:
    """The dust balance on a slice of the stream, which starts at the radius `inner`."""
    outer, middle = inner + width, inner + width / 2
    figure, axes = plt.subplots(figsize=figure_size(1, 58))
    span, piece = np.linspace(-48, 48, 80), np.linspace(-12, 12, 20)
    axes.plot(*_at(outer, span), "k", linewidth=2.5)
    axes.plot(*_at(inner, span), "k--", linewidth=0.8)
    axes.fill(*np.c_[_at(inner, piece), _at(outer, piece[::-1])], color=COLOURS[5], alpha=0.4)
    arrow(axes, _at(middle, -34), _at(middle, -13), COLOURS[0])
    arrow(axes, _at(middle, 13), _at(middle, 34), COLOURS[0])
    arrow(axes, _at(middle, 0), _at(outer, 0), COLOURS[1])
    arrow(axes, _at(inner, -46), _at(outer, -46), arrowstyle="<->")
    labels = {
        "$abVC$": _at(middle + 0.2 * width, -24),
        "$abV(C + dC)$": _at(middle + 0.2 * width, 27),
        r"to the wall: $b\,dl\,V_r C$": _at(outer + 0.12 * width, 0),
        "$dl$": _at(inner - 0.14 * width, 0),
        "$a$": _at(middle, -50),
    }
    for text, place in labels.items():
        axes.text(*place, text, ha="center", va="center")
    axes.set(aspect="equal", ylim=(0.55 * inner, outer + 0.25 * width))
    axes.set_axis_off()
    return figure


def _at(radius: float, degrees: float | np.ndarray) -> tuple[Any, Any]:
    return radius * np.sin(np.radians(degrees)), radius * np.cos(np.radians(degrees))
