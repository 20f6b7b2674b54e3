"""Profiles, sections and averages of a stored gas flow."""

import numpy as np
import xarray as xr

from swirlbook.electrocyclone.geometry import Geometry
from swirlbook.validation import require

VELOCITY = ["u_r", "u_theta", "u_z"]


def field_geometry(field: xr.Dataset) -> Geometry:
    """The geometry for which a field was solved."""
    return Geometry.from_attributes(field.attrs)


def landmarks(shape: Geometry) -> tuple[list[float], list[float]]:
    """The heights (m) and the values of η where the shape changes; they match two designs up."""
    return shape.landmarks()


def speed(field: xr.Dataset) -> xr.DataArray:
    """The magnitude of the mean velocity, m/s."""
    return (field["u_r"] ** 2 + field["u_theta"] ** 2 + field["u_z"] ** 2) ** 0.5


def vertical_section(field: xr.Dataset) -> xr.Dataset:
    """The velocity on the plane y = 0, over z and a signed η, with the coordinate x in m."""
    velocity = field[VELOCITY].astype(float)
    near = velocity.isel(theta=0, drop=True)
    far = velocity.isel(theta=field.sizes["theta"] // 2, eta=slice(None, 0, -1), drop=True)
    section = xr.concat([far.assign_coords(eta=-far["eta"]), near], "eta")
    radius = field_geometry(field).wall_radius(field["z"])
    return section.assign_coords(x=(("z", "eta"), np.outer(radius, section["eta"])))


def diameter_profile(field: xr.Dataset, z: float, *, points: int = 121) -> xr.Dataset:
    """The velocity at evenly spaced points x (m) across the plane y = 0, at a height (m)."""
    radius = _wall_radius(field, z)
    eta = np.linspace(-1, 1, points)
    profile = vertical_section(field).drop_vars("x").interp(z=z).interp(eta=eta)
    return profile.assign_coords(x=("eta", radius * eta)).swap_dims(eta="x")


def axial_flow_rate(field: xr.Dataset, z: float, *, inner_radius: float = 0.0) -> float:
    """The net upward flow, m³/s, through the plane at a height (m), outside a radius (m)."""
    radius = _wall_radius(field, z)
    axial = field["u_z"].mean("theta").interp(z=z)
    outside = axial.sel(eta=slice(inner_radius / radius * (1 - 1e-9), None))
    ends = np.stack([outside[:-1], outside[1:]])
    # A wall cell's value is its mean, so it holds right up to the zero on the wall.
    between = ends.sum(axis=0) / np.count_nonzero(ends, axis=0).clip(1)
    return float(np.pi * radius**2 * between @ np.diff(outside["eta"] ** 2))


def volume_mean(field: xr.Dataset, values: xr.DataArray, *, annulus: bool = False) -> float:
    """The mean of values on a field's nodes over all the gas, or over the annulus alone."""
    volume = _volumes(field, annulus)
    nodes = values.mean("theta").transpose("z", "eta").to_numpy().astype(float)
    between = (nodes[1:, 1:] + nodes[1:, :-1] + nodes[:-1, 1:] + nodes[:-1, :-1]) / 4
    return float(np.average(between, weights=volume))


def angular_momentum_kept(field: xr.Dataset) -> xr.DataArray:
    """The annulus's flow-weighted mean of r u_θ over the inlet's, from the tip up to the inlet."""
    shape = field_geometry(field)
    (*_, tip, sill, _), (*_, finder, _) = landmarks(shape)
    annulus = field.sel(z=slice(tip, sill), eta=slice(finder, None))
    flux = annulus["u_z"] * annulus["eta"]
    moment = shape.body_radius * annulus["eta"] * annulus["u_theta"]
    carried = (flux * moment).mean("theta").integrate("eta") / flux.mean("theta").integrate("eta")
    return carried / (shape.inlet_centre[0] * shape.inlet_velocity(field.attrs["flow_rate"]))


def pattern_correlation(field: xr.Dataset, other: xr.Dataset) -> float:
    """How alike two designs' maps of speed are, whatever their scale: 1 for the same pattern.

    It is the correlation, by volume, of the speeds averaged round the axis at matching places.
    """
    (z, eta), (other_z, other_eta) = (landmarks(field_geometry(f)) for f in (field, other))
    first = speed(field).mean("theta", keepdims=True)
    matched = (
        speed(other)
        .mean("theta", keepdims=True)
        .interp(z=np.interp(field["z"], z, other_z), eta=np.interp(field["eta"], eta, other_eta))
    )
    second = first.copy(data=matched.to_numpy())
    first, second = (values - volume_mean(field, values) for values in (first, second))
    variances = volume_mean(field, first**2) * volume_mean(field, second**2)
    return volume_mean(field, first * second) / variances**0.5


def _wall_radius(field: xr.Dataset, z: float) -> float:
    shape = field_geometry(field)
    message = "the height must lie between the apex and the roof"
    require(shape.apex_z <= z <= shape.roof_z, message, z=z, apex=shape.apex_z, roof=shape.roof_z)
    return float(shape.wall_radius(z))


def _volumes(field: xr.Dataset, annulus: bool) -> np.ndarray:
    """Volumes of the rings between nodes, m³; zero outside the region."""
    shape = field_geometry(field)
    z, eta = field["z"].to_numpy(), field["eta"].to_numpy()
    middle_z, middle_eta = (z[1:] + z[:-1]) / 2, (eta[1:] + eta[:-1]) / 2
    volume = np.pi * np.outer(shape.wall_radius(middle_z) ** 2 * np.diff(z), np.diff(eta**2))
    _, bore, finder, _ = landmarks(shape)[1]
    upper = middle_z > shape.finder_tip_z
    if annulus:
        return volume * np.outer(upper, middle_eta > finder)
    return volume * ~np.outer(upper, (middle_eta > bore) & (middle_eta < finder))
