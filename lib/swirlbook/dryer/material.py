"""What a dissolved solid brings to drying: its isotherm, its diffusivity and its density.

Moisture X is on a dry basis throughout: kg of water per kg of solid.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from swirlbook.compiled import compilable
from swirlbook.dryer.glass import FreeVolumeDiffusivity, GlassTransition
from swirlbook.dryer.humid_air import WATER_DENSITY
from swirlbook.gas import GAS_CONSTANT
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
    scaled = np.minimum(multilayer * activity, 1.0 - 1e-12)  # beyond that the solid dissolves
    return monolayer * energy * scaled / ((1.0 - scaled) * (1.0 + (energy - 1.0) * scaled))


@compilable
def gab_activity(moisture: Values, monolayer: float, energy: float, multilayer: float) -> Values:
    """The inverse of :func:`gab_moisture`, not capped, in a form that is exact at X = 0."""
    linear = energy * monolayer - (energy - 2.0) * moisture
    root = np.sqrt(linear * linear + 4.0 * (energy - 1.0) * moisture * moisture)
    return 2.0 * moisture / (multilayer * (linear + root))


@dataclass(frozen=True, kw_only=True)
class GabIsotherm:
    """The Guggenheim–Anderson–de Boer isotherm.

    X = W₀ C K a / ((1 − K a)(1 − K a + C K a)), where a is the water activity. With heats H, it
    varies with temperature: C = C₀ exp(H_C/RT) and K = K₀ exp(H_K/RT).

    Parameters
    ----------
    monolayer_moisture
        W₀, kg/kg.
    energy_constant
        C₀.
    multilayer_constant
        K₀. Where K exceeds 1, the solid dissolves in air whose relative humidity is over 1/K.
    energy_heat
        H_C, J/mol.
    multilayer_heat
        H_K, J/mol.

    Examples
    --------
    >>> round(float(DISODIUM_OCTABORATE.isotherm.moisture(0.5)), 4)
    0.1834
    """

    monolayer_moisture: float
    energy_constant: float
    multilayer_constant: float
    energy_heat: float = 0.0
    multilayer_heat: float = 0.0

    def __post_init__(self) -> None:
        require_positive(**{name: v for name, v in vars(self).items() if "heat" not in name})
        require_finite(energy_heat=self.energy_heat, multilayer_heat=self.multilayer_heat)
        require(
            self._at(298.15)[2] < 1.5,
            "multilayer_constant must be below 1.5 at 25 °C; is it exchanged with energy_constant?",
            multilayer_constant=self.multilayer_constant,
        )

    @property
    def constants(self) -> tuple[float, float, float]:
        """W₀, C₀ and K₀."""
        return (
            float(self.monolayer_moisture),
            float(self.energy_constant),
            float(self.multilayer_constant),
        )

    def moisture(self, activity: Values, temperature: Values = 298.15) -> Values:
        """Moisture in equilibrium with a water activity from 0 to 1, at a temperature in K."""
        require_non_negative(activity=activity)
        require(activity <= 1, "activity must not exceed 1", activity=activity)
        return gab_moisture(activity, *self._at(temperature))

    def activity(self, moisture: Values, temperature: Values = 298.15) -> Values:
        """Water activity at a moisture and a temperature, K. Beyond the isotherm's end it is 1."""
        require_non_negative(moisture=moisture)
        return np.minimum(gab_activity(moisture, *self._at(temperature)), 1.0)

    def _at(self, temperature: Values) -> tuple[float, Any, Any]:
        require_positive(temperature=temperature)
        monolayer, energy, multilayer = self.constants
        thermal = GAS_CONSTANT * temperature
        factors = np.exp(self.energy_heat / thermal), np.exp(self.multilayer_heat / thermal)
        return monolayer, energy * factors[0], multilayer * factors[1]


@dataclass(frozen=True, kw_only=True)
class TableIsotherm:
    """An isotherm through measured points, the same at all temperatures.

    The activity is linear in the water's mass fraction, X/(1 + X), between the points. It runs on
    to 0 in the dry solid and, unless the table reaches 1, to 1 in pure water.

    Parameters
    ----------
    activities
        Rising water activities, up to 1.
    moistures
        X at each, kg/kg, rising too.

    Examples
    --------
    >>> brine = TableIsotherm(activities=(0.5, 0.75), moistures=(1.0, 3.0))
    >>> float(brine.activity(3.0)), float(brine.moisture(0.875))
    (0.75, 7.0)
    """

    activities: tuple[float, ...]
    moistures: tuple[float, ...]

    def __post_init__(self) -> None:
        _require_table(self.moistures, self.activities, "activities")
        require(np.diff(self.activities) > 0, "the activities must rise with the moisture")
        require_non_negative(activities=self.activities)
        require(self.activities[-1] <= 1, "an activity is at most 1, not a percentage")
        dry = self.activities[0] == 0, self.moistures[0] == 0
        require(dry[0] == dry[1], "an isotherm has no moisture at activity 0, and only there")

    @property
    def knots(self) -> np.ndarray:
        """Rows of the water's mass fraction and its activity, with both ends added."""
        moisture = np.array(self.moistures, float)
        rows = [(0.0, 0.0)] * bool(moisture[0] > 0)
        rows += zip(moisture / (1 + moisture), self.activities, strict=True)
        return np.array(rows + [(1.0, 1.0)] * bool(self.activities[-1] < 1))

    def moisture(self, activity: Values, temperature: Values = 298.15) -> Values:
        """Moisture in equilibrium with a water activity from 0 to 1, at any temperature."""
        require_non_negative(activity=activity)
        require(activity <= 1, "activity must not exceed 1", activity=activity)
        water = np.interp(activity, *self.knots.T[::-1])
        return water / np.maximum(1.0 - water, 1e-12)

    def activity(self, moisture: Values, temperature: Values = 298.15) -> Values:
        """Water activity at a moisture, at any temperature."""
        require_non_negative(moisture=moisture)
        return np.interp(moisture / (1.0 + moisture), *self.knots.T)


def _require_table(moistures: tuple[float, ...], values: tuple[float, ...], name: str) -> None:
    require(
        np.ndim(values) == 1 and np.shape(values) == np.shape(moistures) and len(values) >= 2,
        f"a table needs as many {name} as moistures, and two or more of each",
    )
    require_non_negative(moistures=moistures)
    require(np.diff(moistures) > 0, "the moistures of a table must rise")


def water_viscosity(temperature: Values) -> Values:
    """Viscosity of liquid water, Pa s, at a temperature in K, by Vogel's law as recalled."""
    return 2.414e-5 * 10.0 ** (247.8 / (temperature - 140.0))


def _water_mobility(temperature: Values) -> Values:
    """T/μ of liquid water in any unit, to which Stokes and Einstein scale a diffusivity."""
    return temperature / water_viscosity(temperature)


@dataclass(frozen=True, kw_only=True)
class TableDiffusivity:
    """Diffusivity of water through points measured at one temperature, called as D(X, T), in m²/s.

    ln D is linear in the water's mass fraction between the points, and constant beyond them. At
    other temperatures D goes as T/μ of liquid water, after Stokes and Einstein.

    Parameters
    ----------
    moistures
        Rising moistures X, kg/kg.
    diffusivities
        D at each, m²/s.
    temperature
        Of the measurements, K.

    Examples
    --------
    >>> law = TableDiffusivity(moistures=(0, 1), diffusivities=(1e-12, 1e-10), temperature=293)
    >>> print(f"{law(1 / 3, 293):.1e} {law(1 / 3, 323):.1e}")
    1.0e-11 2.0e-11
    """

    moistures: tuple[float, ...]
    diffusivities: tuple[float, ...]
    temperature: float

    def __post_init__(self) -> None:
        _require_table(self.moistures, self.diffusivities, "diffusivities")
        require_positive(diffusivities=self.diffusivities, temperature=self.temperature)
        require(self.temperature > 200, "the temperature of a diffusivity is in kelvin")

    def __call__(self, moisture: Values, temperature: Values) -> Values:
        known = np.array(self.moistures)
        log = np.interp(moisture / (1 + moisture), known / (1 + known), np.log(self.diffusivities))
        return np.exp(log) * _water_mobility(temperature) / _water_mobility(self.temperature)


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
        ``"hold"`` keeps the value at the nearer one. ``"bounded"`` scales that value as T/μ of
        liquid water, so that D keeps its measured shape in X at every temperature.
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
        rules = ("extrapolate", "hold", "bounded")
        require_choice("rule outside the temperatures", self.outside, rules)

    def __call__(self, moisture: Values, temperature: Values) -> Values:
        cold, warm = self.temperatures
        first, second = (a - b / (moisture + c) for a, b, c in self.constants)
        within = temperature if self.outside == "extrapolate" else np.clip(temperature, cold, warm)
        weight = (1 / within - 1 / cold) / (1 / warm - 1 / cold)
        value = np.exp(first + weight * (second - first))
        if self.outside == "bounded":
            return value * _water_mobility(temperature) / _water_mobility(within)
        return value


@dataclass(frozen=True, kw_only=True, repr=False)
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
    note
        What a reader of any result for this material must know. The commands print it.
    glass_transition
        If the solid has one, it decides which particles stick to a dryer's walls.
    """

    density: float
    heat_capacity: float
    isotherm: GabIsotherm | TableIsotherm
    diffusivity: float | Callable[[Values, Values], Values]
    note: str = field(default="", compare=False)
    glass_transition: GlassTransition | None = None

    def __repr__(self) -> str:
        shipped = (f"MATERIALS[{name!r}]" for name, one in MATERIALS.items() if one is self)
        parts = (f"{name}={value!r}" for name, value in vars(self).items())
        return next(shipped, f"Material({', '.join(parts)})")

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
    note="The borate's diffusivity is a guess at a lost formula, extrapolated from 328 K. At dryer "
    "temperatures it is unphysical: 20 times larger in nearly dry solid than in the liquid. "
    "The material disodium_octaborate_bounded avoids that.",
)

#: The same solid with its diffusivity capped: held at its 328 K value when it is hotter.
HELD_OCTABORATE = replace(
    DISODIUM_OCTABORATE,
    diffusivity=replace(_OCTABORATE_DIFFUSIVITY, outside="hold"),
    note="The borate's diffusivity is a guess at a lost formula, held at its value at 328 K.",
)

#: The same solid with a diffusivity that never exceeds the liquid's.
BOUNDED_OCTABORATE = replace(
    DISODIUM_OCTABORATE,
    diffusivity=replace(_OCTABORATE_DIFFUSIVITY, outside="bounded"),
    note="The borate's diffusivity is a guess at a lost formula. Above 328 K it is scaled as "
    "water's own, which no measurement confirms.",
)

_SALT_SHARES = np.array([0.4535, 0.3977, 0.3371, 0.2666, 0.224, 0.173, 0.1075, 0.06706, 0.01909])

#: Common salt, for droplets up to their crystallization. The activities, at 298 K, are nine
#: values of a thermodynamic model as given in the sadkat package. The diffusivities follow the
#: curve of Gregson et al. (2019) as given there, taken to hold at 293 K. The heat capacity is
#: the crystal's, as recalled.
SODIUM_CHLORIDE = Material(
    density=2170.0,
    heat_capacity=864.0,
    isotherm=TableIsotherm(
        activities=(0.390, 0.510, 0.629, 0.749, 0.809, 0.869, 0.929, 0.959, 0.989),
        moistures=tuple((1 / _SALT_SHARES - 1).round(3).tolist()),
    ),
    diffusivity=TableDiffusivity(
        moistures=(1.08, 2.33, 4.03, 14.2, 1000.0),
        diffusivities=(1.67e-10, 3.78e-10, 5.9e-10, 1.04e-9, 1.96e-9),
        temperature=293.15,
    ),
    note="Salt stays dissolved in this model. Real droplets crystallize near 1.3 kg of water per "
    "kg of salt, so results for drier particles are rough.",
)

#: Maltodextrin DE 12, from Sewalt et al. (2022) as given in ChemE-as-Code/process-library. As
#: there, the free-volume constants are those of sucrose.
MALTODEXTRIN = Material(
    density=1540.0,
    heat_capacity=1500.0,
    isotherm=GabIsotherm(monolayer_moisture=0.051, energy_constant=16.91, multilayer_constant=0.92),
    diffusivity=FreeVolumeDiffusivity(
        density=1540.0,
        hole_volume=0.79 * 0.59e-3,
        expansion=0.366e-6,
        vogel_temperature=333.0 - 69.21,
        interaction=0.8,
    ),
    glass_transition=GlassTransition(solid_temperature=425.0, constant=1920 / 426),
    note="Real maltodextrin drops lock into hollow shells. Ours shrink to solid spheres, so the "
    "powder is finer and denser than a real one.",
)

#: The shipped materials by name.
MATERIALS = {
    "disodium_octaborate": DISODIUM_OCTABORATE,
    "disodium_octaborate_bounded": BOUNDED_OCTABORATE,
    "disodium_octaborate_held": HELD_OCTABORATE,
    "maltodextrin": MALTODEXTRIN,
    "sodium_chloride": SODIUM_CHLORIDE,
}
