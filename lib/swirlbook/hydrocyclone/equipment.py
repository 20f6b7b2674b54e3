"""A hydrocyclone's shape and size, and the slurry that it is fed."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from swirlbook.validation import (
    Values,
    require,
    require_non_negative,
    require_positive,
    warn_of_slip,
)
from swirlbook.views import amount, card, section


@dataclass(frozen=True, kw_only=True)
class Proportions:
    """A hydrocyclone's dimensions over its body diameter D, as floats or arrays.

    Parameters
    ----------
    inlet
        The diameter b of the round inlet.
    overflow
        The diameter e of the overflow pipe, or vortex finder.
    underflow
        The diameter Du of the apex.
    length
        The whole length L, from the roof to the apex.
    vortex_finder
        The depth l of the overflow pipe below the roof.

    Examples
    --------
    >>> Proportions(inlet=0.28, overflow=0.34, length=5.0, vortex_finder=0.4) == RIETEMA
    True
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
    """One hydrocyclone.

    Parameters
    ----------
    diameter
        Of the body, m.
    proportions
        The other dimensions over that diameter. By default Rietema's optimum.

    Examples
    --------
    >>> round(float(Hydrocyclone(0.075).dimensions["inlet"]), 3)
    0.021
    """

    diameter: Values
    proportions: Proportions = RIETEMA

    def __post_init__(self) -> None:
        require_positive(diameter=self.diameter)
        warn_of_slip("diameter", self.diameter, "m", above=(10, "mm"))

    def _repr_html_(self) -> str:
        sizes = {"diameter": self.diameter} | self.dimensions
        rows = {name.replace("_", " "): amount(sizes[name], "mm", 1e3) for name in sizes}
        if any(np.ndim(size) for size in sizes.values()):
            return card("Hydrocyclones", rows)
        diameter, inlet, overflow, length, finder, underflow = map(float, sizes.values())
        r, pipe = diameter / 2, overflow / 2
        # The models know no cone angle, so the sketch starts the cone below the inlet.
        wall = [(pipe, 0), (r, 0), (r, max(inlet, finder)), (underflow / 2, length)]
        drawing = section([wall, [(pipe, -r / 2), (pipe, finder)]])
        return card("Hydrocyclone", rows, drawing)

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
    """A liquid with denser solids in it.

    Parameters
    ----------
    liquid_density
        kg/m³.
    solid_density
        kg/m³.
    viscosity
        Of the liquid, Pa s.
    volume_fraction
        Of the solids, from 0 (dilute) to below 1.

    Examples
    --------
    >>> sand = Slurry(liquid_density=1000, viscosity=1e-3, solid_density=2650)
    >>> round(sand.with_mass_fraction(0.1).density)
    1066
    """

    liquid_density: float
    viscosity: float
    solid_density: float
    volume_fraction: float = 0.0

    def __post_init__(self) -> None:
        densities = {"solid_density": self.solid_density, "liquid_density": self.liquid_density}
        require_positive(viscosity=self.viscosity, **densities)
        for name, density in densities.items():
            warn_of_slip(name, density, "kg/m³", below=(25, "g/cm³"))
        warn_of_slip("viscosity", self.viscosity, "Pa s", above=(0.25, "mPa s"))
        require(self.density_difference > 0, "solids must be denser than the liquid", **densities)
        _require_fraction("volume_fraction", self.volume_fraction)

    def _repr_html_(self) -> str:
        rows = {
            "liquid density": amount(self.liquid_density, "kg/m³"),
            "viscosity": amount(self.viscosity, "mPa s", 1e3),
            "solid density": amount(self.solid_density, "kg/m³"),
            "solids by volume": amount(self.volume_fraction, "%", 100),
        }
        return card("Slurry", rows)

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
