"""Restore the law of the wall inside the outer wall's cells, for the particles that cross them."""

import numpy as np
import xarray as xr

_SUBLAYER = 12.0  # y+
_STEP = 3.0  # ratio of neighbouring nodes' distances from the wall
_VELOCITIES = ("u_r", "u_theta", "u_z")


def reichardt(y_plus: np.ndarray) -> np.ndarray:
    """u+ from the wall out to the logarithmic layer, by Reichardt's (1951) law, as recalled."""
    fade = 1 - np.exp(-y_plus / 11) - y_plus / 11 * np.exp(-y_plus / 3)
    return np.log1p(0.41 * y_plus) / 0.41 + 7.8 * fade


def with_wall_layer(field: xr.Dataset, radius: float, kinematic_viscosity: float) -> xr.Dataset:
    """The field with nodes added between the wall and its cells, down to the viscous sublayer.

    A straight line to zero would slow the swirl through the whole wall cell, and particles in
    a large cyclone would hardly ever reach the wall.
    """
    field = field[[name for name in field if "eta" in field[name].dims]]
    cell, wall = (field.isel(eta=place, drop=True) for place in (-2, -1))
    gap = 1 - float(field["eta"][-2])
    energy = (cell["stress_rr"] + cell["stress_tt"] + cell["stress_zz"]).clip(min=0) / 2
    y_plus = float(0.09**0.25 * (energy**0.5).median() * gap * radius / kinematic_viscosity)
    nodes = []
    for level in range(1, 1 + round(np.log(max(1, y_plus / _SUBLAYER)) / np.log(_STEP))):
        share = _STEP**-level
        kept = float(np.divide(*reichardt(y_plus * np.array([share, 1]))))
        velocity = {name: wall[name] + kept * (cell[name] - wall[name]) for name in _VELOCITIES}
        node = cell.assign(velocity).assign(dissipation=cell["dissipation"] / share)
        nodes.append(node.expand_dims(eta=[1 - gap * share]))
    return xr.concat([field, *nodes], "eta").sortby("eta") if nodes else field


def with_swirl_at_wall(field: xr.Dataset) -> xr.Dataset:
    """The field with its wall cells' swirl kept right up to the outer wall."""
    swirl = field["u_theta"]
    still = (swirl["eta"] == 1) & (swirl == 0)
    return field.assign(u_theta=swirl.where(~still, swirl.isel(eta=-2, drop=True)))
