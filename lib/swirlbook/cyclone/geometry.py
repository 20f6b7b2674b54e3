"""The shape of a reverse-flow cyclone with a tangential slot inlet."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from swirlbook.cyclone.arrays import anywhere, as_floats, require_matching_shapes, where
from swirlbook.errors import InputError
from swirlbook.validation import Values, require, require_choice, require_positive, warn_of_slip
from swirlbook.views import amount, card, section

DIMENSIONS = (
    "body_diameter",
    "inlet_height",
    "inlet_width",
    "outlet_diameter",
    "outlet_length",
    "cylinder_height",
    "total_height",
    "dust_outlet_diameter",
)

#: Standard proportions: the dimensions after the body diameter, divided by it. The two
#: high-throughput (``_ht``) designs have scroll inlets, which the models flag as too wide.
FAMILIES = {
    "stairmand_he": (0.5, 0.2, 0.5, 0.5, 1.5, 4.0, 0.375),
    "stairmand_ht": (0.75, 0.375, 0.75, 0.875, 1.5, 4.0, 0.375),
    "swift_he": (0.44, 0.21, 0.4, 0.5, 1.4, 3.9, 0.4),
    "swift_gp": (0.5, 0.25, 0.5, 0.6, 1.75, 3.75, 0.4),
    "swift_ht": (0.8, 0.35, 0.75, 0.85, 1.7, 3.7, 0.4),
    "lapple": (0.5, 0.25, 0.5, 0.625, 2.0, 4.0, 0.25),
    "peterson_whitby": (0.583, 0.208, 0.5, 0.583, 1.333, 3.17, 0.5),
    "lorenz_i": (0.533, 0.133, 0.333, 0.733, 0.693, 2.58, 0.333),
    "lorenz_ii": (0.533, 0.133, 0.233, 0.733, 0.693, 2.58, 0.333),
    "lorenz_iii": (0.4, 0.1, 0.233, 0.733, 0.693, 2.58, 0.333),
}

# Dimensions that are equal on paper may differ in the last bit after scaling.
ROUNDING = 1 + 1e-9


@dataclass(frozen=True, kw_only=True)
class Cyclone:
    """A cyclone's dimensions in metres; each a float, an array or a labelled array.

    Depths are measured down from the roof.

    Parameters
    ----------
    body_diameter
        D, of the cylinder.
    inlet_height
        a, along the axis, m.
    inlet_width
        b, along the radius, m.
    outlet_diameter
        De, of the gas outlet pipe (vortex finder), m.
    outlet_length
        S, of that pipe inside the body, m.
    cylinder_height
        h, without the cone, m.
    total_height
        H, with the cone, m.
    dust_outlet_diameter
        B, at the bottom of the cone.
    as_printed
        Accept a shape that cannot exist, to repeat a paper's calculation. Results are flagged.

    Examples
    --------
    >>> standard = Cyclone.from_family("stairmand_he", body_diameter=0.2)
    >>> round(float(standard.changed(inlet_width=0.03).inlet_area), 4)
    0.003
    """

    body_diameter: Values
    inlet_height: Values
    inlet_width: Values
    outlet_diameter: Values
    outlet_length: Values
    cylinder_height: Values
    total_height: Values
    dust_outlet_diameter: Values
    as_printed: bool = False

    def __post_init__(self) -> None:
        given = self.dimensions()
        require_positive(**given)
        require_matching_shapes(given)
        vars(self).update(zip(given, map(as_floats, given.values()), strict=True))
        warn_of_slip("body_diameter", self.body_diameter, "m", above=(12, "mm"))
        for fault, present in () if self.as_printed else self.faults().items():
            if anywhere(present):
                named = {name: getattr(self, name) for name in DIMENSIONS if name in fault}
                require(np.logical_not(present), f"impossible cyclone: {fault}", **named)

    def _repr_html_(self) -> str:
        sizes = self.dimensions()
        rows = {name.replace("_", " "): amount(sizes[name], "mm", 1e3) for name in sizes}
        doubts = self.faults() | self.cautions()
        if noted := [text for text, present in doubts.items() if anywhere(present)]:
            rows["note"] = "; ".join(noted)
        if any(np.ndim(size) for size in sizes.values()):
            return card("Cyclones", rows)
        diameter, a, b, outlet, pipe, cylinder, height, dust = map(float, sizes.values())
        r = diameter / 2
        wall = [(outlet / 2, 0), (r, 0), (r, cylinder), (dust / 2, height)]
        inlet = [(b - r, 0), (b - r, a), (-r, a)]
        drawing = section([wall, [(outlet / 2, -r / 2), (outlet / 2, pipe)]], [inlet])
        return card("Cyclone", rows, drawing)

    @classmethod
    def from_family(cls, family: str, body_diameter: Values) -> Self:
        """A cyclone of standard proportions.

        Parameters
        ----------
        family
            A key of :data:`FAMILIES`. ``"Stairmand HE"`` and ``"stairmand_he"`` agree.
        body_diameter
            In m.

        Returns
        -------
        Cyclone
            With every dimension in proportion to the body.

        Examples
        --------
        >>> float(Cyclone.from_family("lapple", 0.5).total_height)
        2.0
        """
        key = "_".join(family.lower().replace("-", " ").split())
        require_choice("family", key, FAMILIES)
        require_positive(body_diameter=body_diameter)
        diameter = as_floats(body_diameter)
        ratios = zip(DIMENSIONS, (1.0, *FAMILIES[key]), strict=True)
        sizes: dict[str, Any] = {name: ratio * diameter for name, ratio in ratios}
        return cls(**sizes)

    def dimensions(self) -> dict[str, Values]:
        """The eight dimensions by name."""
        return {name: getattr(self, name) for name in DIMENSIONS}

    def changed(self, **changes: Any) -> Self:
        """A copy with some dimensions replaced."""
        if unknown := set(changes) - {*DIMENSIONS, "as_printed"}:
            raise InputError(f"unknown dimension {min(unknown)}; known: {', '.join(DIMENSIONS)}")
        return replace(self, **changes)

    def faults(self) -> dict[str, Values]:
        """What makes a shape impossible, each with where it applies."""
        diameter, height = self.body_diameter, self.total_height
        fits, ends_inside = self.outlet_diameter < diameter, self.outlet_length < height
        return {
            "outlet_diameter is not below body_diameter": ~fits,
            "dust_outlet_diameter exceeds body_diameter": (
                self.dust_outlet_diameter > diameter * ROUNDING
            ),
            "inlet_width reaches the axis, at half the body_diameter": (
                2 * self.inlet_width >= diameter
            ),
            "cylinder_height exceeds total_height": self.cylinder_height > height * ROUNDING,
            "inlet_height is not below total_height": self.inlet_height >= height,
            "outlet_length is not below total_height": ~ends_inside,
            "at this outlet_length and outlet_diameter the pipe cuts the cone": (
                fits & ends_inside & (self.diameter_at(self.outlet_length) <= self.outlet_diameter)
            ),
        }

    def cautions(self) -> dict[str, Values]:
        """What can be built but lies outside the models' picture, each with where it applies."""
        return {
            "the inlet is wider than the annulus": self.inlet_width > self.annulus * ROUNDING,
            "the outlet pipe ends above the inlet's floor": (
                self.inlet_height > self.outlet_length * ROUNDING
            ),
            "the inlet reaches into the cone": self.inlet_height > self.cylinder_height * ROUNDING,
        }

    @property
    def inlet_area(self) -> Values:
        """a b, m²."""
        return self.inlet_height * self.inlet_width

    @property
    def inlet_hydraulic_diameter(self) -> Values:
        """2 a b / (a + b), m."""
        return 2 * self.inlet_area / (self.inlet_height + self.inlet_width)

    @property
    def outlet_area(self) -> Values:
        """Cross-section of the outlet pipe, m²."""
        return np.pi * self.outlet_diameter**2 / 4

    @property
    def annulus(self) -> Values:
        """Radial gap between the outlet pipe and the wall, m."""
        return (self.body_diameter - self.outlet_diameter) / 2

    @property
    def cone_height(self) -> Values:
        """H − h, m."""
        return self.total_height - self.cylinder_height

    @property
    def wall_area(self) -> Values:
        """Area of the cylinder and the cone, m²."""
        top, bottom = self.body_diameter, self.dust_outlet_diameter
        slant = np.hypot(self.cone_height, (top - bottom) / 2)
        return np.pi * (top * self.cylinder_height + slant * (top + bottom) / 2)

    @property
    def friction_area(self) -> Values:
        """The walls, the roof and the outside of the outlet pipe, m²."""
        roof = np.pi * self.body_diameter**2 / 4 - self.outlet_area
        return self.wall_area + roof + np.pi * self.outlet_diameter * self.outlet_length

    @property
    def core_height(self) -> Values:
        """Barth's h*: the outlet pipe's prolongation down to the cone or the bottom, m."""
        narrowing = self.body_diameter - np.minimum(self.dust_outlet_diameter, self.outlet_diameter)
        share = (self.body_diameter - self.outlet_diameter) / narrowing
        return self.cylinder_height + share * self.cone_height - self.outlet_length

    @property
    def natural_vortex_length(self) -> Values:
        """Alexander's 2.3 De (D²/ab)^(1/3) below the outlet pipe, or less to the bottom, m."""
        free = 2.3 * self.outlet_diameter * np.cbrt(self.body_diameter**2 / self.inlet_area)
        return np.minimum(free, self.total_height - self.outlet_length)

    def diameter_at(self, depth: Values) -> Values:
        """Inner diameter of the body at a depth, m."""
        cone = where(self.cone_height > 0, self.cone_height, np.inf)
        down_the_cone = np.maximum(depth - self.cylinder_height, 0) / cone
        return self.body_diameter - (self.body_diameter - self.dust_outlet_diameter) * down_the_cone

    def volume_above(self, depth: Values) -> Values:
        """Volume of the body from the roof to a depth, the outlet pipe included, m³."""
        top, bottom = self.body_diameter, self.diameter_at(depth)
        in_cylinder = np.minimum(depth, self.cylinder_height)
        frustum = (depth - in_cylinder) * (top**2 + top * bottom + bottom**2) / 3
        return np.pi / 4 * (top**2 * in_cylinder + frustum)

    @property
    def vortex_volume(self) -> Values:
        """Volume of the outer vortex below the outlet pipe, over its natural length, m³."""
        top, length = self.outlet_length, self.natural_vortex_length
        return self.volume_above(top + length) - self.volume_above(top) - self.outlet_area * length
