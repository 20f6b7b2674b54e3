"""Send charged particles through a solved flow of the electro-cyclone."""

import math
from dataclasses import fields, replace

import numpy as np
import pandas as pd
import xarray as xr

from swirlbook.electrocyclone.electrodes import voltage
from swirlbook.electrocyclone.geometry import Geometry
from swirlbook.gas import Gas, air
from swirlbook.particles.charging import ELEMENTARY_CHARGE, Charger
from swirlbook.particles.flow_grid import Finder, flow_grid
from swirlbook.particles.random_stream import require_seed
from swirlbook.particles.tracking import Physics, track
from swirlbook.validation import Values, require, require_choice, require_positive

_STATED = Physics(slip=False, brownian=False, dispersion="none", stokes_limit=1.0)

#: Only the forces that the paper states; those with a plain random walk; and all of the physics.
PHYSICS = {
    "stated": _STATED,
    "random_walk": replace(_STATED, dispersion="random_walk"),
    "full": Physics(),
}


class Classifier:
    """An electro-cyclone with its gas flow, ready for particles.

    Parameters
    ----------
    field
        A solved flow, from :func:`swirlbook.reading.flow_field.load_flow_field`.
    gas
        The gas that it was solved for; room air by default.
    wall_damping
        See :func:`swirlbook.particles.flow_grid.flow_grid`.
    """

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
        shape = Geometry(**{size.name: float(field.attrs[size.name]) for size in fields(Geometry)})
        self.field, self.geometry = field, shape
        self.flow_rate = float(field.attrs["flow_rate"])
        z = field.z.to_numpy().astype(float)
        self.grid = flow_grid(
            field,
            wall_radius=np.asarray(shape.wall_radius(z)),
            finder=Finder(shape.finder_inner_radius, shape.finder_outer_radius, shape.finder_tip_z),
            kinematic_viscosity=solved_for,
            inflow=self.flow_rate,
            closed_apex=field.attrs["apex"] == "closed",
            wall_damping=wall_damping,
        )
        solid = (shape.finder_outer_radius**2 - shape.finder_inner_radius**2) * shape.finder_length
        volume = math.pi * (np.trapezoid(shape.wall_radius(z) ** 2, z) - solid)
        #: The gas's volume over its flow rate, s.
        self.residence_time = float(volume / self.flow_rate)

    def track(
        self,
        diameter: Values,
        *,
        density: float,
        field_strength: float = 0.0,
        charges: Values | None = None,
        physics: str | Physics = "full",
        release: str = "centre",
        time_limit: Values | None = None,
        seed: int = 0,
        courant: float = 1.0,
        threads: int | None = None,
    ) -> pd.DataFrame:
        """Release one particle for each `diameter` (m) at the inlet's speed, and follow it.

        The other arguments and the result are those of
        :func:`swirlbook.particles.tracking.track`.

        Parameters
        ----------
        density
            Of the particles, kg/m³.
        field_strength
            The mean field across the gap, V/m. A positive one pulls positive charges inwards.
        charges
            Elementary charges on each particle. By default, those of the paper's charger.
        physics
            A name in :data:`PHYSICS`, or any other choice of forces.
        release
            At the inlet's ``"centre"``, as in the paper, or with the gas over its ``"area"``.
        time_limit
            s; by default 20 residence times.
        """
        diameter = np.atleast_1d(diameter)
        require_positive(diameter=diameter)
        if not isinstance(physics, Physics):
            require_choice("physics", physics, PHYSICS)
            physics = PHYSICS[physics]
        position, velocity = self.inlet(diameter.size, release=release, seed=seed)
        charges = Charger().charges(diameter) if charges is None else np.asarray(charges)
        return track(
            self.grid,
            position=position,
            velocity=velocity,
            diameter=diameter,
            density=density,
            gas=self.gas,
            time_limit=20 * self.residence_time if time_limit is None else time_limit,
            charge=charges * ELEMENTARY_CHARGE,
            voltage=float(voltage(self.geometry, field_strength)),
            physics=physics,
            seed=seed,
            courant=courant,
            threads=threads,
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
