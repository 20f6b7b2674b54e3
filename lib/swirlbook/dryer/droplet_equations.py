"""The equations of one drying droplet, in the discrete form that compiled code integrates.

The sphere is cut into shells that each keep their solid, so the grid shrinks with the droplet
and the water that leaves one shell enters the next. In the coordinate s, the mass of solid
inside the radius r, Fick's law for a mixture whose volumes add becomes

    ∂X/∂t = ∂/∂s [(4π r²)² ρ_s ρ_w ∂Φ/∂s],   Φ = ∫ D dφ,

where φ is the water's share of the volume. Differences of Φ, Kirchhoff's potential, carry the
right flux through a dry skin across which D changes by many orders of magnitude.

A state holds X at each node from the centre to the surface, then the temperature. For pure
water it holds (d/d₀)² and the temperature.
"""

import math
from typing import NamedTuple

import numpy as np

from swirlbook.compiled import kernel
from swirlbook.dryer import humid_air
from swirlbook.dryer.humid_air import WATER_DENSITY, WATER_HEAT_CAPACITY, WATER_MOLAR_MASS
from swirlbook.dryer.material import GabIsotherm, Material, gab_activity
from swirlbook.gas import GAS_CONSTANT
from swirlbook.validation import require

#: The span of droplet temperatures, K, over which Φ is tabulated.
COLDEST, HOTTEST = 200.0, 646.0
_TEMPERATURE_STEP = 2.0
_KNOTS = 256  # intervals of √φ, which crowds them where the solid is nearly dry
_CREEPING = 2.0  # the Reynolds number below which convection is linear in the speed
_LEAST_AIR = 1e-3  # mole fraction of air at the surface below which the flux grows linearly

#: Rows of a Jacobian: three diagonals, each node's response to temperature, and the response
#: of the temperature to the surface node (first entry) and to itself (second).
LOWER, DIAGONAL, UPPER, BY_TEMPERATURE, OF_TEMPERATURE = range(5)


class Air(NamedTuple):
    """The air around a droplet: K, kg of vapour per kg, Pa, and its speed past it in m/s."""

    temperature: float
    vapour: float
    pressure: float
    speed: float


class DropletModel(NamedTuple):
    """A feed and its material as plain numbers. Made by :func:`droplet_model`."""

    solids: float
    feed_density: float
    solid_density: float
    solid_heat_capacity: float
    isotherm: tuple[float, float, float]
    weights: np.ndarray  # each node's share of the solid
    spacing: np.ndarray  # 1/Δs between nodes, per unit of solid
    potential: np.ndarray  # [temperature, knot, (Φ, D, dD/dφ)]
    #: Rows of the water's mass fraction and its activity, which replace GAB's `isotherm`.
    isotherm_table: np.ndarray = np.empty((0, 2))
    isotherm_heats: tuple[float, float] = (0.0, 0.0)  # of GAB's C and K, over R, in K


def droplet_model(material: Material, solids: float, shells: int) -> DropletModel:
    """Lay out `shells` intervals, finer towards the surface, and tabulate the material."""
    require(shells >= 2 and shells == int(shells), "shells must be a whole number, at least 2")
    position = 1.0 - np.linspace(1.0, 0.0, 2 * int(shells) + 1) ** 2
    nodes, faces = position[::2], position[1::2]
    weights = np.diff(np.concatenate([[0.0], faces, [1.0]]) ** 3)
    isotherm = material.isotherm
    heats = [getattr(isotherm, name, 0.0) for name in ("energy_heat", "multilayer_heat")]
    return DropletModel(
        float(solids),
        float(material.solution_density(solids)),
        float(material.density),
        float(material.heat_capacity),
        isotherm.constants if isinstance(isotherm, GabIsotherm) else (1.0, 1.0, 1.0),
        weights if solids > 0 else np.ones(1),
        1.0 / (3.0 * faces**2 * np.diff(nodes)),
        _tabulate(material),
        np.empty((0, 2)) if isinstance(isotherm, GabIsotherm) else isotherm.knots,
        (float(heats[0] / GAS_CONSTANT), float(heats[1] / GAS_CONSTANT)),
    )


def _tabulate(material: Material) -> np.ndarray:
    share = np.linspace(0.0, 1.0, _KNOTS + 1) ** 2
    moisture = WATER_DENSITY / material.density * share / np.maximum(1.0 - share, 1e-9)
    temperature = np.arange(COLDEST, HOTTEST + 1.0, _TEMPERATURE_STEP)[:, None]
    law = material.diffusivity
    values = np.broadcast_to(
        law(moisture, temperature) if callable(law) else law, (temperature.size, share.size)
    )
    require(
        np.isfinite(values) & (values >= 0),
        "the diffusivity must be finite and not negative",
        moisture=moisture,
        temperature=temperature,
    )
    # Extrapolated far beyond its data a law can be astronomically large, and differences of Φ
    # would drown in rounding. At 1e-4 m²/s, faster than in a gas, a droplet is already uniform.
    values = np.minimum(values, 1e-4)
    pieces = 0.5 * (values[:, 1:] + values[:, :-1]) * np.diff(share)
    below = np.concatenate([np.zeros_like(temperature), np.cumsum(pieces[:, :-1], axis=1)], axis=1)
    return np.stack([below, values[:, :-1], np.diff(values) / np.diff(share)], axis=-1)


@kernel
def cube_root(value: float) -> float:
    """The cube root of a number that is not negative, to 1e-14, without the cost of a power.

    A third of the exponent's bits gives y ≈ value^(−⅓) within 4 %; two series steps refine it.
    """
    guess = np.int64(0x553EF0FF289DD796 - np.float64(value).view(np.int64) // 3).view(np.float64)
    for _ in range(2):
        miss = 1.0 - value * guess * guess * guess
        guess += guess * miss * (1.0 / 3.0 + miss * (2.0 / 9.0 + miss * 14.0 / 81.0))
    return value * guess * guess


@kernel
def start_state(state: np.ndarray, temperature: float, model: DropletModel) -> None:
    """Fill `state` with a uniform droplet of feed."""
    for node in range(state.size - 1):
        state[node] = 1.0 / model.solids - 1.0 if model.solids > 0 else 1.0
    state[-1] = temperature


@kernel
def water_share(state: np.ndarray, model: DropletModel) -> float:
    """The water in a droplet over the droplet's first mass."""
    if model.solids == 0:
        area = max(state[0], 0.0)
        return area * math.sqrt(area)
    mean = 0.0
    for node in range(model.weights.size):
        mean += model.weights[node] * state[node]
    return mean * model.solids


@kernel
def diameter_of(water: float, mass: float, model: DropletModel) -> float:
    """Diameter, m, of a droplet of first mass `mass` whose :func:`water_share` is `water`."""
    volume = mass * (model.solids / model.solid_density + water / WATER_DENSITY)
    return cube_root(6.0 / math.pi * volume)


@kernel
def _tabled_activity(moisture: float, table: np.ndarray) -> tuple[float, float]:
    per_mass = 1.0 / (1.0 + max(moisture, 0.0))
    water, row = moisture * per_mass, 0
    while row < len(table) - 1 and water >= table[row + 1, 0]:
        row += 1
    if row == len(table) - 1:
        return 1.0, 0.0
    slope = (table[row + 1, 1] - table[row, 1]) / (table[row + 1, 0] - table[row, 0])
    return table[row, 1] + slope * (water - table[row, 0]), slope * per_mass * per_mass


@kernel
def surface_activity(state: np.ndarray, model: DropletModel) -> tuple[float, float]:
    """Water activity at the surface, capped at 1, and its slope with moisture."""
    if model.solids == 0:
        return 1.0, 0.0
    if len(model.isotherm_table):
        return _tabled_activity(state[-2], model.isotherm_table)
    monolayer, energy, multilayer = model.isotherm
    if model.isotherm_heats[0] != 0 or model.isotherm_heats[1] != 0:
        energy *= math.exp(model.isotherm_heats[0] / state[-1])
        multilayer *= math.exp(model.isotherm_heats[1] / state[-1])
    if state[-2] <= 0:  # a trial step may overshoot; continuing the slope draws it back
        slope = 1.0 / (monolayer * energy * multilayer)
        return state[-2] * slope, slope
    activity = gab_activity(state[-2], monolayer, energy, multilayer)
    if activity >= 1.0:
        return 1.0, 0.0
    scaled = multilayer * activity
    product = (1.0 - scaled) * (1.0 + (energy - 1.0) * scaled)
    return activity, activity * product / (state[-2] * (1.0 + (energy - 1.0) * scaled * scaled))


@kernel
def surface_exchange(
    diameter: float, temperature: float, activity: float, air: Air
) -> tuple[float, float, float, float]:
    """Evaporation (kg/s), its slope with activity, and the heat conductance (W/K) and heat (W).

    Ranz and Marshall's Nu = 2 + 0.6 Re^½ Pr^⅓ and Sh = 2 + 0.6 Re^½ Sc^⅓, with the properties
    of the mean film. The vapour's own outflow makes the driving force ln((1 − x∞)/(1 − x_s)),
    which keeps a wet surface below boiling, and thins the heat flux by z/(e^z − 1).

    Below Re = 2 the root would overstate what slow air adds, which in creeping flow is Re Pr/2.
    There the added part falls in proportion to Re, and meets that limit within 20 %.
    """
    saturated = humid_air.saturation_pressure(temperature) / air.pressure
    far, near = humid_air.mole_fraction(air.vapour), activity * saturated
    film_temperature = 0.5 * (temperature + air.temperature)
    film = humid_air.mass_fraction(0.5 * (far + min(max(near, 0.0), 1.0)))
    conductivity = humid_air.conductivity(film_temperature, film)
    diffusivity = humid_air.vapour_diffusivity(film_temperature, air.pressure)
    nusselt = sherwood = 2.0
    if air.speed > 0:
        viscosity = humid_air.viscosity(film_temperature, film)
        kinematic = viscosity / humid_air.density(film_temperature, film, air.pressure)
        prandtl = viscosity * humid_air.heat_capacity(film_temperature, film) / conductivity
        reynolds = air.speed * diameter / kinematic
        convection = 0.6 * math.sqrt(reynolds * min(reynolds / _CREEPING, 1.0))
        nusselt += convection * cube_root(prandtl)
        sherwood += convection * cube_root(kinematic / diffusivity)
    moles = humid_air.molar_density(film_temperature, air.pressure)
    transfer = math.pi * diameter * sherwood * diffusivity * moles * WATER_MOLAR_MASS
    left = max(1.0 - near, _LEAST_AIR)
    evaporation = transfer * (math.log((1.0 - far) / left) + (left - (1.0 - near)) / left)
    conductance = math.pi * diameter * nusselt * conductivity
    blowing = evaporation * humid_air.vapour_heat_capacity(film_temperature) / conductance
    if abs(blowing) > 1e-9:
        conductance *= blowing / math.expm1(blowing)
    heat = conductance * (air.temperature - temperature)
    return evaporation, transfer * saturated / left, conductance, heat


@kernel
def rates(
    state: np.ndarray,
    mass: float,
    air: Air,
    model: DropletModel,
    change: np.ndarray,
    jacobian: np.ndarray,
    linearize: bool,
) -> None:
    """Put d(state)/dt in `change` and, if `linearize`, its main derivatives in `jacobian`."""
    surface, temperature = state.size - 2, state[-1]
    water = max(water_share(state, model), 1e-15)
    diameter = diameter_of(water, mass, model)
    activity, activity_slope = surface_activity(state, model)
    evaporation, by_activity, conductance, heat = surface_exchange(
        diameter, temperature, activity, air
    )
    if model.solids > 0:
        _diffuse(state, mass * model.solids, model, change, jacobian, linearize)
        per_mass = 1.0 / (mass * model.solids * model.weights[surface])
    else:
        change[0] = 0.0
        if linearize:
            for row in range(OF_TEMPERATURE):
                jacobian[row, 0] = 0.0
        per_mass = 2.0 / (3.0 * mass * cube_root(water))
    capacity = mass * (model.solids * model.solid_heat_capacity + water * WATER_HEAT_CAPACITY)
    latent = humid_air.latent_heat(temperature)
    change[surface] -= evaporation * per_mass
    change[-1] = (heat - evaporation * latent) / capacity
    if linearize:
        by_moisture = by_activity * activity_slope
        clapeyron = latent * WATER_MOLAR_MASS / (GAS_CONSTANT * temperature * temperature)
        by_temperature = by_activity * max(activity, 0.0) * clapeyron
        jacobian[DIAGONAL, surface] -= by_moisture * per_mass
        jacobian[BY_TEMPERATURE, surface] -= by_temperature * per_mass
        jacobian[OF_TEMPERATURE, 0] = -by_moisture * latent / capacity
        jacobian[OF_TEMPERATURE, 1] = -(conductance + by_temperature * latent) / capacity


@kernel
def _diffuse(
    state: np.ndarray,
    solid: float,
    model: DropletModel,
    change: np.ndarray,
    jacobian: np.ndarray,
    linearize: bool,
) -> None:
    table, weights = model.potential, model.weights
    level = (state[-1] - COLDEST) / _TEMPERATURE_STEP
    row = int(min(level, table.shape[0] - 2.0)) if level > 0 else 0
    blend = min(max(level - row, 0.0), 1.0)
    filled = WATER_DENSITY / model.solid_density  # the moisture at which φ = ½
    scale = cube_root(36.0 * math.pi / solid) ** 2 * model.solid_density * WATER_DENSITY
    volume = inner = inner_slope = inner_warming = 0.0
    for node in range(weights.size):
        moisture = state[node] if state[node] > 0 else 0.0
        swelling = 1.0 / (filled + moisture)
        share = min(1.0 - filled * swelling, 1.0)
        knot = min(int(math.sqrt(max(share, 0.0)) * _KNOTS), _KNOTS - 1)
        beyond = share - (knot / _KNOTS) ** 2
        cold_slope = table[row, knot, 1] + beyond * table[row, knot, 2]
        warm_slope = table[row + 1, knot, 1] + beyond * table[row + 1, knot, 2]
        cold = table[row, knot, 0] + 0.5 * beyond * (table[row, knot, 1] + cold_slope)
        warm = table[row + 1, knot, 0] + 0.5 * beyond * (table[row + 1, knot, 1] + warm_slope)
        slope = (cold_slope + blend * (warm_slope - cold_slope)) * filled * swelling * swelling
        outer = cold + blend * (warm - cold) + slope * (state[node] - moisture)
        warming = (warm - cold) / _TEMPERATURE_STEP
        change[node] = 0.0
        if linearize:
            for part in range(OF_TEMPERATURE):
                jacobian[part, node] = 0.0
        if node > 0:
            face = scale * model.spacing[node - 1] * volume * cube_root(volume)
            inward, outward = face / weights[node - 1], face / weights[node]
            change[node - 1] += inward * (outer - inner)
            change[node] -= outward * (outer - inner)
            if linearize:
                jacobian[DIAGONAL, node - 1] -= inward * inner_slope
                jacobian[UPPER, node - 1] = inward * slope
                jacobian[LOWER, node] = outward * inner_slope
                jacobian[DIAGONAL, node] = -outward * slope
                jacobian[BY_TEMPERATURE, node - 1] += inward * (warming - inner_warming)
                jacobian[BY_TEMPERATURE, node] = -outward * (warming - inner_warming)
        volume += weights[node] * (filled + moisture) / WATER_DENSITY
        inner, inner_slope, inner_warming = outer, slope, warming
