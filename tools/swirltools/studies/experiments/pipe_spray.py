"""A spray on the axis of a straight pipe: how the parcels meet laboratory measurements."""

from dataclasses import dataclass, field

import numpy as np

from swirlbook.dryer import parcels
from swirlbook.dryer.chamber import Chamber
from swirlbook.dryer.parcel_walls import Walls
from swirlbook.dryer.spray import Spray
from swirlbook.flow.mesh import Mesh
from swirlbook.flow.problem import Condition, Fluid, Inlet, Outlet, Problem, Wall
from swirlbook.gas import STANDARD_PRESSURE


def pipe_problem(z_faces: np.ndarray, r_faces: np.ndarray, fluid: Fluid, inlet: Inlet) -> Problem:
    """Turbulent flow along z through a pipe that loses no heat."""

    def name_patch(z: float, r: float) -> str:
        return "wall" if r > r_faces[-1] * (1 - 1e-9) else "inlet" if z <= z_faces[0] else "outlet"

    conditions: dict[str, Condition] = {"inlet": inlet, "outlet": Outlet(), "wall": Wall()}
    return Problem(mesh=Mesh(z_faces, r_faces, name_patch), fluid=fluid, conditions=conditions)


@dataclass(frozen=True, kw_only=True)
class PipeSpray(Spray):
    """A hollow cone of droplets from a nozzle at z = `start`, followed to z = `end`. Units are SI.

    The dryer's own parcels fly, with a rod as thin as the nozzle in the place of the wheel.
    """

    pipe_radius: float
    nozzle_radius: float
    start: float
    end: float
    speed: float
    half_angle: float = 0.0
    gravity: float = 0.0
    chamber: Chamber = field(default_factory=Chamber)  # unused
    release_speed_ratio: float = 0.0
    sticky_moisture: float = 0.2
    pressure: float = STANDARD_PRESSURE

    def _release(self, draw: int) -> parcels.Release:
        axial, radial = self.speed * np.cos(self.half_angle), self.speed * np.sin(self.half_angle)
        release = super()._release(draw)
        return release._replace(axial_speed=float(axial), radial_speed=float(radial))

    def _walls(self) -> Walls:
        radius, end = self.pipe_radius, self.end
        lengths = (radius, end, end, radius, end, 0, radius, self.nozzle_radius, self.start, 0)
        return Walls(*map(float, lengths))
