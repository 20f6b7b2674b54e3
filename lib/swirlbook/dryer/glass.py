"""Solids that dry to a glass: its transition, and how slowly water then moves.

Moisture X is kg of water per kg of solid.
"""

from dataclasses import dataclass

import numpy as np

from swirlbook.compiled import compilable
from swirlbook.dryer.humid_air import WATER_DENSITY
from swirlbook.gas import GAS_CONSTANT
from swirlbook.validation import Values, require, require_non_negative, require_positive

# Water in the free-volume law, from Sewalt et al. (2022) as given in process-library.
_WATER_GLASS = 134.0  # K
_PREFACTOR, _ACTIVATION = 1.48e-7, 2340.0  # m²/s and J/mol
_WATER_HOLE, _WATER_EXPANSION, _WATER_VOGEL = 0.91e-3, 1.945e-6, _WATER_GLASS + 19.73


@compilable
def gordon_taylor(moisture: Values, solid: float, constant: float) -> Values:
    """The glass transition without checks; see :class:`GlassTransition`."""
    return (solid + constant * moisture * _WATER_GLASS) / (1.0 + constant * moisture)


@dataclass(frozen=True, kw_only=True)
class GlassTransition:
    """Gordon and Taylor's glass transition, called as T_g(X), in K.

    T_g = (T_solid + k X T_water)/(1 + k X), with T_water = 134 K.

    Parameters
    ----------
    solid_temperature
        T_solid, the transition of the dry solid, K.
    constant
        The constant k.
    sticky_excess
        A particle sticks to a wall if its surface is this far above its transition, K. The
        default is the customary value, as recalled.

    Examples
    --------
    >>> round(GlassTransition(solid_temperature=425, constant=4.5)(0.05))
    372
    """

    solid_temperature: float
    constant: float
    sticky_excess: float = 20.0

    def __post_init__(self) -> None:
        require_positive(solid_temperature=self.solid_temperature, constant=self.constant)
        require_non_negative(sticky_excess=self.sticky_excess)
        require(self.solid_temperature > 200, "the glass transition of the solid is in kelvin")

    def __call__(self, moisture: Values) -> Values:
        require_non_negative(moisture=moisture)
        return gordon_taylor(moisture, self.solid_temperature, self.constant)


@dataclass(frozen=True, kw_only=True)
class FreeVolumeDiffusivity:
    """Diffusivity of water in a sugar or a polymer, called as D(X, T), in m²/s.

    Water's self-diffusion is D_w = D₀ exp(−E/RT − (X V_w + V_s)/(X a_w (T − T_w) + a_s (T − T_s))),
    with the free-volume constants V, a and T of water and solid. Darken's relation, as recalled,
    makes it mutual: D = φ (1 − 2 χ φ (1 − φ)) D_w, where φ is the solid's share of the volume.
    The solid's own diffusion is left out, so D is too small in a dilute solution.

    Parameters
    ----------
    density
        Of the solid, kg/m³.
    hole_volume
        V_s = ζ V*, the free volume that a jump needs, m³/kg.
    expansion
        a_s = K₁/γ, m³/(kg K).
    vogel_temperature
        T_s = T_g − K₂, K.
    interaction
        Flory and Huggins's χ, below 2.
    """

    density: float
    hole_volume: float
    expansion: float
    vogel_temperature: float
    interaction: float

    def __post_init__(self) -> None:
        require_positive(**{name: v for name, v in vars(self).items() if name != "interaction"})
        require(self.interaction < 2, "interaction must be below 2, or the solution would separate")
        require(self.hole_volume < 0.01, "hole_volume is in m³/kg, not L/kg")

    def __call__(self, moisture: Values, temperature: Values) -> Values:
        free = moisture * _WATER_EXPANSION * (temperature - _WATER_VOGEL)
        free = free + self.expansion * (temperature - self.vogel_temperature)
        jump = (moisture * _WATER_HOLE + self.hole_volume) / np.maximum(free, 1e-12)
        water = _PREFACTOR * np.exp(-_ACTIVATION / (GAS_CONSTANT * temperature) - jump)
        solid = 1 / (1 + moisture * self.density / WATER_DENSITY)
        return solid * (1 - 2 * self.interaction * solid * (1 - solid)) * water
