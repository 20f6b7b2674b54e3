"""What a dissolved solid brings to drying: its isotherm, its diffusivity and its density.

Moisture X is on a dry basis throughout: kg of water per kg of solid.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from swirlbook.compiled import compilable
from swirlbook.dryer.humid_air import WATER_DENSITY
from swirlbook.validation import (
    Values,
    require,
    require_choice,
    require_finite,
    require_non_negative,
    require_positive,
)


@compilable
def gab_moisture(activity: Values, monolayer: float, energy: float, multilayer: float) -> Values:
    """The GAB equation without checks; see :class:`GabIsotherm`."""
    scaled = multilayer * activity
    return monolayer * energy * scaled / ((1.0 - scaled) * (1.0 + (energy - 1.0) * scaled))


@compilable
def gab_activity(moisture: Values, monolayer: float, energy: float, multilayer: float) -> Values:
    """The inverse of :func:`gab_moisture`, not capped, in a form that is exact at X = 0."""
    linear = energy * monolayer - (energy - 2.0) * moisture
    root = np.sqrt(linear * linear + 4.0 * (energy - 1.0) * moisture * moisture)
    return 2.0 * moisture / (multilayer * (linear + root))


@dataclass(frozen=True, kw_only=True)
class GabIsotherm:
    """The Guggenheim–Anderson–de Boer isotherm, the same at all temperatures.

    X = W₀ C K a / ((1 − K a)(1 − K a + C K a)), where a is the water activity.

    Parameters
    ----------
    monolayer_moisture
        W₀, kg/kg.
    energy_constant
        C.
    multilayer_constant
        K, at most 1.

    Examples
    --------
    >>> round(float(DISODIUM_OCTABORATE.isotherm.moisture(0.5)), 4)
    0.1834
    """

    monolayer_moisture: float
    energy_constant: float
    multilayer_constant: float

    def __post_init__(self) -> None:
        require_positive(**vars(self))
        require(
            self.multilayer_constant <= 1,
            "multilayer_constant must not exceed 1",
            multilayer_constant=self.multilayer_constant,
        )

    @property
    def constants(self) -> tuple[float, float, float]:
        """W₀, C and K."""
        return (
            float(self.monolayer_moisture),
            float(self.energy_constant),
            float(self.multilayer_constant),
        )

    def moisture(self, activity: Values) -> Values:
        """Moisture in equilibrium with a water activity, or relative humidity, from 0 to 1."""
        require_non_negative(activity=activity)
        require(activity <= 1, "activity must not exceed 1", activity=activity)
        return gab_moisture(activity, *self.constants)

    def activity(self, moisture: Values) -> Values:
        """Water activity at a moisture. Water beyond the isotherm's end is free: activity 1."""
        require_non_negative(moisture=moisture)
        return np.minimum(gab_activity(moisture, *self.constants), 1.0)


@dataclass(frozen=True, kw_only=True)
class MoistureDiffusivity:
    """Diffusivity of water in the solid, called as D(X, T), in m²/s.

    At each of two temperatures ln D = a − b/(X + c). Between them ln D is linear in 1/T, which
    is equation 11 of Özdemir and Nasün Saygılı (2009). The dependence on X is lost from their
    text; this form is a reading of it.

    Parameters
    ----------
    temperatures
        The two temperatures, K, rising.
    constants
        (a, b, c) at each.
    outside
        Beyond the two temperatures, ``"extrapolate"`` follows equation 11 as printed, and
        ``"hold"`` keeps the value at the nearer one.
    """

    temperatures: tuple[float, float]
    constants: tuple[tuple[float, float, float], tuple[float, float, float]]
    outside: str = "extrapolate"

    def __post_init__(self) -> None:
        require(
            np.shape(self.temperatures) == (2,) and np.shape(self.constants) == (2, 3),
            "a diffusivity needs two temperatures, and three constants (a, b, c) for each",
        )
        require_positive(temperatures=self.temperatures, c=np.array(self.constants)[:, 2])
        require_finite(constants=self.constants)
        require(self.temperatures[0] < self.temperatures[1], "the two temperatures must rise")
        require_choice("rule outside the temperatures", self.outside, ("extrapolate", "hold"))

    def __call__(self, moisture: Values, temperature: Values) -> Values:
        cold, warm = self.temperatures
        first, second = (a - b / (moisture + c) for a, b, c in self.constants)
        weight = (1 / temperature - 1 / cold) / (1 / warm - 1 / cold)
        if self.outside == "hold":
            weight = np.clip(weight, 0.0, 1.0)
        return np.exp(first + weight * (second - first))


@dataclass(frozen=True, kw_only=True)
class Material:
    """A solid that dries from its solution in water.

    Parameters
    ----------
    density
        True density of the dry solid, kg/m³.
    heat_capacity
        Of the dry solid, J/(kg K).
    isotherm
        Its desorption isotherm.
    diffusivity
        Of water in it, m²/s: a number, or any function of arrays of moisture and temperature.
    """

    density: float
    heat_capacity: float
    isotherm: GabIsotherm
    diffusivity: float | Callable[[Values, Values], Values]

    def __post_init__(self) -> None:
        require_positive(solid_density=self.density, solid_heat_capacity=self.heat_capacity)
        if not callable(self.diffusivity):
            require_positive(diffusivity=self.diffusivity)

    def solution_density(self, solids: Values) -> Values:
        """Density, kg/m³, at a mass fraction of solids, if volumes add (the paper's eq. 14)."""
        require_non_negative(solids=solids)
        require(solids <= 1, "solids is a mass fraction, at most 1", solids=solids)
        return 1.0 / (solids / self.density + (1.0 - solids) / WATER_DENSITY)

    def shrinkage(self, *, solids: Values, moisture: Values) -> Values:
        """Diameter of a particle dried to `moisture`, over that of its droplet of feed.

        The particle keeps its solid and has no pores, so every size shrinks alike.

        >>> round(DISODIUM_OCTABORATE.shrinkage(solids=0.3, moisture=0.0), 3)
        0.615
        """
        require_positive(solids=solids)
        require_non_negative(moisture=moisture)
        require(
            solids * (1.0 + moisture) <= 1.0 + 1e-12,
            "the product cannot be wetter than the feed",
            solids=solids,
            moisture=moisture,
        )
        particle = 1.0 / self.density + moisture / WATER_DENSITY
        return (particle * solids * self.solution_density(solids)) ** (1 / 3)


_OCTABORATE_DIFFUSIVITY = MoistureDiffusivity(
    temperatures=(303.0, 328.0), constants=((-21.67, 0.672, 0.049), (-22.34, 0.240, 0.004))
)

#: From table 2 of Özdemir and Nasün Saygılı (2009). The heat capacity is not given there and is
#: assumed.
DISODIUM_OCTABORATE = Material(
    density=1412.4,
    heat_capacity=1200.0,
    isotherm=GabIsotherm(
        monolayer_moisture=0.1120, energy_constant=18.668, multilayer_constant=0.8595
    ),
    diffusivity=_OCTABORATE_DIFFUSIVITY,
)

#: The same solid with its diffusivity capped: held at its 328 K value when it is hotter.
HELD_OCTABORATE = replace(
    DISODIUM_OCTABORATE, diffusivity=replace(_OCTABORATE_DIFFUSIVITY, outside="hold")
)
