"""Send particles through a vessel's solved flow."""

import math
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from swirlbook.gas import Gas, air
from swirlbook.particles.random_stream import require_seed
from swirlbook.particles.tracking import track
from swirlbook.particles.tracking.flow_grid import Finder, flow_grid
from swirlbook.validation import Values, require, require_choice, require_positive
from swirlbook.vessel.shape import Vessel
from swirlbook.vessel.wall_layer import with_wall_layer


class Separator:
    """A vessel with its flow, ready for particles.

    Parameters
    ----------
    field
        A solved flow.
    gas
        The fluid that it was solved for; room air by default.
    wall_damping
        See :func:`swirlbook.particles.tracking.flow_grid.flow_grid`.
    """

    _shape: type[Vessel] = Vessel

    def __init__(
        self, field: xr.Dataset, *, gas: Gas | None = None, wall_damping: float = 26.0
    ) -> None:
        self.gas = gas or air()
        solved_for = float(field.attrs["kinematic_viscosity"])
        require(
            math.isclose(self.gas.kinematic_viscosity, solved_for, rel_tol=1e-6),
            "the flow was solved for another gas",
            kinematic_viscosity=self.gas.kinematic_viscosity,
            solved_for=solved_for,
        )
        shape = self._shape.from_attributes(field.attrs)
        self.field, self.geometry = field, shape
        self.flow_rate = float(field.attrs["flow_rate"])
        z, core = field.z.to_numpy().astype(float), field.attrs.get("air_core_ratio")
        self.grid = flow_grid(
            with_wall_layer(field, shape.body_radius, solved_for),
            wall_radius=np.asarray(shape.wall_radius(z)),
            finder=Finder(shape.finder_inner_radius, shape.finder_outer_radius, shape.finder_tip_z),
            kinematic_viscosity=solved_for,
            inflow=self.flow_rate,
            closed_apex=field.attrs["apex"] == "closed",
            air_core=shape.air_core_share(core, z) if core else None,
            wall_damping=wall_damping,
        )
        solid = (shape.finder_outer_radius**2 - shape.finder_inner_radius**2) * shape.finder_length
        volume = math.pi * (np.trapezoid(shape.wall_radius(z) ** 2, z) - solid)
        #: The gas's volume over its flow rate, s.
        self.residence_time = float(volume / self.flow_rate)

    def follow(
        self,
        diameter: Values,
        *,
        release: str = "area",
        time_limit: Values | None = None,
        seed: int = 0,
        **options: Any,
    ) -> pd.DataFrame:
        """Release one particle for each `diameter` (m) at the inlet's speed, and follow it.

        The `options` and the result are those of :func:`swirlbook.particles.tracking.track`.
        The `time_limit` is 20 residence times unless it is given.
        """
        diameter = np.atleast_1d(diameter)
        require_positive(diameter=diameter)
        position, velocity = self.inlet(diameter.size, release=release, seed=seed)
        return track(
            self.grid,
            position=position,
            velocity=velocity,
            diameter=diameter,
            gas=self.gas,
            time_limit=20 * self.residence_time if time_limit is None else time_limit,
            seed=seed,
            **options,
        )

    def inlet(
        self, count: int, *, release: str = "centre", seed: int = 0
    ) -> tuple[np.ndarray, np.ndarray]:
        """Positions (r, θ, z) on the inlet's window, and velocities, of `count` starts."""
        require_choice("release", release, ("centre", "area"))
        require_seed(seed)
        shape = self.geometry
        x, y, height = shape.inlet_centre
        theta, z = np.full(count, math.atan2(y, x)), np.full(count, height)
        if release == "area":
            theta, z = self._draw_from_inflow(count, np.random.default_rng(seed))
        within = np.clip(theta, -shape.inlet_angle, 0)
        direction = np.column_stack([np.sin(within), np.cos(within), np.zeros(count)])
        position = np.column_stack([np.full(count, shape.body_radius), theta, z])
        return position, float(shape.inlet_velocity(self.flow_rate)) * direction

    def _draw_from_inflow(
        self, count: int, random: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        """θ and z in proportion to the interpolated inflow, which blurs the window's edges.

        Keeping to the sharp window would leave the gas next to the wall without particles.
        """
        inflow = -self.field.u_r.isel(eta=-1).transpose("z", "theta").to_numpy().astype(float)
        z, sectors = self.field.z.to_numpy(), inflow.shape[1]
        # Linear interpolation spreads each node's inflow as a triangle towards its neighbours.
        reach = np.stack([-np.diff(z, prepend=z[0]), np.diff(z, append=z[-1])])
        weights = np.maximum(inflow, 0) * np.abs(reach)[..., None]
        chosen = random.choice(weights.size, count, p=weights.ravel() / weights.sum())
        side, layer, sector = np.unravel_index(chosen, weights.shape)
        turns = (sector + random.triangular(-1, 0, 1, count)) / sectors
        height = z[layer] + reach[side, layer] * random.triangular(0, 0, 1, count)
        return 2 * np.pi * ((turns + 0.5) % 1 - 0.5), height
