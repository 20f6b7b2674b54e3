"""The sizes of the droplets that a wheel or a pressure nozzle makes."""

import math
from dataclasses import dataclass

from swirlbook.dryer.material import Material, water_viscosity
from swirlbook.validation import Values, require, require_positive

ATOMIZERS = ("wheel", "nozzle")
_VELOCITY_COEFFICIENT = 0.6  # assumed: a swirl nozzle loses the rest of Bernoulli's speed


def wheel_sauter_diameter(
    *,
    feed_rate: Values,
    diameter: Values,
    speed: Values,
    density: Values,
    viscosity: Values,
    surface_tension: Values,
) -> Values:
    """The Sauter mean of a wheel's spray, by Friedman's correlation.

    d₃₂/D = 0.4 (Γ/(ρ N D²))^0.6 (μ/Γ)^0.2 (σ ρ D/Γ²)^0.1, where Γ = ṁ/(π D) and N = ω/2π.

    Parameters
    ----------
    feed_rate
        ṁ, kg/s.
    diameter
        D, of the wheel, m.
    speed
        ω, rad/s.
    density
        ρ, of the feed, kg/m³.
    viscosity
        μ, Pa s.
    surface_tension
        σ, N/m.

    Returns
    -------
    Values
        d₃₂, m.

    References
    ----------
    As given in the program choupo. The original, which we did not open, may use the radius.

    Examples
    --------
    >>> water = {"density": 1000, "viscosity": 1e-3, "surface_tension": 0.072}
    >>> round(1e6 * wheel_sauter_diameter(feed_rate=100 / 3600, diameter=0.1, speed=2094, **water))
    58
    """
    require_positive(feed_rate=feed_rate, wheel_diameter=diameter, wheel_speed=speed)
    require_positive(density=density, feed_viscosity=viscosity, surface_tension=surface_tension)
    wetting, turns = feed_rate / (math.pi * diameter), speed / (2 * math.pi)
    load = wetting / (density * turns * diameter**2)
    tension = surface_tension * density * diameter / wetting**2
    return 0.4 * diameter * load**0.6 * (viscosity / wetting) ** 0.2 * tension**0.1


def solution_viscosity(material: Material, solids: float, temperature: float) -> float:
    """A rough viscosity of the feed, Pa s, at a temperature in K. A polymer's is much higher.

    It is water's times Mooney's exp(2.5 φ/(1 − φ/0.74)), as recalled, where φ is the solid's share
    of the volume, held at or below 0.5.
    """
    share = min(solids * material.solution_density(solids) / material.density, 0.5)
    return float(water_viscosity(temperature) * math.exp(2.5 * share / (1 - share / 0.74)))


@dataclass(frozen=True, kw_only=True)
class Nozzle:
    """A pressure nozzle that sprays a hollow cone down the axis.

    Attributes
    ----------
    pressure
        The drop across it, Pa.
    angle
        The cone's full angle, rad.

    Examples
    --------
    >>> round(Nozzle().sauter_diameter * 1e6), round(Nozzle().speed(1000.0))
    (56, 60)
    """

    pressure: float = 5e6
    angle: float = math.radians(60)

    def __post_init__(self) -> None:
        require_positive(nozzle_pressure=self.pressure, spray_angle=self.angle)
        require(self.angle < math.pi, "spray_angle is the full angle, and must be below 180°")
        require(self.pressure >= 1e5, "nozzle_pressure is under 1 bar, too low to make a spray")

    @property
    def sauter_diameter(self) -> float:
        """d₃₂ = 9575 µm (Δp/Pa)^(−⅓), in m, as given in choupo. It takes no account of the feed."""
        return 9575e-6 * self.pressure ** (-1 / 3)

    def speed(self, density: float) -> float:
        """The speed, m/s, at which it throws a feed of this density, kg/m³."""
        return _VELOCITY_COEFFICIENT * math.sqrt(2 * self.pressure / density)
