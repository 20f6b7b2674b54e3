"""How a cyclone is run: the gas, its speed and the dust."""

from dataclasses import dataclass, field

from swirlbook.cyclone.arrays import all_scalars, as_floats, require_matching_shapes
from swirlbook.cyclone.geometry import Cyclone
from swirlbook.errors import InputError
from swirlbook.gas import Gas, air, named_gas
from swirlbook.validation import (
    Values,
    require,
    require_non_negative,
    require_positive,
    warn_of_slip,
)
from swirlbook.views import amount, card

_ROOM_AIR = air()


@dataclass(frozen=True, kw_only=True, init=False)
class Conditions:
    """Operating conditions; each a float, an array or a labelled array.

    Parameters
    ----------
    inlet_velocity
        Mean gas velocity in the inlet, m/s.
    particle_density
        kg/m³; above the gas's.
    gas
        Air at 20 °C and one atmosphere unless given. A name gives that gas in the same state.
    dust_load
        At the inlet, kg per m³ of gas. `dust_concentration` is its older spelling.
    roughness
        Equivalent sand roughness of the wall, m.

    Examples
    --------
    >>> hot = Conditions(inlet_velocity=15, particle_density=2700, gas=air(600), dust_load=0.01)
    >>> round(float(hot.loading), 3)  # kg/kg
    0.017
    """

    inlet_velocity: Values
    particle_density: Values
    gas: Gas = field(default_factory=air)
    dust_concentration: Values = 0.0
    roughness: Values = 0.0

    def __init__(
        self,
        *,
        inlet_velocity: Values,
        particle_density: Values,
        gas: Gas | str | None = None,
        dust_load: Values | None = None,
        roughness: Values = 0.0,
        dust_concentration: Values = 0.0,
    ) -> None:
        dust_load = dust_concentration if dust_load is None else dust_load
        require_positive(inlet_velocity=inlet_velocity, particle_density=particle_density)
        require_non_negative(dust_concentration=dust_load, roughness=roughness)
        vars(self).update(
            inlet_velocity=as_floats(inlet_velocity),
            particle_density=as_floats(particle_density),
            gas=_as_gas(gas),
            dust_concentration=as_floats(dust_load),
            roughness=as_floats(roughness),
        )
        if not self._is_single():
            require_matching_shapes(self.quantities())
        warn_of_slip("inlet_velocity", self.inlet_velocity, "m/s", above=(400, "ft/min"))
        warn_of_slip("particle_density", self.particle_density, "kg/m³", below=(25, "g/cm³"))
        warn_of_slip("dust_load", self.dust_load, "kg/m³", above=(30, "g/m³"))
        warn_of_slip("roughness", self.roughness, "m", above=(0.02, "mm"))
        require(
            self.particle_density > self.gas.density,
            "particle_density must exceed the gas density",
            particle_density=self.particle_density,
            gas_density=self.gas.density,
        )

    def _is_single(self) -> bool:
        own = self.inlet_velocity, self.particle_density, self.dust_concentration, self.roughness
        return all_scalars(*own, *vars(self.gas).values())

    def _repr_html_(self) -> str:
        rows = {
            "inlet velocity": amount(self.inlet_velocity, "m/s"),
            "particle density": amount(self.particle_density, "kg/m³"),
            "dust load": amount(self.dust_load, "g/m³", 1e3),
            "roughness": amount(self.roughness, "mm", 1e3),
        }
        return card("Conditions", rows | self.gas._rows())

    def quantities(self) -> dict[str, Values]:
        """Every number by name, the gas's included."""
        own = {name: value for name, value in vars(self).items() if name != "gas"}
        return own | {f"gas_{name}": value for name, value in vars(self.gas).items()}

    @property
    def density_difference(self) -> Values:
        """Particle density less gas density, kg/m³."""
        return self.particle_density - self.gas.density

    @property
    def dust_load(self) -> Values:
        """Mass of dust per volume of gas at the inlet, kg/m³."""
        return self.dust_concentration

    @property
    def loading(self) -> Values:
        """Mass of dust per mass of gas, kg/kg."""
        return self.dust_concentration / self.gas.density

    @property
    def velocity_head(self) -> Values:
        """ρ v²/2 at the inlet, Pa. A pressure drop over this is the loss coefficient K."""
        return self.gas.density * self.inlet_velocity**2 / 2


def _as_gas(gas: Gas | str | None) -> Gas:
    if isinstance(gas, Gas):
        return gas
    if isinstance(gas, str):
        return named_gas(gas)
    if gas is not None:
        raise InputError(f'gas must be a Gas such as air(350.0), or a name such as "CO2": {gas!r}')
    return _ROOM_AIR


def flow_rate(cyclone: Cyclone, conditions: Conditions) -> Values:
    """Volume flow of gas, m³/s."""
    return cyclone.inlet_area * conditions.inlet_velocity


def inlet_reynolds(cyclone: Cyclone, conditions: Conditions) -> Values:
    """Reynolds number of the inlet duct, on its hydraulic diameter."""
    length = cyclone.inlet_hydraulic_diameter
    return conditions.inlet_velocity * length / conditions.gas.kinematic_viscosity


def body_reynolds(cyclone: Cyclone, conditions: Conditions) -> Values:
    """Reynolds number on the inlet velocity and the body diameter."""
    return conditions.inlet_velocity * cyclone.body_diameter / conditions.gas.kinematic_viscosity
