"""Turn a gas cyclone or a hydrocyclone into what the simulator solves, naming each assumption."""

import math
from dataclasses import dataclass

import numpy as np

from swirlbook.cyclone import Conditions, Cyclone
from swirlbook.errors import InputError
from swirlbook.gas import Gas
from swirlbook.hydrocyclone import Hydrocyclone, Slurry
from swirlbook.particles.tracking import Physics
from swirlbook.validation import Values, require
from swirlbook.vessel.case import VesselCase
from swirlbook.vessel.shape import Vessel

_FINDER_WALL = 0.02  # of the body's diameter
_HYDROCYCLONE_CONE = math.radians(20)
#: The share of the diameter by which the cone may have narrowed beside the inlet or the finder.
_CONE_SLACK = 0.05
_IN_LIQUID = Physics(slip=False, brownian=False, pressure_gradient=True)


@dataclass(frozen=True)
class Trial:
    """A flow to solve, the particles to send through it, and what was assumed.

    Attributes
    ----------
    case
        The flow.
    particle_density
        kg/m³.
    physics
        What acts on the particles.
    notes
        The assumptions, in words.
    transient
        Whether the flow is followed on in time after it has settled.
    air_core
        Whether the liquid flows round an air core, whose size is then found.
    near
        A similar case, from whose flow the search for that size starts.
    swirl_at_wall
        Whether particles in a liquid keep their swirl right up to the wall.
    """

    case: VesselCase
    particle_density: float
    physics: Physics
    notes: tuple[str, ...]
    transient: bool = False
    air_core: bool = False
    near: VesselCase | None = None
    swirl_at_wall: bool = False

    @property
    def inputs(self) -> dict[str, float | str]:
        """All that decides the result, in SI units."""
        particles = {"particle_density": self.particle_density}
        if self.physics.slip:
            gas = self.case.gas
            particles |= {"temperature": float(gas.temperature), "pressure": float(gas.pressure)}
        rounded = {name: float(f"{value:.9g}") for name, value in particles.items()}
        options = [
            (self.transient, "mean_over", "time"),
            (self.air_core, "axis", "open to the air"),
            (self.swirl_at_wall, "wall_limit", "swirling"),
            (self.physics.dispersion != "langevin", "dispersion", self.physics.dispersion),
        ]
        return self.case.inputs | rounded | {name: word for given, name, word in options if given}


def trial_of(
    device: Cyclone | Hydrocyclone,
    conditions: Conditions | Slurry,
    *,
    flow: float | None = None,
    underflow: float = 0.1,
    mesh: str = "coarse",
    air_core: bool = False,
    cone_angle: float | None = None,
) -> Trial:
    """The trial of a cyclone under its conditions, or of a hydrocyclone at a `flow` of slurry."""
    if isinstance(device, Cyclone) and isinstance(conditions, Conditions):
        if flow is not None:
            raise InputError("a gas cyclone's flow is set by the inlet_velocity of its Conditions")
        if air_core or cone_angle is not None:
            raise InputError("air_core and cone_angle describe a hydrocyclone, not a gas cyclone")
        return _gas_cyclone(device, conditions, mesh)
    if isinstance(device, Hydrocyclone) and isinstance(conditions, Slurry):
        if flow is None:
            raise InputError("a hydrocyclone needs its flow, in m³/s")
        angle = _HYDROCYCLONE_CONE if cone_angle is None else cone_angle
        message = "the cone's full angle must lie between 0 and 180°"
        require(0 < angle < math.pi, message, degrees=math.degrees(angle))
        return _hydrocyclone(device, conditions, flow, underflow, mesh, air_core, angle)
    raise InputError("give a Cyclone with its Conditions, or a Hydrocyclone with its Slurry")


def _single(values: dict[str, Values]) -> dict[str, float]:
    if several := [name for name, value in values.items() if np.size(value) != 1]:
        raise InputError(f"one cyclone is simulated at a time, but {several[0]} has several values")
    return {name: np.asarray(value, float).item() for name, value in values.items()}


def _gas_cyclone(cyclone: Cyclone, conditions: Conditions, mesh: str) -> Trial:
    sizes, given = _single(cyclone.dimensions()), _single(conditions.quantities())
    cyclone = Cyclone(**sizes, as_printed=True)
    if faults := [fault for fault, present in cyclone.faults().items() if present]:
        raise InputError(f"this cyclone cannot be meshed: {faults[0]}")
    vessel, notes = _vessel(**sizes)
    notes.append("The dust outlet is closed, and a particle that touches a wall is collected.")
    if given["dust_concentration"] or given["roughness"]:
        notes.append("The simulation leaves out the dust load and the wall's roughness.")
    gas = Gas(**{name.removeprefix("gas_"): v for name, v in given.items() if name[:4] == "gas_"})
    flow = given["inlet_velocity"] * sizes["inlet_height"] * sizes["inlet_width"]
    case = VesselCase(geometry=vessel, flow_rate=flow, gas=gas, mesh=mesh, apex="closed")
    return Trial(case, given["particle_density"], Physics(), tuple(notes))


def _hydrocyclone(
    unit: Hydrocyclone,
    slurry: Slurry,
    flow: float,
    underflow: float,
    mesh: str,
    air_core: bool,
    cone_angle: float,
) -> Trial:
    sizes = _single({**unit.dimensions, "diameter": unit.diameter, "flow": flow})
    # This slot has the round inlet's area and the same lever about the axis.
    height = math.pi / 4 * sizes["inlet"]
    cone = (sizes["diameter"] - sizes["underflow"]) / (2 * math.tan(cone_angle / 2))
    cylinder = max(sizes["length"] - cone, sizes["vortex_finder"], height)
    vessel, notes = _vessel(
        body_diameter=sizes["diameter"],
        inlet_height=height,
        inlet_width=sizes["inlet"],
        outlet_diameter=sizes["overflow"],
        outlet_length=sizes["vortex_finder"],
        cylinder_height=cylinder,
        total_height=sizes["length"],
        dust_outlet_diameter=sizes["underflow"],
    )
    notes += [
        "The round inlet is a slot of the same width and area, and the cone's angle is "
        f"{math.degrees(vessel.cone_angle):.0f}°.",
        f"{'A' if air_core else 'There is no air core, and a'} valve sends {100 * underflow:g} % "
        "of the feed to the apex.",
        "The efficiency is corrected for the solids that this share of the liquid carries anyway.",
    ]
    if slurry.volume_fraction:
        notes.append("The simulation takes the slurry as dilute.")
    liquid = Gas(density=slurry.liquid_density, viscosity=slurry.viscosity)
    case = VesselCase(
        geometry=vessel, flow_rate=sizes["flow"], gas=liquid, mesh=mesh, underflow=underflow
    )
    return Trial(case, slurry.solid_density, _IN_LIQUID, tuple(notes), air_core=air_core)


def _vessel(
    *,
    body_diameter: float,
    inlet_height: float,
    inlet_width: float,
    outlet_diameter: float,
    outlet_length: float,
    cylinder_height: float,
    total_height: float,
    dust_outlet_diameter: float,
) -> tuple[Vessel, list[str]]:
    wall = min(_FINDER_WALL * body_diameter, (body_diameter - outlet_diameter) / 8)
    notes = [f"The vortex finder's wall is taken as {1e3 * wall:.3g} mm thick."]
    part, depth = max(("vortex finder", outlet_length), ("inlet", inlet_height), key=lambda p: p[1])
    if 2 * inlet_width >= body_diameter or depth >= total_height:
        raise InputError("this cyclone cannot be meshed: its inlet reaches the axis or the bottom")
    if depth > cylinder_height * (1 + 1e-9):
        into_cone = (depth - cylinder_height) / (total_height - cylinder_height)
        narrowing = into_cone * (1 - dust_outlet_diameter / body_diameter)
        if narrowing > _CONE_SLACK:
            raise InputError(
                f"this cyclone cannot be meshed: its {part} reaches into the cone, to where the "
                f"body is {100 * narrowing:.0f} % narrower; the mesh needs a cylinder beside it, "
                f"and allows {100 * _CONE_SLACK:.0f} %"
            )
        notes.append(f"The cylinder is lengthened to {1e3 * depth:.4g} mm, to the {part}'s end.")
    # A body without a cone gets one with straight sides, so that it has a lower part to mesh.
    cylinder = max(depth, min(cylinder_height, total_height - 0.05 * body_diameter))
    vessel = Vessel(
        inlet_height=inlet_height,
        inlet_width=inlet_width,
        finder_inner_diameter=outlet_diameter,
        finder_outer_diameter=outlet_diameter + 2 * wall,
        body_diameter=body_diameter,
        apex_diameter=dust_outlet_diameter if cylinder_height < total_height else body_diameter,
        finder_length=outlet_length,
        lower_cylinder_length=cylinder - outlet_length,
        cone_length=total_height - cylinder,
        spigot_length=0.0,
    )
    if inlet_width > vessel.gap:
        notes.append(
            "The inlet is wider than the annulus and blows at the finder; it is no scroll."
        )
    return vessel, notes
