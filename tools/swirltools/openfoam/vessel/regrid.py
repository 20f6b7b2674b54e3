"""Move values between OpenFOAM's cells and the stored grid of nodes in (z, η, θ)."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import xarray as xr
from scipy.interpolate import LinearNDInterpolator, RegularGridInterpolator
from scipy.ndimage import distance_transform_edt

from swirlbook.vessel.case import VesselCase
from swirlbook.vessel.mesh import Mesh, midpoints
from swirlbook.vessel.shape import Vessel

# The last axis of every array here: velocity, stresses in OpenFOAM's order, then the scalars.
VARIABLES = {
    **dict.fromkeys(("u_r", "u_theta", "u_z"), "m s-1"),
    **{f"stress_{pair}": "m2 s-2" for pair in ("rr", "rt", "rz", "tt", "tz", "zz")},
    "dissipation": "m2 s-3",
    "pressure": "Pa",
}
_ZERO_ON_WALLS = slice(0, 9)
_NORMAL_STRESSES = [3, 6, 8]


def cells_to_field(cells: Mapping[str, np.ndarray], case: VesselCase) -> xr.Dataset:
    """Lay OpenFOAM's ``U``, ``R``, ``epsilon`` and ``p`` on nodes, in cylindrical components.

    The nodes are the cells' centres, plus nodes on the axis and on every boundary. The inlet
    duct and the pipes beyond the roof and the apex are left out.
    """
    mesh, shape = case.build_mesh(), case.geometry
    stack = np.full((*mesh.is_gas.shape, len(VARIABLES)), np.nan)
    stack[mesh.is_gas] = np.column_stack(
        [cells["U"], cells["R"], cells["epsilon"], cells["p"] * case.gas.density]
    )[: mesh.is_gas.sum()]
    angles = midpoints(mesh.theta)
    rings = stack[:, mesh.core_cells :].reshape(len(stack), -1, mesh.sectors, len(VARIABLES))
    if case.air_core:
        rings = _round_air_core(rings, mesh, midpoints(mesh.eta))
        core_radii, core = np.array([0, case.air_core]), rings[:, [0, 0]]
    else:
        steps = max(1, mesh.sectors // 8)
        core_radii = mesh.eta[0] * np.r_[0, np.arange(steps) + 0.5] / steps
        core = _sample_core(stack, mesh, np.outer(core_radii, np.exp(1j * angles)))
    values = rotate(np.concatenate([core, rings], axis=1), angles)

    theta = 2 * np.pi * np.arange(mesh.sectors) / mesh.sectors
    wrapped = np.r_[angles[-1] - 2 * np.pi, angles, angles[0] + 2 * np.pi]
    values = _resample(values[:, :, np.r_[-1, : mesh.sectors, 0]], 2, wrapped, theta)
    # One vector on the axis, whichever way it is approached.
    values[:, 0] = rotate(core[:, 0], theta)

    bore = shape.finder_inner_diameter / shape.body_diameter
    finder = shape.finder_outer_diameter / shape.body_diameter
    centre_eta, centre_z = np.r_[core_radii, midpoints(mesh.eta)], midpoints(mesh.z)
    eta = np.union1d(centre_eta, [bore, finder, 1.0])
    z = np.union1d(centre_z.clip(shape.apex_z, shape.roof_z), [shape.apex_z, shape.finder_tip_z])
    values = _resample(_resample(values, 1, centre_eta, eta), 0, centre_z, z)
    values = _fill_from_nearest(values, np.isnan(values[..., 0]))
    window = np.isin(z, centre_z[mesh.window_layers])
    inflow = _inflow(values[window, -1], np.diff(mesh.z)[mesh.window_layers], theta, case)
    values[_on_walls(z, eta, case), :, _ZERO_ON_WALLS] = 0.0
    values[window, -1, :, _ZERO_ON_WALLS] = inflow
    if case.air_core:
        _empty_air_core(values, z, eta, case)

    return xr.Dataset(
        {
            name: (("z", "eta", "theta"), values[..., index], {"units": units})
            for index, (name, units) in enumerate(VARIABLES.items())
        },
        coords={
            "z": ("z", z, {"units": "m", "long_name": "height above the top of the cone"}),
            "eta": ("eta", eta, {"long_name": "radius over the outer wall's radius"}),
            "theta": ("theta", theta, {"units": "rad"}),
        },
        attrs=case.inputs,
    )


def field_to_cells(field: xr.Dataset, case: VesselCase) -> dict[str, np.ndarray]:
    """Interpolate a stored field to a case's cells, as ``U``, ``R``, ``epsilon`` and ``p``.

    The inlet duct's cells are left out.
    A field of another geometry is stretched to fit, and one of another flow rate is rescaled.
    """
    values = np.stack([field[name].to_numpy() for name in VARIABLES], axis=-1).astype(float)
    # A finer mesh's wall cells start closer to their answer without the zeros on the walls.
    values = _fill_from_nearest(values, (values[..., _NORMAL_STRESSES] == 0).all(axis=-1))
    interpolate = RegularGridInterpolator(
        (field["z"].to_numpy(), field["eta"].to_numpy(), np.r_[field["theta"], 2 * np.pi]),
        np.concatenate([values, values[:, :, :1]], axis=2),
    )
    mesh = case.build_mesh()
    layer, place = np.nonzero(mesh.is_gas)
    centres = mesh.section_centres[place]
    angles = np.angle(centres) % (2 * np.pi)
    old = Vessel.from_attributes(field.attrs)
    (old_z, old_eta), (new_z, new_eta) = old.landmarks(), case.geometry.landmarks()
    old_eta[0], new_eta[0] = field.attrs.get("air_core_ratio", 0.0), case.air_core
    z = np.interp(midpoints(mesh.z)[layer], sorted(new_z), sorted(old_z))
    z = z.clip(*field["z"].to_numpy()[[0, -1]])
    eta = np.interp(abs(centres), new_eta, old_eta)
    if old_eta[0]:
        eta = replace(mesh, geometry=old, air_core=old_eta[0]).crowded(eta, z)
    cells = rotate(interpolate((z, eta, angles)), -angles)
    # The walls' friction balances the inlet's momentum, so the swirl goes as its root.
    flow = field.attrs["flow_rate"]
    momentum = case.flow_rate * case.inlet_velocity / (flow * old.inlet_velocity(flow))
    scale = np.sqrt(momentum) * old.body_diameter / case.geometry.body_diameter
    return {
        "U": scale * cells[:, :3],
        "R": scale**2 * cells[:, 3:9],
        "epsilon": scale**3 * cells[:, 9] * old.body_diameter / case.geometry.body_diameter,
        "p": scale**2 * cells[:, 10] / field.attrs["density"],
    }


def _round_air_core(rings: np.ndarray, mesh: Mesh, eta: np.ndarray) -> np.ndarray:
    """Each layer's rings on the nodes `eta`, where the core has crowded them towards the wall."""
    layers = zip(rings, mesh.ring_centres(midpoints(mesh.z)), strict=True)
    return np.array([_resample(layer, 0, centres, eta) for layer, centres in layers])


def _empty_air_core(values: np.ndarray, z: np.ndarray, eta: np.ndarray, case: VesselCase) -> None:
    """Leave only a rigid rotation in the core, which would throw out a stray particle."""
    for layer, surface in zip(values, case.geometry.air_core_share(case.air_core, z), strict=True):
        inside = np.count_nonzero(eta <= surface)
        layer[:inside, :, _ZERO_ON_WALLS] = 0.0
        layer[:inside, :, 1] = eta[:inside, None] / eta[inside] * layer[inside, :, 1].mean()


def _sample_core(stack: np.ndarray, mesh: Mesh, targets: np.ndarray) -> np.ndarray:
    near = mesh.core_cells + mesh.sectors
    centres = mesh.section_centres[:near]
    interpolate = LinearNDInterpolator(
        np.column_stack([centres.real, centres.imag]), np.moveaxis(stack[:, :near], 1, 0)
    )
    return np.moveaxis(interpolate(targets.real, targets.imag), 2, 0)


def rotate(values: np.ndarray, angle: np.ndarray) -> np.ndarray:
    """Components in axes turned about z by `angle`, which runs along the last axis but one."""
    u, v, w, xx, xy, xz, yy, yz, zz, *scalars = np.moveaxis(values, -1, 0)
    c, s = np.cos(angle), np.sin(angle)
    turned = [
        c * u + s * v,
        c * v - s * u,
        w,
        c * c * xx + 2 * c * s * xy + s * s * yy,
        c * s * (yy - xx) + (c * c - s * s) * xy,
        c * xz + s * yz,
        s * s * xx - 2 * c * s * xy + c * c * yy,
        c * yz - s * xz,
        zz,
    ]
    return np.stack([*turned, *scalars], axis=-1)


def _resample(values: np.ndarray, axis: int, old: np.ndarray, new: np.ndarray) -> np.ndarray:
    """Interpolate linearly; past the ends, and next to the solid (NaN), hold the gas's value."""
    place = np.interp(new, old, np.arange(len(old)))
    below = values.take(np.floor(place).astype(int), axis)
    above = values.take(np.ceil(place).astype(int), axis)
    weight = np.expand_dims(place % 1, [other for other in range(values.ndim) if other != axis])
    mixed = below + weight * (above - below)
    return np.where(np.isnan(mixed), np.fmax(below, above), mixed)


def _fill_from_nearest(values: np.ndarray, missing: np.ndarray) -> np.ndarray:
    # Large steps round the axis make the search go across the wall, not along it.
    nearest = distance_transform_edt(
        missing, sampling=(1, 1, 100), return_distances=False, return_indices=True
    )
    return values[tuple(nearest)]


def _on_walls(z: np.ndarray, eta: np.ndarray, case: VesselCase) -> np.ndarray:
    shape = case.geometry
    beyond_bore = eta >= shape.finder_inner_diameter / shape.body_diameter
    in_finder = beyond_bore & (eta <= shape.finder_outer_diameter / shape.body_diameter)
    walls = np.outer(z >= shape.finder_tip_z, in_finder)
    walls[:, -1] = walls[-1, beyond_bore] = True
    if case.apex == "closed":
        walls[0] = True
    return walls


def _inflow(
    beside: np.ndarray, heights: np.ndarray, theta: np.ndarray, case: VesselCase
) -> np.ndarray:
    """Values on the inlet's window: those of the cells `beside` it, at the exact flow rate."""
    shape, step = case.geometry, theta[1]
    angle = np.angle(np.exp(1j * theta))
    first, last = (np.clip(angle + side * step / 2, -shape.inlet_angle, 0) for side in (-1, 1))
    # Each node counts with the share of its own arc that is open.
    inflow = beside[..., _ZERO_ON_WALLS] * ((last - first) / step)[:, None]
    inward = np.maximum(-inflow[..., 0], 1e-6 * case.inlet_velocity * (last > first))
    inflow[..., 0] = -inward * case.flow_rate / (shape.body_radius * step * heights @ inward).sum()
    return inflow
