"""Everything that decides the flow through a vessel."""

import hashlib
import json
from dataclasses import asdict, dataclass, field

from swirlbook.gas import Gas, air
from swirlbook.validation import require, require_choice, require_positive
from swirlbook.vessel.mesh import Mesh
from swirlbook.vessel.shape import Vessel

#: Cells along every direction, relative to the coarse mesh.
MESH_REFINEMENTS = {"draft": 0.5, "coarse": 1.0, "medium": 2**0.5, "fine": 2.0}
#: At the inlet and in any backflow.
TURBULENCE_INTENSITY = 0.05

# The stress model has no viscous damping, so a wall cell's centre must clear the sublayer.
_LEAST_Y_PLUS = 12.0
_FRICTION_VELOCITY = 0.05  # a typical one, over the inlet speed


@dataclass(frozen=True, kw_only=True)
class VesselCase:
    """A vessel, a flow rate (m³/s), a fluid and a mesh.

    The `apex` is ``"closed"``, or ``"open"`` to the outlet's pressure. A valve may hold the flow
    through an open apex to the share `underflow` of the feed. A liquid is given as a `gas` too.
    An `air_core` is a surface without shear round the axis, with this share of the body's diameter.
    """

    geometry: Vessel
    flow_rate: float
    gas: Gas = field(default_factory=air)
    mesh: str = "coarse"
    apex: str = "open"
    underflow: float | None = None
    air_core: float = 0.0

    def __post_init__(self) -> None:
        require_positive(flow_rate=self.flow_rate)
        require_choice("mesh", self.mesh, MESH_REFINEMENTS)
        require_choice("apex", self.apex, ("open", "closed"))
        if self.underflow is not None:
            require(self.apex == "open", "an underflow needs an open apex")
            message = "the underflow's share of the feed must lie between 0 and 1"
            require(0 < self.underflow < 1, message, underflow=self.underflow)
        bore = self.geometry.finder_inner_diameter / self.geometry.body_diameter
        message = "an air core must be narrower than the vortex finder's bore"
        require(0 <= self.air_core < bore, message, air_core=self.air_core)

    @property
    def inlet_velocity(self) -> float:
        """Mean speed in the inlet duct, m/s."""
        return float(self.geometry.inlet_velocity(self.flow_rate))

    def build_mesh(self) -> Mesh:
        """The mesh on which this case is solved."""
        wall_unit = float(self.gas.kinematic_viscosity) / (_FRICTION_VELOCITY * self.inlet_velocity)
        return Mesh(
            self.geometry,
            MESH_REFINEMENTS[self.mesh],
            least_wall_cell=2 * _LEAST_Y_PLUS * wall_unit,
            open_apex=self.apex == "open",
            air_core=self.air_core,
        )

    @property
    def inputs(self) -> dict[str, float | str]:
        """The inputs by name, in SI units, to nine digits so that round-off cannot split them."""
        numbers = {
            **asdict(self.geometry),
            "flow_rate": self.flow_rate,
            "density": self.gas.density,
            "kinematic_viscosity": self.gas.kinematic_viscosity,
            **({} if self.underflow is None else {"underflow": self.underflow}),
            **({"air_core_ratio": self.air_core} if self.air_core else {}),
        }
        rounded = {name: float(f"{value:.9g}") for name, value in numbers.items()}
        return {**rounded, "mesh": self.mesh, "apex": self.apex}

    @property
    def name(self) -> str:
        """A file name: the size, the inlet speed, the mesh and a digest of all inputs."""
        size = f"{1e3 * self.geometry.body_diameter:.4g}mm-{self.inlet_velocity:.3g}mps"
        return f"{size}-{self.mesh}-{self._digest}"

    @property
    def _digest(self) -> str:
        return hashlib.sha256(json.dumps(self.inputs).encode()).hexdigest()[:8]
