"""The gas-only case on which the embedded solver and OpenFOAM are compared."""

from dataclasses import asdict, dataclass, field, replace

import numpy as np

from swirlbook.dryer.chamber import LEVELS, AirSupply, Chamber
from swirlbook.dryer.chamber_flow import chamber_problem
from swirlbook.flow.mesh import Mesh
from swirlbook.flow.problem import Problem, RngKEpsilon
from swirlbook.flow.solution import Solution
from swirlbook.validation import require

VELOCITIES = ("axial_velocity", "radial_velocity", "swirl_velocity")


@dataclass(frozen=True, kw_only=True)
class GasCase:
    """Dry air through the chamber, with the wheel turning. By default the walls lose no heat."""

    chamber: Chamber = field(default_factory=lambda: Chamber(wall_heat_transfer=0.0))
    air: AirSupply = field(default_factory=AirSupply)
    refinement: float = 1.0

    def __post_init__(self) -> None:
        require(self.air.vapour_fraction == 0, "the gas-only case is for dry air")
        height = self.chamber.height
        require(height > LEVELS[-1], f"the chamber must be over {LEVELS[-1]} m high", height=height)

    @property
    def inputs(self) -> dict[str, float]:
        """Every number that defines the case, in SI units."""
        return {**asdict(self.chamber), **asdict(self.air), "refinement": self.refinement}

    def problem(self) -> Problem:
        """The case without buoyant production of turbulence, which OpenFOAM's RNG model lacks."""
        problem = chamber_problem(self.chamber, self.air, refinement=self.refinement)
        return replace(problem, turbulence=RngKEpsilon(buoyant_production=False))


#: With the chamber's default heat loss, so that buoyancy drives a cold draught down the wall.
COOLED = GasCase(chamber=Chamber())


def on_levels(mesh: Mesh, values: np.ndarray, r: np.ndarray | None = None) -> np.ndarray:
    """Cell values as [level, radius], at the radii `r` or the mesh's own. NaN outside the gas."""
    z, r = np.array(LEVELS)[:, None], mesh.r_centres if r is None else r
    return np.where(mesh.locate(z, r) >= 0, mesh.interpolate(values, z, r), np.nan)


def velocity_profiles(solution: Solution, r: np.ndarray | None = None) -> np.ndarray:
    """The `VELOCITIES` on the three levels, as [component, level, radius], m/s."""
    return np.array([on_levels(solution.mesh, getattr(solution, name), r) for name in VELOCITIES])


def velocity_gap(profiles: np.ndarray, reference: np.ndarray) -> np.ndarray:
    """The largest difference of each [component, level], over that level's peak reference speed."""
    peak = np.nanmax(np.linalg.norm(reference, axis=0), axis=-1)
    return np.nanmax(np.abs(profiles - reference), axis=-1) / peak
