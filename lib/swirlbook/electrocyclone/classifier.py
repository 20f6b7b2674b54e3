"""Send charged particles through a solved flow of the electro-cyclone."""

from dataclasses import replace

import numpy as np
import pandas as pd

from swirlbook.electrocyclone.electrodes import voltage
from swirlbook.electrocyclone.geometry import Geometry
from swirlbook.particles.charging import ELEMENTARY_CHARGE, PAPER_CHARGER
from swirlbook.particles.tracking import Physics
from swirlbook.validation import Values, require_choice, require_positive
from swirlbook.vessel.separator import Separator

_STATED = Physics(slip=False, brownian=False, dispersion="none", stokes_limit=1.0)

#: Only the forces that the paper states; those with a plain random walk; and all of the physics.
PHYSICS = {
    "stated": _STATED,
    "random_walk": replace(_STATED, dispersion="random_walk"),
    "full": Physics(),
}


class Classifier(Separator):
    """An electro-cyclone with its gas flow, ready for particles.

    Parameters
    ----------
    field
        A solved flow, from :func:`swirltools.studies.electrocyclone.stored_flows.load_flow_field`.
    gas
        The gas that it was solved for; room air by default.
    wall_damping
        See :func:`swirlbook.particles.tracking.flow_grid.flow_grid`.
    """

    _shape = Geometry
    geometry: Geometry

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
        charges = PAPER_CHARGER.charges(diameter) if charges is None else np.asarray(charges)
        return self.follow(
            diameter,
            density=density,
            release=release,
            time_limit=time_limit,
            charge=charges * ELEMENTARY_CHARGE,
            voltage=voltage(self.geometry, field_strength),
            physics=physics,
            seed=seed,
            courant=courant,
            threads=threads,
        )
