"""Write the electro-cyclone's OpenFOAM case, which is that of every simulated cyclone."""

from swirlbook.cfd._vessel.case import write_case
from swirlbook.cfd.reynolds_stress import C_MU as C_MU
from swirlbook.vessel._case import TURBULENCE_INTENSITY as TURBULENCE_INTENSITY

__all__ = ["write_case"]
