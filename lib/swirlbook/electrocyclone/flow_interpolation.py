"""A gas flow at a rate between those of two solved flows."""

from dataclasses import fields

import numpy as np
import xarray as xr

from swirlbook.electrocyclone.geometry import Geometry
from swirlbook.validation import require

#: The power of the flow rate with which each quantity would grow if the flows were similar.
_POWERS = {"u_": 1, "stress_": 2, "pressure": 2, "dissipation": 3}
_SHARED = (*(field.name for field in fields(Geometry)), "density", "kinematic_viscosity", "apex")


def interpolate_flow(slower: xr.Dataset, faster: xr.Dataset, flow_rate: float) -> xr.Dataset:
    """The flow at `flow_rate`, from two solved flows of one cyclone and gas.

    Both are scaled to that rate as similar flows would be. What still differs is the effect of the
    Reynolds number, and is interpolated in its logarithm, on the nodes of the nearer flow.

    Parameters
    ----------
    slower
        A solved flow at a lower rate.
    faster
        A solved flow at a higher rate.
    flow_rate
        Through the inlet, m³/s.

    Returns
    -------
    xarray.Dataset
        A flow for :class:`~swirlbook.electrocyclone.classifier.Classifier`. Its attribute
        ``interpolated_from`` holds the two rates, m³/s.
    """
    differing = [name for name in _SHARED if slower.attrs[name] != faster.attrs[name]]
    require(not differing, f"the two flows differ in {', '.join(differing)}")
    low, high = slower.flow_rate, faster.flow_rate
    between = "flow_rate must lie between those of the slower and the faster flow"
    require(low < flow_rate < high, between, flow_rate=flow_rate, slower=low, faster=high)
    share = float(np.log(flow_rate / low) / np.log(high / low))
    nearer = faster if share > 0.5 else slower
    attrs = {name: nearer.attrs[name] for name in (*_SHARED, "mesh")}
    attrs |= {"flow_rate": flow_rate, "interpolated_from": [low, high]}
    parts, drop, apex = [], 0.0, 0.0
    for flow, weight in ((slower, 1 - share), (faster, share)):
        ratio = flow_rate / flow.flow_rate
        scaled = xr.Dataset(
            {
                name: weight * ratio**power * values
                for name, values in flow.items()
                for start, power in _POWERS.items()
                if str(name).startswith(start)
            }
        )
        parts.append(scaled if flow is nearer else _on_nodes(scaled, nearer))
        drop += weight * ratio**2 * flow.pressure_drop
        apex += weight * flow.apex_flow_fraction
    attrs |= {"pressure_drop": float(drop), "apex_flow_fraction": float(apex)}
    return (parts[0] + parts[1]).assign_attrs(attrs)


def _on_nodes(flow: xr.Dataset, other: xr.Dataset) -> xr.Dataset:
    """A flow on the nodes of another, whose wall cells have another thickness."""
    moving = flow.assign(weight=_in_gas(flow))
    closed = moving.pad(theta=(0, 1), mode="wrap").assign_coords(theta=np.r_[flow.theta, 2 * np.pi])
    for axis in ("z", "eta", "theta"):
        # Rounding may put an end node a hair beyond the other mesh.
        closed = closed.interp({axis: other[axis]}, kwargs={"fill_value": "extrapolate"})
    # A wall cell holds its mean right up to the wall. A line down to zero there would lose gas.
    zero_on_walls = closed.drop_vars(["weight", "pressure", "dissipation"])
    held = zero_on_walls * _in_gas(other) / closed.weight.clip(min=1e-3)
    return held.assign(closed[["pressure", "dissipation"]])


def _in_gas(flow: xr.Dataset) -> xr.DataArray:
    return 1.0 * ((flow.u_r != 0) | (flow.u_theta != 0) | (flow.u_z != 0))
