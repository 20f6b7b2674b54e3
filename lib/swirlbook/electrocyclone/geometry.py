"""The electro-cyclone's shape, and the paper's five designs.

The axis z points up from the top of the cone. The inlet lies under the roof and blows along +y
through the wall between x = R − b and x = R, so the gas turns anticlockwise seen from above.
"""

import math
from dataclasses import asdict, dataclass, replace

import numpy as np

from swirlbook.validation import Values, require, require_positive

LITRE_PER_MINUTE = 1e-3 / 60  # m³/s


@dataclass(frozen=True, kw_only=True)
class Geometry:
    """A cyclone with a thick vortex finder, which is the inner electrode. Lengths in m.

    The paper's letter follows each name. Its drawing is lost, so the pairing is inferred.

    >>> round(GEOMETRIES["G1"].inlet_velocity(40 * LITRE_PER_MINUTE), 2)
    6.94
    """

    inlet_height: float  # a
    inlet_width: float  # b
    finder_inner_diameter: float  # c
    finder_outer_diameter: float  # d
    body_diameter: float  # D
    apex_diameter: float  # e
    finder_length: float  # L1
    lower_cylinder_length: float  # L2, from the finder's tip to the cone
    cone_length: float  # L3
    spigot_length: float  # L4

    def __post_init__(self) -> None:
        sizes = asdict(self)
        require_positive(**sizes)
        for smaller, larger in [
            ("finder_inner_diameter", "finder_outer_diameter"),
            ("finder_outer_diameter", "body_diameter"),
            ("apex_diameter", "body_diameter"),
            ("inlet_height", "finder_length"),
        ]:
            shown = {smaller: sizes[smaller], larger: sizes[larger]}
            require(sizes[smaller] < sizes[larger], f"{smaller} must be below {larger}", **shown)
        require(
            self.inlet_width <= self.gap * (1 + 1e-9),
            "inlet_width must not exceed the gap between the vortex finder and the body",
            inlet_width=self.inlet_width,
            gap=self.gap,
        )

    @property
    def body_radius(self) -> float:
        """Radius of the outer electrode, m."""
        return self.body_diameter / 2

    @property
    def finder_outer_radius(self) -> float:
        """Radius of the inner electrode, m."""
        return self.finder_outer_diameter / 2

    @property
    def finder_inner_radius(self) -> float:
        """Radius of the outlet's bore, m."""
        return self.finder_inner_diameter / 2

    @property
    def gap(self) -> float:
        """Width of the annulus between the electrodes, m."""
        return self.body_radius - self.finder_outer_radius

    @property
    def roof_z(self) -> float:
        """Height of the roof and of the outlet, m."""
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
        return 2 * math.atan((self.body_diameter - self.apex_diameter) / (2 * self.cone_length))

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


_G1 = Geometry(
    inlet_height=0.012,
    inlet_width=0.008,
    finder_inner_diameter=0.015,
    finder_outer_diameter=0.034,
    body_diameter=0.050,
    apex_diameter=0.008,
    finder_length=0.036,
    lower_cylinder_length=0.036,
    cone_length=0.1595,
    spigot_length=0.010,
)
_G3 = replace(_G1, body_diameter=0.042, inlet_width=0.004)

#: The designs of table 1, with G4 and G5 as the paper's text describes them (see the errata).
GEOMETRIES = {
    "G1": _G1,
    "G2": replace(_G1, body_diameter=0.075, inlet_width=0.0205),
    "G3": _G3,
    "G4": replace(_G1, finder_length=0.072),
    "G5": replace(_G3, finder_length=0.072),
}
