"""The stirring of the air round the jet, by motions that an axisymmetric flow cannot have."""

import math
from dataclasses import dataclass

import numpy as np

from swirlbook.dryer.chamber import AirSupply, Chamber
from swirlbook.flow.mesh import Mesh
from swirlbook.validation import require_non_negative


@dataclass(frozen=True, kw_only=True)
class OuterExchange:
    """An added diffusivity of heat and vapour, Γ = C ṁ/√A, which is large outside the jet.

    In three dimensions the jet swings about, and the slow air round it turns over. The jet drives
    both, so Γ goes as the root of its momentum flux times its density. That is the air flow ṁ over
    the root of the slot's area A. C rises between the jet's edge and twice that radius.

    Attributes
    ----------
    strength
        What C gains outside the jet.
    spread
        How far the jet's edge moves out from the slot's outer lip, per unit of depth.
    inside
        C within the jet, whose swinging widens it.
    """

    strength: float
    spread: float
    inside: float = 0.0

    def __post_init__(self) -> None:
        require_non_negative(strength=self.strength, spread=self.spread, inside=self.inside)

    def on_faces(self, mesh: Mesh, chamber: Chamber, air: AirSupply) -> np.ndarray:
        """Γ on each inner face of the chamber's mesh, kg/(m s)."""
        faces = mesh.faces
        depth = (mesh.z[faces.owner] + mesh.z[faces.neighbour]) / 2
        edge = chamber.slot_outer_diameter / 2 + self.spread * depth
        outside = np.clip(faces.radius / edge - 1, 0, 1)
        constant = self.inside + self.strength * outside
        return constant * air.mass_flow / math.sqrt(chamber.slot_area)


#: What ``simulate_dryer`` uses. It is fitted to the 3-D mean over time of the paper's dryer.
FITTED = OuterExchange(strength=1.2, spread=0.25, inside=0.003)
