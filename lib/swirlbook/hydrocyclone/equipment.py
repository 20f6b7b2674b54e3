"""A hydrocyclone's shape and size, and the slurry that it is fed."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from swirlbook.validation import Values, require, require_non_negative, require_positive


@dataclass(frozen=True, kw_only=True)
class Proportions:
    """Dimensions over the body diameter D, as floats or arrays.

    Attributes
    ----------
    inlet, overflow, underflow : the diameters b, e and Du of the three round openings
    length : the whole length L, from the roof to the apex
    vortex_finder : the depth l of the overflow pipe below the roof
    """

    inlet: Values
    overflow: Values
    length: Values
    vortex_finder: Values
    underflow: Values = 0.15

    def __post_init__(self) -> None:
        require_positive(**{f"{name}_ratio": value for name, value in vars(self).items()})
        for name in ("inlet", "overflow", "underflow"):
            ratio = getattr(self, name)
            require(ratio < 1, f"the {name} must be narrower than the body", ratio=ratio)
        require(self.vortex_finder < self.length, "the vortex finder must be shorter than the body")


#: Rietema's optimum. He gives no underflow diameter; 0.15 D is this library's default.
RIETEMA = Proportions(inlet=0.28, overflow=0.34, length=5.0, vortex_finder=0.4)
#: Bradley's family, as recalled.
BRADLEY = Proportions(inlet=1 / 7, overflow=1 / 5, length=6.85, vortex_finder=1 / 3)


@dataclass(frozen=True)
class Hydrocyclone:
    """One unit: its body `diameter` (m) and its `proportions`."""

    diameter: Values
    proportions: Proportions = RIETEMA

    def __post_init__(self) -> None:
        require_positive(diameter=self.diameter)

    @property
    def dimensions(self) -> dict[str, Values]:
        """Each of the proportions as a length, m."""
        return {name: ratio * self.diameter for name, ratio in vars(self.proportions).items()}

    @property
    def inlet_area(self) -> Values:
        """The inlet's cross-section, m²."""
        return np.pi / 4 * (self.proportions.inlet * self.diameter) ** 2


@dataclass(frozen=True, kw_only=True)
class Slurry:
    """A liquid (kg/m³, Pa s) with denser solids (kg/m³). A `volume_fraction` of 0 is dilute."""

    liquid_density: float
    viscosity: float
    solid_density: float
    volume_fraction: float = 0.0

    def __post_init__(self) -> None:
        densities = {"solid_density": self.solid_density, "liquid_density": self.liquid_density}
        require_positive(viscosity=self.viscosity, **densities)
        require(self.density_difference > 0, "solids must be denser than the liquid", **densities)
        _require_fraction("volume_fraction", self.volume_fraction)

    def with_mass_fraction(self, mass_fraction: float) -> Self:
        """The same liquid and solids, with the solids making up this fraction of the mass."""
        _require_fraction("mass_fraction", mass_fraction)
        solids = mass_fraction / self.solid_density
        liquid = (1 - mass_fraction) / self.liquid_density
        return replace(self, volume_fraction=solids / (solids + liquid))

    @property
    def density_difference(self) -> float:
        """The solids' density less the liquid's, kg/m³."""
        return self.solid_density - self.liquid_density

    @property
    def density(self) -> float:
        """The density of the mixture, kg/m³."""
        return self.liquid_density + self.volume_fraction * self.density_difference


def _require_fraction(name: str, value: float) -> None:
    require_non_negative(**{name: value})
    require(value < 1, f"the solids' {name} must be below 1 (100 %)", **{name: value})
