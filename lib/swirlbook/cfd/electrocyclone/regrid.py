"""Move values between OpenFOAM's cells and the stored grid of nodes in (z, η, θ)."""

from swirlbook.cfd._vessel.regrid import cells_to_field, field_to_cells
from swirlbook.vessel._case import TURBULENCE_INTENSITY as TURBULENCE_INTENSITY

__all__ = ["cells_to_field", "field_to_cells"]
