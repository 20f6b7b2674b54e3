"""The electro-cyclone's shape, and the paper's five designs."""

from dataclasses import asdict, dataclass, replace

from swirlbook.validation import require, require_positive
from swirlbook.vessel.shape import Vessel

LITRE_PER_MINUTE = 1e-3 / 60  # m³/s


@dataclass(frozen=True, kw_only=True)
class Geometry(Vessel):
    """A cyclone with a thick vortex finder, which is the inner electrode. Lengths in m.

    The paper's drawing is lost, so the meaning of its letters is inferred: the inlet is a × b,
    the finder's diameters are c and d, the body's is D and the apex's e. L1 to L4 are the
    lengths of the finder, the lower cylinder, the cone and the spigot.

    >>> round(GEOMETRIES["G1"].inlet_velocity(40 * LITRE_PER_MINUTE), 2)
    6.94
    """

    def __post_init__(self) -> None:
        require_positive(**asdict(self))
        super().__post_init__()
        self._require_below("apex_diameter", "body_diameter")
        self._require_below("inlet_height", "finder_length")
        require(
            self.inlet_width <= self.gap * (1 + 1e-9),
            "inlet_width must not exceed the gap between the vortex finder and the body",
            inlet_width=self.inlet_width,
            gap=self.gap,
        )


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
