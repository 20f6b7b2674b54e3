"""Everything that decides a gas flow: the key under which a solved field is stored."""

from dataclasses import asdict, dataclass, replace

from swirlbook.electrocyclone.geometry import GEOMETRIES, LITRE_PER_MINUTE, Geometry
from swirlbook.vessel.case import VesselCase


@dataclass(frozen=True, kw_only=True)
class FlowCase(VesselCase):
    """A geometry, a flow rate (m³/s), a gas, a mesh and an ``"open"`` or ``"closed"`` apex.

    >>> FlowCase(geometry=GEOMETRIES["G1"], flow_rate=40 * LITRE_PER_MINUTE).name
    'G1-40lpm-coarse'
    """

    geometry: Geometry

    @property
    def design(self) -> str | None:
        """The name of the paper's design that has this geometry, if any."""
        inputs = self.inputs
        for name, geometry in GEOMETRIES.items():
            if all(inputs[key] == value for key, value in asdict(geometry).items()):
                return name
        return None

    @property
    def name(self) -> str:
        """A file name. A digest of the inputs is added where the words do not fix them all."""
        litres = float(f"{self.flow_rate / LITRE_PER_MINUTE:.4g}")
        words = [self.design or "custom", f"{litres:g}lpm", self.mesh]
        if self.apex == "closed":
            words.append("closed")
        named = FlowCase(
            geometry=self.geometry,
            flow_rate=litres * LITRE_PER_MINUTE,
            mesh=self.mesh,
            apex=self.apex,
        )
        if self.design is None or named.inputs != self.inputs:
            words.append(self._digest)
        return "-".join(words)


#: G4 with the 4 mm inlet that table 1 prints, in place of the 8 mm that the text implies.
G4_PRINTED_INLET = replace(GEOMETRIES["G4"], inlet_width=0.004)

_FLOWS = [
    *[(GEOMETRIES["G1"], litres) for litres in (40, 20, 60, 80)],
    *[(GEOMETRIES[design], 40) for design in ("G2", "G3", "G4", "G5")],
]

#: The flows of the paper. Its mesh study is at 20 L/min, and its validation at 60 L/min.
STUDY_CASES = [
    FlowCase(geometry=geometry, flow_rate=litres * LITRE_PER_MINUTE, mesh=mesh)
    for geometry, litres, mesh in [
        *[(*flow, "coarse") for flow in _FLOWS],
        *[(GEOMETRIES["G1"], 20, mesh) for mesh in ("draft", "medium", "fine")],
        *[(G4_PRINTED_INLET, 40, mesh) for mesh in ("coarse", "medium")],
        *[(geometry, litres, "medium") for geometry, litres in _FLOWS if litres != 20],
    ]
]
