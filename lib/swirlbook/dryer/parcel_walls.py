"""Where a parcel meets the chamber's walls, in compiled code."""

import math
from typing import NamedTuple

from swirlbook.compiled import kernel

#: The ends of a flight. A parcel that is still "airborne" ran out of time.
FATES = ("outlet", "roof", "cylinder", "cone", "atomizer", "evaporated", "airborne")
OUTLET, ROOF, CYLINDER, CONE, ATOMIZER, EVAPORATED, AIRBORNE, FAILED = range(len(FATES) + 1)
#: The fates that make a deposit.
WALLS = FATES[ROOF : ATOMIZER + 1]


class Walls(NamedTuple):
    """The chamber's outline, m, with depths from the roof. The outlet pipe counts as cone."""

    radius: float
    cone_top: float
    cone_bottom: float
    outlet_radius: float
    outlet_depth: float
    slot_inner_radius: float
    slot_outer_radius: float
    wheel_radius: float
    wheel_bottom: float
    wheel_thickness: float


@kernel
def meet(
    z: float, r: float, old_z: float, old_r: float, walls: Walls
) -> tuple[int, float, float, float, bool]:
    """The wall crossed by a step that ends at (z, r), or AIRBORNE.

    Also how deep the point lies behind it, the normal (z, r) pointing out of the gas, and
    whether wet droplets stay there: the air slot and the wheel throw them back.
    """
    if z < 0:
        return ROOF, -z, -1.0, 0.0, not walls.slot_inner_radius < r < walls.slot_outer_radius
    if r < walls.wheel_radius and z < walls.wheel_bottom:
        if old_z >= walls.wheel_bottom and old_r < walls.wheel_radius:
            return ATOMIZER, walls.wheel_bottom - z, -1.0, 0.0, False
        on_housing = z < walls.wheel_bottom - walls.wheel_thickness
        return ATOMIZER, walls.wheel_radius - r, 0.0, -1.0, on_housing
    if z <= walls.cone_top:
        if r > walls.radius:
            return CYLINDER, r - walls.radius, 0.0, 1.0, True
    elif z <= walls.cone_bottom:
        slope = (walls.radius - walls.outlet_radius) / (walls.cone_bottom - walls.cone_top)
        beyond = r - walls.radius + slope * (z - walls.cone_top)
        if beyond > 0:
            cosine = 1.0 / math.sqrt(1.0 + slope * slope)
            return CONE, beyond * cosine, slope * cosine, cosine, True
    elif z >= walls.outlet_depth:
        return OUTLET, z - walls.outlet_depth, 1.0, 0.0, True
    elif r > walls.outlet_radius:
        return CONE, r - walls.outlet_radius, 0.0, 1.0, True
    return AIRBORNE, 0.0, 0.0, 0.0, False


@kernel
def mirror(axial: float, radial: float, normal_z: float, normal_r: float) -> tuple[float, float]:
    """A velocity after an elastic rebound, if it points into the wall."""
    into = max(axial * normal_z + radial * normal_r, 0.0)
    return axial - 2.0 * into * normal_z, radial - 2.0 * into * normal_r
