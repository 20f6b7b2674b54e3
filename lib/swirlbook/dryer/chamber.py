"""The drying chamber and its air supply.

z runs down from the roof and r out from the axis. Özdemir and Nasün Saygılı give the chamber's
volume (0.427 m³) and height (1.3 m), but their drawing is lost. The default cylinder and cone
are inferred from those two numbers; the slot, wheel, outlet and heat loss are assumed.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from swirlbook.flow.problem import Inlet
from swirlbook.gas import ROOM_TEMPERATURE
from swirlbook.validation import require, require_non_negative, require_positive

#: Depths of the three levels of profiles, m. The paper names the first; the others are assumed.
LEVELS = (0.1, 0.4, 0.8)


@dataclass(frozen=True, kw_only=True)
class Chamber:
    """A co-current chamber: a cylinder on a cone, with a wheel atomizer under its roof.

    Attributes
    ----------
    diameter
        Of the cylinder, m.
    cylinder_height
        From the roof to the cone, m.
    cone_angle
        The cone's full angle, rad.
    outlet_diameter
        Of the pipe under the cone, m.
    outlet_length
        Of that pipe, m.
    slot_inner_diameter
        Of the annular air slot in the roof, m.
    slot_outer_diameter
        Of that slot, m.
    wheel_diameter
        In m. A still housing of the same diameter joins the wheel to the roof.
    wheel_thickness
        Of its rim, m.
    wheel_depth
        Of its mid-plane below the roof, m.
    wheel_speed
        rad/s.
    wall_heat_transfer
        From the inner surface of roof, cylinder, cone and pipe to the room, W/(m² K).
    ambient_temperature
        Of the room, K.

    Examples
    --------
    >>> round(Chamber().volume, 3), round(Chamber().height, 2)
    (0.428, 1.3)
    """

    diameter: float = 0.8
    cylinder_height: float = 0.62
    cone_angle: float = math.radians(60)
    outlet_diameter: float = 0.07
    outlet_length: float = 0.05
    slot_inner_diameter: float = 0.07
    slot_outer_diameter: float = 0.10
    wheel_diameter: float = 0.05
    wheel_thickness: float = 0.01
    wheel_depth: float = 0.05
    wheel_speed: float = 15000 * math.pi / 30
    wall_heat_transfer: float = 1.0
    ambient_temperature: float = ROOM_TEMPERATURE

    def __post_init__(self) -> None:
        may_be_zero = ("wheel_speed", "wall_heat_transfer")
        require_positive(**{name: v for name, v in vars(self).items() if name not in may_be_zero})
        require_non_negative(**{name: getattr(self, name) for name in may_be_zero})
        require(
            self.cone_angle < math.pi,
            "cone_angle is the full angle in radians and must be below π",
            cone_angle=self.cone_angle,
        )
        for inner, outer in (
            ("outlet_diameter", "diameter"),
            ("slot_outer_diameter", "diameter"),
            ("slot_inner_diameter", "slot_outer_diameter"),
        ):
            sizes = {inner: getattr(self, inner), outer: getattr(self, outer)}
            require(sizes[inner] < sizes[outer], f"{inner} must be less than {outer}", **sizes)
        require(
            self.wheel_diameter <= self.slot_inner_diameter,
            "the wheel's housing would cover the air slot",
            wheel_diameter=self.wheel_diameter,
            slot_inner_diameter=self.slot_inner_diameter,
        )
        half = self.wheel_thickness / 2
        require(
            half < self.wheel_depth < self.cylinder_height - half,
            "the wheel must lie below the roof and above the cone",
            wheel_depth=self.wheel_depth,
            wheel_thickness=self.wheel_thickness,
            cylinder_height=self.cylinder_height,
        )

    @property
    def cone_height(self) -> float:
        """From the cylinder to the outlet pipe, m."""
        return (self.diameter - self.outlet_diameter) / 2 / math.tan(self.cone_angle / 2)

    @property
    def height(self) -> float:
        """From the roof to the end of the outlet pipe, m."""
        return self.cylinder_height + self.cone_height + self.outlet_length

    @property
    def volume(self) -> float:
        """The volume of gas, m³."""
        wide, narrow = self.diameter, self.outlet_diameter
        cone = self.cone_height * (wide**2 + wide * narrow + narrow**2) / 3
        atomizer = self.wheel_diameter**2 * (self.wheel_depth + self.wheel_thickness / 2)
        pipes = wide**2 * self.cylinder_height + narrow**2 * self.outlet_length
        return math.pi / 4 * (pipes + cone - atomizer)

    @property
    def slot_area(self) -> float:
        """The area through which the air enters, m²."""
        return math.pi / 4 * (self.slot_outer_diameter**2 - self.slot_inner_diameter**2)

    @property
    def rim_speed(self) -> float:
        """The speed of the wheel's rim, m/s."""
        return self.wheel_speed * self.wheel_diameter / 2

    def wall_radius(self, z: ArrayLike) -> np.ndarray:
        """The radius of the outer wall at a depth z, m."""
        depths = [self.cylinder_height, self.cylinder_height + self.cone_height]
        return np.interp(np.asarray(z), depths, [self.diameter / 2, self.outlet_diameter / 2])

    def outline(self) -> tuple[np.ndarray, np.ndarray]:
        """The (z, r) corners of the gas region's half section, closed, m."""
        underside = self.wheel_depth + self.wheel_thickness / 2
        apex = self.cylinder_height + self.cone_height
        z = [underside, underside, 0, 0, self.cylinder_height, apex, self.height, self.height]
        r = [0, *np.repeat([self.wheel_diameter, self.diameter, self.outlet_diameter], 2) / 2, 0]
        return np.array([*z, z[0]]), np.array([*r, r[0]])


@dataclass(frozen=True, kw_only=True)
class AirSupply(Inlet):
    """The drying air at the slot. The defaults are the paper's table 2, without its humidity."""

    mass_flow: float = 80 / 3600
    temperature: float = 483.0
