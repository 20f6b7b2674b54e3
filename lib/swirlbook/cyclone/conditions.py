"""How a cyclone is run: the gas, its speed and the dust."""

from dataclasses import dataclass, field

from swirlbook.cyclone._arrays import as_floats, require_matching_shapes
from swirlbook.cyclone.geometry import Cyclone
from swirlbook.gas import Gas, air
from swirlbook.validation import Values, require, require_non_negative, require_positive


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
        Air at 20 °C and one atmosphere unless given.
    dust_load
        At the inlet, kg per m³ of gas. `dust_concentration` is its older spelling.
    roughness
        Equivalent sand roughness of the wall, m.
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
        gas: Gas | None = None,
        dust_load: Values | None = None,
        roughness: Values = 0.0,
        dust_concentration: Values = 0.0,
    ) -> None:
        vars(self).update(
            inlet_velocity=inlet_velocity,
            particle_density=particle_density,
            gas=air() if gas is None else gas,
            dust_concentration=dust_concentration if dust_load is None else dust_load,
            roughness=roughness,
        )
        require_positive(inlet_velocity=self.inlet_velocity, particle_density=self.particle_density)
        require_non_negative(dust_concentration=self.dust_concentration, roughness=self.roughness)
        require_matching_shapes(self.quantities())
        for name in ("inlet_velocity", "particle_density", "dust_concentration", "roughness"):
            object.__setattr__(self, name, as_floats(getattr(self, name)))
        require(
            self.particle_density > self.gas.density,
            "particle_density must exceed the gas density",
            particle_density=self.particle_density,
            gas_density=self.gas.density,
        )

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
