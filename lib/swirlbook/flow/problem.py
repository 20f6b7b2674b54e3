"""What the flow solver is given: a fluid, boundary conditions, turbulence constants, sources."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np

from swirlbook.errors import InputError
from swirlbook.flow.mesh import Mesh
from swirlbook.gas import ROOM_TEMPERATURE, STANDARD_PRESSURE, air_density, air_viscosity
from swirlbook.validation import require, require_finite, require_non_negative, require_positive

AIR_HEAT_CAPACITY = 1020.0  # J/(kg K), near 450 K

#: A property as a function of temperature (K) and vapour mass fraction, on arrays.
Property: TypeAlias = Callable[[np.ndarray, np.ndarray], np.ndarray]


@dataclass(frozen=True, kw_only=True)
class Fluid:
    """Density (kg/m³), viscosity (Pa s) and enthalpy (J/kg of mixture) at constant pressure.

    Heat and vapour diffuse alike, with the molecular `prandtl` number (a Lewis number of one).
    """

    density: Property
    viscosity: Property
    enthalpy: Property
    prandtl: float = 0.7

    def __post_init__(self) -> None:
        require_positive(prandtl=self.prandtl)


def liquid(*, density: float, viscosity: float, heat_capacity: float = 4186.0) -> Fluid:
    """A fluid of constant properties.

    Parameters
    ----------
    density
        kg/m³.
    viscosity
        Pa s.
    heat_capacity
        J/(kg K).

    Returns
    -------
    Fluid
        For a :class:`Problem`.
    """
    require_positive(density=density, viscosity=viscosity, heat_capacity=heat_capacity)
    return Fluid(
        density=lambda temperature, _: np.full(np.shape(temperature), float(density)),
        viscosity=lambda temperature, _: np.full(np.shape(temperature), float(viscosity)),
        enthalpy=lambda temperature, _: heat_capacity * temperature,
    )


def dry_air(
    *, pressure: float = STANDARD_PRESSURE, heat_capacity: float = AIR_HEAT_CAPACITY
) -> Fluid:
    """Air as an ideal gas at `pressure` (Pa), with a constant `heat_capacity` (J/(kg K)).

    Vapour is a passive tracer in it.
    """
    require_positive(pressure=pressure, heat_capacity=heat_capacity)
    return Fluid(
        density=lambda temperature, _: np.asarray(air_density(temperature, pressure)),
        viscosity=lambda temperature, _: np.asarray(air_viscosity(temperature)),
        enthalpy=lambda temperature, _: heat_capacity * temperature,
    )


@dataclass(frozen=True, kw_only=True)
class Inlet:
    """A uniform stream that enters along the patch's normal.

    Attributes
    ----------
    mass_flow
        Gas and its vapour, kg/s.
    temperature
        In K.
    vapour_fraction
        kg of vapour per kg of mixture.
    swirl_angle
        Between the stream and the normal, rad; positive turns with a positive wall speed.
    turbulence_intensity
        I, which gives k = 1.5 (I U)².
    mixing_length
        l, m, which gives ε = C_μ^0.75 k^1.5 / l.
    """

    mass_flow: float
    temperature: float = ROOM_TEMPERATURE
    vapour_fraction: float = 0.0
    swirl_angle: float = 0.0
    turbulence_intensity: float = 0.1
    mixing_length: float = 0.01

    def __post_init__(self) -> None:
        require_positive(
            mass_flow=self.mass_flow,
            temperature=self.temperature,
            turbulence_intensity=self.turbulence_intensity,
            mixing_length=self.mixing_length,
        )
        require_non_negative(vapour_fraction=self.vapour_fraction)
        require_finite(swirl_angle=self.swirl_angle)
        fraction, angle = self.vapour_fraction, self.swirl_angle
        require(fraction < 1, "vapour_fraction must be below 1", vapour_fraction=fraction)
        require(abs(angle) < np.pi / 2, "swirl_angle must be within ±π/2 rad", swirl_angle=angle)


#: A quantity across an inlet, as a function of the radius (m), on arrays.
Profile: TypeAlias = Callable[[np.ndarray], np.ndarray]


@dataclass(frozen=True, kw_only=True)
class ProfiledInlet(Inlet):
    """A stream that enters along the axis with a speed that varies with the radius.

    Attributes
    ----------
    shape
        The axial velocity in any unit. It is scaled to carry `mass_flow`.
    swirl
        The swirl velocity, m/s. By default the stream turns by `swirl_angle` everywhere.
    turbulent_energy
        k, m²/s². By default `turbulence_intensity` gives it, from the mean speed.
    """

    shape: Profile
    swirl: Profile | None = None
    turbulent_energy: Profile | None = None


@dataclass(frozen=True)
class Outlet:
    """An opening at zero gauge pressure, across which nothing else changes."""


@dataclass(frozen=True)
class Symmetry:
    """A plane or cylinder that nothing crosses and that exerts no shear."""


@dataclass(frozen=True, kw_only=True)
class Wall:
    """A no-slip wall that turns at `angular_speed` (rad/s).

    It loses heat to `ambient_temperature` (K) through `heat_transfer` (W/(m² K)), in series
    with the fluid's own film.
    """

    angular_speed: float = 0.0
    heat_transfer: float = 0.0
    ambient_temperature: float = ROOM_TEMPERATURE

    def __post_init__(self) -> None:
        require_finite(angular_speed=self.angular_speed)
        require_non_negative(heat_transfer=self.heat_transfer)
        require_positive(ambient_temperature=self.ambient_temperature)


Condition: TypeAlias = Inlet | Outlet | Symmetry | Wall


@dataclass(frozen=True, kw_only=True)
class RngKEpsilon:
    """Constants of the RNG k–ε model and its wall functions.

    The defaults are those of Yakhot et al. (1992) as given in Özdemir and Nasün Saygılı's
    table 1. `sigma_scalar` is the turbulent Prandtl and Schmidt number. Without
    `buoyant_production`, stratification neither makes nor damps turbulence.
    """

    c_mu: float = 0.085
    sigma_k: float = 0.719
    sigma_epsilon: float = 0.719
    sigma_scalar: float = 0.9
    c_1: float = 1.42
    c_2: float = 1.68
    c_3: float = 1.44
    c_4: float = -0.39
    kappa: float = 0.4
    log_law_e: float = 9.0
    eta_0: float = 4.38
    beta: float = 0.012
    buoyant_production: bool = True

    def __post_init__(self) -> None:
        signed = ("c_3", "c_4", "buoyant_production")
        require_finite(c_3=self.c_3, c_4=self.c_4)
        require_positive(**{name: v for name, v in vars(self).items() if name not in signed})


@dataclass(frozen=True, kw_only=True)
class Problem:
    """A steady axisymmetric flow.

    Attributes
    ----------
    conditions
        One for each patch of the mesh, bar the axis.
    turbulence
        None for laminar flow.
    gravity
        Along +z, m/s².
    stirring
        An added diffusivity of heat and vapour on each inner face, kg/(m s).
    """

    mesh: Mesh
    fluid: Fluid
    conditions: Mapping[str, Condition]
    turbulence: RngKEpsilon | None = field(default_factory=RngKEpsilon)
    gravity: float = 0.0
    stirring: np.ndarray | float = 0.0

    def __post_init__(self) -> None:
        require_finite(gravity=self.gravity)
        patches = sorted(set(self.mesh.patches) - {"axis"})
        if sorted(self.conditions) != patches:
            raise InputError(
                f"the mesh has the patches {patches}, but conditions are given for "
                f"{sorted(self.conditions)}"
            )
        fed, drained = (
            any(isinstance(condition, kind) for condition in self.conditions.values())
            for kind in (Inlet, Outlet)
        )
        require(drained or not fed, "a flow with an inlet needs an outlet")
        require(fed or self.turbulence is None, "a turbulent flow needs an inlet")


@dataclass(frozen=True, kw_only=True)
class Sources:
    """What the fluid gains in each cell, as totals over the ring. None means zero.

    Attributes
    ----------
    mass
        kg/s. The momenta and the enthalpy include what it carries.
    vapour
        kg/s. Evaporation adds the same to `mass`.
    axial_momentum
        In N.
    radial_momentum
        In N.
    angular_momentum
        N m.
    enthalpy
        In W.
    drag
        kg/s. It steadies an outer coupling loop by adding −drag (u − u₀) to the momentum, where
        u₀ is the starting field.
    damping
        kg/s. Likewise it adds −damping (φ − φ₀) to enthalpy and vapour.
    """

    mass: np.ndarray | None = None
    axial_momentum: np.ndarray | None = None
    radial_momentum: np.ndarray | None = None
    angular_momentum: np.ndarray | None = None
    enthalpy: np.ndarray | None = None
    vapour: np.ndarray | None = None
    drag: np.ndarray | None = None
    damping: np.ndarray | None = None

    def arrays(self, cell_count: int) -> dict[str, np.ndarray]:
        """Every source as a checked array of `cell_count` values."""
        arrays = {}
        for name, given in vars(self).items():
            values = np.zeros(cell_count) if given is None else np.array(given, float)
            if values.shape != (cell_count,):
                raise InputError(
                    f"the {name} source needs one value for each of {cell_count} cells, "
                    f"not the shape {values.shape}"
                )
            require_finite(**{f"the {name} source": values})
            arrays[name] = values
        require_non_negative(drag=arrays["drag"], damping=arrays["damping"])
        return arrays
