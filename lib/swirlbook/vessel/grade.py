"""A vessel's grade curve and cut size, from particles tracked through its flow."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr

from swirlbook.errors import ConvergenceError
from swirlbook.gas import Gas
from swirlbook.particles.tracking import Physics
from swirlbook.vessel.separator import Separator
from swirlbook.vessel.shape import Vessel
from swirlbook.vessel.wall_layer import with_swirl_at_wall

#: The grade curve's sizes over a first estimate of the cut size.
_SIZES = 2.0 ** np.r_[-3, np.linspace(-2, 2, 13), 3]
_NEAR_THE_CUT = slice(5, 10)
#: The Stokes numbers τ v / D between which the cut size is sought.
_STOKES_NUMBERS = np.geomspace(1e-6, 1, 13)
_SCOUTS = 100
_WALL_LIMITS = ["still", "swirling"]


def size_at(level: float, diameter: np.ndarray, efficiency: np.ndarray) -> float:
    """The size above which a grade curve stays over `level`, linear in ln d; NaN if none."""
    below = np.flatnonzero(efficiency < level)
    if not below.size or below[-1] == len(diameter) - 1:
        return np.nan
    pair = slice(below[-1], below[-1] + 2)
    return float(np.exp(np.interp(level, efficiency[pair], np.log(diameter[pair]))))


def grade_curve(
    field: xr.Dataset,
    batches: Sequence[xr.Dataset],
    *,
    gas: Gas,
    density: float,
    physics: Physics,
    count: int,
    seed: int,
    swirl_at_wall: bool = False,
) -> xr.Dataset:
    """Track `count` particles of each size, of this `density` (kg/m³), through a solved flow.

    How readily a particle crosses the viscous sublayer is not known. In one limit the swirl and
    the drift die out at the wall, and in the other the drift goes on as in the wall's cells. In a
    gas, half of the particles follow each. In a liquid nothing sticks, so the first limit holds,
    unless `swirl_at_wall` asks for the second.

    The cut size's standard error is taken from its scatter among the `batches`, the flows of
    successive parts of the averaging. Each has its own particles, a quarter as many, so the
    scatter includes the sampling error.
    """
    limits = [_WALL_LIMITS[swirl_at_wall]] if physics.pressure_gradient else _WALL_LIMITS

    def tracked(flow: xr.Dataset, sizes: np.ndarray, count: int, stream: int) -> xr.Dataset:
        curves = []
        for limit in limits:
            separator = Separator(flow if limit == "still" else with_swirl_at_wall(flow), gas=gas)
            each = max(1, count // len(limits))
            curves.append(_efficiency(separator, sizes, each, density, physics, seed + stream))
        both = xr.concat(curves, pd.Index(limits, name="wall"))
        return both.mean("wall").assign(efficiency_in_limit=both["efficiency"])

    def cut_size(curve: xr.Dataset) -> float:
        return size_at(0.5, curve["diameter"].to_numpy(), curve["efficiency"].to_numpy())

    shape = Vessel.from_attributes(field.attrs)
    passage = shape.body_diameter / shape.inlet_velocity(field.attrs["flow_rate"])
    wide = np.sqrt(18 * gas.viscosity * _STOKES_NUMBERS * passage / (density - gas.density))
    estimate = cut_size(tracked(field, wide, _SCOUTS, 1))
    if np.isnan(estimate):
        raise ConvergenceError(
            f"the grade curve does not cross 50 % between {wide[0]:.2g} and {wide[-1]:.2g} m"
        )
    sizes = estimate * _SIZES
    curve = tracked(field, sizes, count, 0)
    parts = [
        cut_size(tracked(batch, sizes[_NEAR_THE_CUT], count // 4, stream))
        for stream, batch in enumerate(batches, start=2)
    ]
    # A batch whose cut lies outside these sizes is at least as far off as their ends.
    error = np.nan_to_num(parts, nan=sizes[_NEAR_THE_CUT][-1]).std(ddof=1) / np.sqrt(len(parts))
    return curve.assign_attrs(d50=cut_size(curve), d50_error=float(error), particles=count)


def _efficiency(
    separator: Separator, sizes: np.ndarray, count: int, density: float, physics: Physics, seed: int
) -> xr.Dataset:
    """The share of each size that is caught, beyond what the underflow's liquid carries."""
    tracks = separator.follow(sizes.repeat(count), density=density, physics=physics, seed=seed)
    shape = separator.geometry
    # What lands inside the outlet pipe is swept out with the fluid.
    middle = (shape.finder_inner_radius + shape.finder_outer_radius) / 2
    in_bore = (tracks.fate == "inner_wall") & (tracks.r < middle)
    escaped, flying = (
        rows.to_numpy().reshape(len(sizes), count).mean(axis=1)
        for rows in ((tracks.fate == "outlet") | in_bore, tracks.fate == "in_flight")
    )
    overflow = 1 - separator.field.attrs.get("underflow", 0.0)
    return xr.Dataset(
        {"efficiency": ("diameter", 1 - escaped / overflow), "in_flight": ("diameter", flying)},
        coords={"diameter": ("diameter", sizes, {"units": "m"})},
    )
