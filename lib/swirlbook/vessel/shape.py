"""The shape of a reverse-flow cyclone with a tangential inlet, as the simulator sees it.

The axis z points up from the top of the cone. The inlet lies under the roof and blows along +y
between x = R − b and x = R, so the fluid turns anticlockwise seen from above.
"""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any, Self

import numpy as np

from swirlbook.validation import Values, require, require_non_negative, require_positive

_MAY_VANISH = ("lower_cylinder_length", "spigot_length")
# Assumed: the most of the cone's radius that an air core takes, which leaves half the area open.
_WIDEST_AIR_CORE = 0.7


@dataclass(frozen=True, kw_only=True)
class Vessel:
    """A cylinder with a vortex finder in its roof, on a cone that ends in a spigot. Lengths in m.

    The lower cylinder reaches from the finder's tip to the cone. It and the spigot may be absent.
    """

    inlet_height: float
    inlet_width: float
    finder_inner_diameter: float
    finder_outer_diameter: float
    body_diameter: float
    apex_diameter: float
    finder_length: float
    lower_cylinder_length: float
    cone_length: float
    spigot_length: float

    def __post_init__(self) -> None:
        sizes = asdict(self)
        require_non_negative(**{name: sizes.pop(name) for name in _MAY_VANISH})
        require_positive(**sizes)
        self._require_below("finder_inner_diameter", "finder_outer_diameter")
        self._require_below("finder_outer_diameter", "body_diameter")
        self._require_below("inlet_width", "body_radius")
        for name, limit in [("apex_diameter", "body_diameter"), ("inlet_height", "roof_z")]:
            self._require_below(name, limit, slack=1e-9)

    def _require_below(self, smaller: str, larger: str, *, slack: float = 0.0) -> None:
        sizes = {name: getattr(self, name) for name in (smaller, larger)}
        fits = sizes[smaller] < sizes[larger] * (1 + slack)
        require(fits, f"{smaller} must be below {larger}", **sizes)

    @classmethod
    def from_attributes(cls, attributes: Mapping[Any, Any]) -> Self:
        """The shape that a solved flow's attributes describe."""
        return cls(**{size.name: float(attributes[size.name]) for size in fields(cls)})

    @property
    def body_radius(self) -> float:
        """Radius of the cylinder, m."""
        return self.body_diameter / 2

    @property
    def finder_outer_radius(self) -> float:
        """Radius of the vortex finder's outside, m."""
        return self.finder_outer_diameter / 2

    @property
    def finder_inner_radius(self) -> float:
        """Radius of the outlet's bore, m."""
        return self.finder_inner_diameter / 2

    @property
    def gap(self) -> float:
        """Width of the annulus round the vortex finder, m."""
        return self.body_radius - self.finder_outer_radius

    @property
    def roof_z(self) -> float:
        """Height of the roof, m."""
        return self.lower_cylinder_length + self.finder_length

    @property
    def finder_tip_z(self) -> float:
        """Height of the vortex finder's lower end, m."""
        return self.lower_cylinder_length

    @property
    def apex_z(self) -> float:
        """Height of the spigot's lower end, m (negative)."""
        return -self.cone_length - self.spigot_length

    @property
    def cone_angle(self) -> float:
        """Full opening angle of the cone, rad."""
        return 2 * math.atan2(self.body_diameter - self.apex_diameter, 2 * self.cone_length)

    @property
    def inlet_angle(self) -> float:
        """The inlet is the window in the body from θ = −inlet_angle to θ = 0, rad."""
        return math.acos(1 - self.inlet_width / self.body_radius)

    @property
    def inlet_centre(self) -> tuple[float, float, float]:
        """Where the inlet duct's centre line meets the body: (x, y, z), m."""
        x = self.body_radius - self.inlet_width / 2
        return x, -math.sqrt(self.body_radius**2 - x**2), self.roof_z - self.inlet_height / 2

    @property
    def inlet_hydraulic_diameter(self) -> float:
        """Four times the inlet's area over its perimeter, m."""
        return 2 * self.inlet_height * self.inlet_width / (self.inlet_height + self.inlet_width)

    def inlet_velocity(self, flow_rate: Values) -> Values:
        """Mean speed in the inlet duct, m/s, from the flow rate in m³/s."""
        require_positive(flow_rate=flow_rate)
        return flow_rate / (self.inlet_height * self.inlet_width)

    def inlet_reynolds_number(self, flow_rate: Values, kinematic_viscosity: Values) -> Values:
        """Reynolds number on the inlet's hydraulic diameter, from m³/s and m²/s."""
        require_positive(kinematic_viscosity=kinematic_viscosity)
        return self.inlet_velocity(flow_rate) * self.inlet_hydraulic_diameter / kinematic_viscosity

    def wall_radius(self, z: Values) -> Values:
        """Radius of the outer wall (spigot, cone or cylinder) at a height, m."""
        return np.interp(z, [-self.cone_length, 0], [self.apex_diameter / 2, self.body_radius])

    def air_core_share(self, ratio: float, z: Values) -> np.ndarray:
        """An air core's radius over the wall's at a height (m), from its `ratio` to the body's.

        The core is a cylinder until it nearly fills the cone, and then narrows with the cone.
        """
        cylinder = ratio * (self.body_radius / np.asarray(self.wall_radius(z)))
        return np.minimum(cylinder, max(ratio, _WIDEST_AIR_CORE))

    def landmarks(self) -> tuple[list[float], list[float]]:
        """The heights (m) and the values of η = r/R where the shape changes."""
        sill = self.roof_z - self.inlet_height
        diameters = [0, self.finder_inner_diameter, self.finder_outer_diameter, self.body_diameter]
        return (
            [self.apex_z, -self.cone_length, 0, self.finder_tip_z, sill, self.roof_z],
            [diameter / self.body_diameter for diameter in diameters],
        )
