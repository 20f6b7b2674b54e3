"""Drawings of the electro-cyclone, its mesh and its gas flow. Axes are in mm."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.contour import QuadContourSet
from matplotlib.patches import Rectangle

from swirlbook.electrocyclone.geometry import Geometry
from swirlbook.vessel.mesh import Mesh
from swirlbook.vessel.shape import Vessel
from swirltools.plots.style import COLOURS

_MM = 1e3
_SOLID = "#c8c8c8"


def draw_outline(axes: Axes, shape: Vessel, *, electrodes: bool = False) -> None:
    """Draw a vertical section. With `electrodes`, mark them and the inlet behind the section."""
    z = np.array([shape.apex_z, -shape.cone_length, 0, shape.roof_z, shape.roof_z])
    radius = np.append(shape.wall_radius(z[:-1]), shape.finder_outer_radius)
    span = _MM * np.array([shape.finder_tip_z, shape.roof_z])
    for side in (-_MM, _MM):
        axes.plot(side * radius, _MM * z, color="black", linewidth=0.9)
        faces = side * shape.finder_inner_radius, side * shape.finder_outer_radius
        axes.fill_betweenx(span, *faces, facecolor=_SOLID, edgecolor="black", lw=0.7, zorder=2)
        if electrodes:
            for wall in (shape.finder_outer_radius, shape.body_radius):
                axes.plot([side * wall] * 2, span, color=COLOURS[1], linewidth=1.8)
    if electrodes:
        corner = shape.body_radius - shape.inlet_width, shape.roof_z - shape.inlet_height
        size = _MM * shape.inlet_width, _MM * shape.inlet_height
        axes.add_patch(Rectangle((_MM * corner[0], _MM * corner[1]), *size, color=COLOURS[5], lw=0))
    axes.set_aspect("equal")
    axes.grid(False)


def draw_dimensions(axes: Axes, shape: Geometry) -> None:
    """Letter an outline with the paper's symbols."""
    radius, roof, tip = _MM * shape.body_radius, _MM * shape.roof_z, _MM * shape.finder_tip_z
    cone, apex = -_MM * shape.cone_length, _MM * shape.apex_z

    def across(label: str, left: float, right: float, z: float, offset: float) -> None:
        axes.plot([left, right], [z, z], color="black", linewidth=0.6, marker="|")
        axes.text((left + right) / 2, z + offset, label, ha="center", va="center")

    def upright(label: str, x: float, low: float, high: float) -> None:
        axes.plot([x, x], [low, high], color="black", linewidth=0.6, marker="_")
        side = "left" if x > 0 else "right"
        axes.text(x + 3 * np.sign(x), (low + high) / 2, label, ha=side, va="center")

    for label, diameter, z, offset in [
        ("$c$", shape.finder_inner_diameter, roof + 5, 6),
        ("$d$", shape.finder_outer_diameter, tip - 5, -7),
        ("$D$", shape.body_diameter, 0, -7),
        ("$e$", shape.apex_diameter, apex - 5, -6),
    ]:
        across(label, -_MM * diameter / 2, _MM * diameter / 2, z, offset)
    across("$b$", radius - _MM * shape.inlet_width, radius, roof + 5, 7)
    upright("$a$", radius + 5, roof - _MM * shape.inlet_height, roof)
    levels = [roof, tip, 0, cone, apex]
    for number in range(1, 5):
        upright(f"$L_{number}$", -radius - 6, levels[number], levels[number - 1])


def draw_mesh_side(axes: Axes, mesh: Mesh) -> None:
    """Draw the mesh lines on a vertical section, without the core block and the pipes."""
    planes = mesh.z[(mesh.z >= mesh.geometry.apex_z) & (mesh.z <= mesh.geometry.roof_z)]
    radius = _MM * mesh.geometry.wall_radius(planes)
    for side in (-1, 1):
        x, z = np.broadcast_arrays(side * np.outer(radius, mesh.eta), _MM * planes[:, None])
        axes.plot(x, z, color=COLOURS[0], linewidth=0.25, zorder=1)
    axes.hlines(_MM * planes, -radius, radius, color=COLOURS[0], linewidth=0.25, zorder=1)
    draw_outline(axes, mesh.geometry)


def draw_mesh_plan(axes: Axes, mesh: Mesh) -> None:
    """Draw the layer of cells under the roof from above, with the inlet but not its duct."""
    shape = mesh.geometry
    points, cells = mesh.section
    corners = _MM * shape.body_radius * points[cells]
    in_gas = mesh.is_gas[mesh.window_layers[-1]]
    polygons = list(np.stack([corners.real, corners.imag], axis=-1)[in_gas])
    bounds = _MM * np.array([shape.finder_inner_radius, shape.finder_outer_radius])
    solid = np.outer(bounds, np.exp(1j * mesh.theta))
    ring = np.concatenate([solid[0], solid[1, ::-1]])
    axes.fill(ring.real, ring.imag, color=_SOLID, linewidth=0)
    axes.add_collection(PolyCollection(polygons, facecolor="none", edgecolor=COLOURS[0], lw=0.3))
    window = _MM * shape.body_radius * np.exp(1j * np.linspace(-shape.inlet_angle, 0))
    axes.plot(window.real, window.imag, color=COLOURS[1], linewidth=2)
    x, y, _ = (_MM * place for place in shape.inlet_centre)
    arrow = {"arrowstyle": "->", "color": COLOURS[1]}
    axes.annotate("inlet", (x, y), (x, y - 11), ha="center", color=COLOURS[1], arrowprops=arrow)
    axes.set_aspect("equal")
    axes.autoscale_view()
    axes.grid(False)


def draw_contours(
    axes: Axes, values: xr.DataArray, shape: Geometry, levels: np.ndarray
) -> QuadContourSet:
    """Fill a vertical section, as ``flow_profiles.vertical_section`` gives it, with contours."""
    x = _MM * values["x"].to_numpy()
    z = np.broadcast_to(_MM * values["z"].to_numpy()[:, None], x.shape)
    contours = axes.contourf(x, z, values.to_numpy(), levels, cmap="viridis", extend="max")
    contours.set_rasterized(True)
    draw_outline(axes, shape)
    return contours
