"""Drawings of the spray dryer, and plots of a solved one."""

import math
from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Polygon

from swirlbook.dryer.chamber import Chamber
from swirlbook.dryer.probing import chamber_of
from swirltools.plots.style import COLOURS, figure_size, series_style

#: For each field: its label with unit, its column in tables, and the factor from SI.
QUANTITIES = {
    "axial_velocity": ("Axial velocity, downward (m/s)", "axial_velocity_m_s", 1.0),
    "radial_velocity": ("Radial velocity (m/s)", "radial_velocity_m_s", 1.0),
    "swirl_velocity": ("Swirl velocity (m/s)", "swirl_velocity_m_s", 1.0),
    "temperature": ("Temperature (K)", "temperature_k", 1.0),
    "humidity": ("Humidity (g/kg)", "humidity_g_kg", 1e3),
}


def draw_outline(axes: Axes, chamber: Chamber, *, both_sides: bool = False) -> Polygon:
    """Draw the chamber's section to scale, roof up, and return it for clipping."""
    z, r = (corners[:-1] for corners in chamber.outline())
    if both_sides:
        z, r = np.concatenate([z, z[::-1]]), np.concatenate([r, -r[::-1]])
    outline = Polygon(np.column_stack([r, z]), fill=False, linewidth=1.0, zorder=5)
    axes.add_patch(outline)
    margin = 0.01 * chamber.height
    axes.set(xlim=(r.min() - margin, r.max() + margin), ylim=(z.max() + margin, -margin))
    axes.set(aspect="equal", xlabel="Radius (m)")
    axes.grid(False)
    return outline


def draw_dimensions(axes: Axes, chamber: Chamber) -> None:
    """Draw the whole section with its parts named and its main lengths in mm."""
    draw_outline(axes, chamber, both_sides=True)
    radius, height, shoulder = chamber.diameter / 2, chamber.height, chamber.cylinder_height

    def span(start: tuple[float, float], end: tuple[float, float]) -> None:
        axes.annotate("", end, start, arrowprops={"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0})
        x, y = np.mean([start, end], axis=0)
        look: dict[str, Any] = {"ha": "center", "va": "center", "backgroundcolor": "white"}
        axes.text(x, y, f"{1e3 * math.dist(start, end):.0f}", **look)

    span((-radius, 0.9 * shoulder), (radius, 0.9 * shoulder))
    span((-1.15 * radius, 0), (-1.15 * radius, shoulder))
    span((1.18 * radius, 0), (1.18 * radius, height))
    slot = np.array([chamber.slot_inner_diameter, chamber.slot_outer_diameter]) / 2
    for side in (-1, 1):
        axes.plot(side * slot, [0, 0], color=COLOURS[0], lw=5, solid_capstyle="butt", zorder=6)
    wheel, outlet = chamber.wheel_diameter, chamber.outlet_diameter
    for text, place, where in (
        (f"air slot, ⌀{2e3 * slot[0]:.0f} to ⌀{2e3 * slot[1]:.0f}", (slot.mean(), 0), (0.1, -0.05)),
        (f"wheel, ⌀{1e3 * wheel:.0f}", (-wheel / 2, chamber.wheel_depth), (-0.85, 0.14)),
        (f"outlet, ⌀{1e3 * outlet:.0f}", (-outlet / 2, height), (-0.95, 0.95)),
    ):
        pointer = {"arrowstyle": "-", "linewidth": 0.6}
        axes.annotate(text, place, (where[0] * radius, where[1] * height), arrowprops=pointer)
    axes.set(xlim=(-1.35 * radius, 1.4 * radius), ylim=(1.08 * height, -0.08 * height))
    axes.set_ylabel("Depth (m)")


def profile_table(
    result: xr.Dataset, names: Sequence[str], *, kind: str = "profile"
) -> pd.DataFrame:
    """The fields `names` along the levels, or at their six points if `kind` is ``"probe"``."""
    radius = result[f"{kind}_r"]
    table = {"depth_m": result.level.broadcast_like(radius), "radius_m": radius}
    table |= {QUANTITIES[name][1]: result[f"{kind}_{name}"] * QUANTITIES[name][2] for name in names}
    return pd.DataFrame({name: values.values.ravel() for name, values in table.items()})


def plot_profiles(
    axes: Axes,
    result: xr.Dataset,
    name: str,
    measured: pd.DataFrame | None = None,
    *,
    band: xr.Dataset | None = None,
    whole: xr.Dataset | None = None,
) -> None:
    """Plot a field along each level with its six points, and the `measured` points as crosses.

    `band` holds the half-widths of a shaded band, by the field's name. `whole` is a stored 3-D run
    on the same levels, whose mean is drawn as small dots.
    """
    label, _, factor = QUANTITIES[name]
    for index, depth in enumerate(result.level.values):
        level = result.isel(level=index)
        style = series_style(index)
        line: dict[str, Any] = style | {"marker": ""}
        dots: dict[str, Any] = style | {"linestyle": ""}
        if band is not None:
            middle, half = level[f"profile_{name}"], band[name].isel(level=index)
            low, high = factor * (middle - half), factor * (middle + half)
            axes.fill_between(level.profile_r, low, high, color=style["color"], alpha=0.2, lw=0)
        axes.plot(level.profile_r, factor * level[f"profile_{name}"], **line)
        axes.plot(level.probe_r, factor * level[f"probe_{name}"], **dots, markerfacecolor="white")
        axes.plot([], [], **style, markerfacecolor="white", label=f"model, {depth:.2f} m deep")
        if whole is not None:
            own = whole.isel(level=index, position=slice(None, None, 3))
            radii = own.position * float(level.profile_r[-1])
            axes.plot(radii, factor * own[f"profile_{name}"], ".", color=style["color"], ms=3)
        if measured is not None and name in measured and measured[name].notna().any():
            nearest = np.abs(measured["depth"].to_numpy()[:, None] - result.level.values).argmin(1)
            near = measured[nearest == index]
            marks = {"color": style["color"], "label": f"measured, nearest {depth:.2f} m"}
            axes.plot(near["radius"], factor * near[name], "X", markersize=7, **marks)
    if whole is not None:
        axes.plot([], [], "k.", ms=3, label="OpenFOAM in 3-D")
    axes.set(xlabel="Radius (m)", ylabel=label)


def plot_dryer(result: xr.Dataset, measured: pd.DataFrame | None = None) -> Figure:
    """Profiles of temperature, humidity and axial velocity, beside maps of the first two."""
    figure = plt.figure(figsize=figure_size(2, 140))
    panels = figure.subplot_mosaic("tTH;hTH;uTH", width_ratios=[2, 1, 1])
    steady, spread = result.attrs.get("steady", 1), None
    names = {"t": "temperature", "h": "humidity", "u": "axial_velocity"}
    if not steady:
        spread = xr.Dataset({name: result[f"profile_{name}_spread"] for name in names.values()})
        figure.suptitle("The flow is unsteady: means, with one standard deviation shaded")
    for key, name in names.items():
        plot_profiles(panels[key], result, name, measured, band=spread)
    panels["t"].legend(ncols=1 if measured is None else 2)
    panels["u"].set_ylabel("Downward velocity (m/s)")
    plot_map(panels["T"], result, result.temperature, "Temperature (K)", levels=14, cmap="inferno")
    plot_map(panels["H"], result, 1e3 * result.humidity, "Humidity (g/kg)", levels=14)
    panels["T"].set_ylabel("Depth (m)")
    return figure


def plot_map(
    axes: Axes, result: xr.Dataset, field: xr.DataArray, label: str, **options: Any
) -> None:
    """Fill the half section with contours of a `field` on ``(z, r)``; `options` go to contourf."""
    chamber = chamber_of(result)
    # Continue the field to the walls, where the outline cuts it off.
    grid = pd.DataFrame(field.values, field.z.values, field.r.values).ffill(axis=1).bfill(axis=1)
    r, z = [0, *grid.columns, chamber.diameter / 2], [0, *grid.index, chamber.height]
    filled = axes.contourf(r, z, np.pad(grid.to_numpy(), 1, "edge"), **options)
    filled.set_clip_path(draw_outline(axes, chamber))
    filled.set_rasterized(True)
    ticks = plt.MaxNLocator(4)
    plt.colorbar(filled, ax=axes, label=label, location="top", aspect=12, shrink=0.88, ticks=ticks)


def draw_probe(outer: float, inner: float) -> Figure:
    """Sketch the sampling probe from its tubes' diameters, mm. Lengths are not to scale."""
    figure, axes = plt.subplots(figsize=figure_size(2, 62))
    wide, narrow = outer / 2, inner / 2

    def arrow(start: tuple, end: tuple, colour: str, bend: float = 0.0) -> None:
        style = {"arrowstyle": "->", "color": colour, "connectionstyle": f"arc3,rad={bend}"}
        axes.annotate("", end, start, arrowprops=style)

    stem, top = 35.0, wide + 24
    for x, y in (
        ([0, 110], [-wide, -wide]),
        ([0, stem - narrow], [wide, wide]),
        ([stem + narrow, 110], [wide, wide]),
        ([70, stem - narrow, stem - narrow], [-narrow, -narrow, top]),
        ([70, stem + narrow, stem + narrow], [narrow, narrow, top]),
    ):
        axes.plot(x, y, color="black", linewidth=1.2)
    wet, clean = COLOURS[1], COLOURS[0]
    for height in (-0.62 * wide, 0.62 * wide):
        arrow((-12, height), (14, height), wet)
        arrow((92, height), (122, height), wet)
        arrow((70, height), (71, 0.1 * height), clean, -np.sign(height) * 1.6)
    arrow((stem, top - 4), (stem, top + 6), clean)
    axes.text(-14, 0, "air with\ndroplets", ha="right", va="center", color=wet)
    axes.text(124, 0, "droplets\nfly on", va="center", color=wet)
    axes.text(stem - 5, top, "clean air, to vacuum", ha="right", va="center", color=clean)
    for height, text in ((wide + 7, "dry-bulb thermocouple"), (wide + 15, "wet-bulb thermocouple")):
        axes.plot([stem, stem + 12], [height] * 2, color="0.3", marker="o", markevery=[0])
        axes.text(stem + 14, height, text, va="center")
    axes.text(55, -wide - 3, f"tubes of {2 * wide:g} and {2 * narrow:g} mm", ha="center", va="top")
    axes.set(aspect="equal", xlim=(-42, 150), ylim=(-wide - 9, wide + 30))
    axes.axis("off")
    return figure
