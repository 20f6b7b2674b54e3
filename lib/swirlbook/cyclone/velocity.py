"""Six models of the swirl in a cyclone: table 2 of the optimization thesis.

Each gives the tangential velocity (m/s) at a radius (m).
"""

import numpy as np

from swirlbook.cyclone.arrays import as_floats, where
from swirlbook.cyclone.conditions import Conditions, flow_rate
from swirlbook.cyclone.geometry import ROUNDING, Cyclone
from swirlbook.cyclone.registry import DILUTE, TURBULENT, Limit, register
from swirlbook.validation import Values, require, require_non_negative, require_positive

VORTEX_EXPONENT_HOLDS = Limit(
    "a vortex exponent between 0 and 1, and up to 1,373 K",
    lambda cyclone, conditions: (
        (np.abs(vortex_exponent(cyclone, conditions) - 0.5) < 0.5)
        & (conditions.gas.temperature <= 1373.15)
    ),
)


def vortex_exponent(
    cyclone: Cyclone, conditions: Conditions, *, as_printed: bool = False
) -> Values:
    """Alexander's exponent n of the outer vortex, in which v rⁿ is constant.

    n = 1 − (1 − 0.67 D^0.14)(T/283)^0.3, for the body's diameter D in m and the temperature T in K.

    Parameters
    ----------
    cyclone
        Its dimensions, m.
    conditions
        How it is run.
    as_printed
        Use the thesis's equation 4.9, which lacks "1 −" and has the power 0.8.

    Returns
    -------
    Values
        n, without unit.

    Notes
    -----
    It was fitted to air and flue gas up to 1,373 K.

    References
    ----------
    Alexander (1949), as given in the thesis, equation 3.4.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.305)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=860.0)
    >>> round(float(vortex_exponent(cyclone, conditions)), 3)
    0.563
    """
    size, warmth = 0.67 * cyclone.body_diameter**0.14, conditions.gas.temperature / 283
    return 1 - size * warmth**0.8 if as_printed else 1 - (1 - size) * warmth**0.3


def slot_constriction(cyclone: Cyclone) -> Values:
    """α = 1 − 1.2 b/D: the inlet's angular momentum over that of the gas at the wall."""
    return 1 - 1.2 * cyclone.inlet_width / cyclone.body_diameter


def loaded_friction(conditions: Conditions, gas_friction: Values = 0.005) -> Values:
    """Muschelknautz's wall friction λg (1 + 2√c), with 3 for 2 above c = 1 kg/kg (3.11)."""
    require_non_negative(gas_friction=gas_friction)
    loading = conditions.loading
    return gas_friction * (1 + where(loading < 1, 2.0, 3.0) * np.sqrt(loading))


def wall_swirl(
    cyclone: Cyclone, conditions: Conditions, constriction: Values, *, scroll: bool = False
) -> Values:
    """Tangential velocity at the wall (3.5), m/s. A scroll's centre lies outside the body."""
    offset = cyclone.inlet_width if scroll else -cyclone.inlet_width
    return conditions.inlet_velocity * (1 + offset / cyclone.body_diameter) / constriction


def braked_swirl(
    cyclone: Cyclone, conditions: Conditions, radius: Values, wall: Values, friction: Values
) -> Values:
    """Swirl at a radius after friction has taken its share of the angular momentum (3.6), m/s."""
    require_non_negative(friction=friction)
    outer = cyclone.body_diameter / 2
    braking = np.pi * friction * cyclone.core_height * outer * wall / flow_rate(cyclone, conditions)
    # Barth gives only the wall and the outlet's radius; a power law joins them.
    share = np.log(outer / radius) / np.log(cyclone.body_diameter / cyclone.outlet_diameter)
    return wall * outer / radius / (1 + braking) ** share


def _inside(cyclone: Cyclone, radius: Values) -> Values:
    require_positive(radius=radius)
    radius = as_floats(radius)
    within = radius <= cyclone.body_diameter / 2 * ROUNDING
    require(within, "radius lies outside the body", radius=radius)
    return radius


def _with_solid_core(cyclone: Cyclone, radius: Values) -> tuple[Values, Values]:
    """The radius at which to evaluate the outer vortex, and the factor for a rigid core."""
    radius = _inside(cyclone, radius)
    outer_vortex = np.maximum(radius, cyclone.outlet_diameter / 2)
    return outer_vortex, radius / outer_vortex


@register(
    "velocity",
    "Alexander",
    study="optimization",
    equation="v = 2.15 v_in (ab/(D De))^0.5 (R/r)^n",
    source="Alexander (1949), as given in the thesis, 3.2–3.4",
    limits=(DILUTE, TURBULENT, VORTEX_EXPONENT_HOLDS),
)
def alexander(cyclone: Cyclone, conditions: Conditions, radius: Values) -> Values:
    """Alexander's swirl: an empirical power law.

    v_in is the inlet velocity, a and b are the inlet's sides, D = 2R and De are the diameters of
    the body and the outlet, and n is the :func:`vortex_exponent`. Inside the outlet's radius the
    core turns as a solid.

    Parameters
    ----------
    cyclone
        Its dimensions, m.
    conditions
        How it is run.
    radius
        r, from the axis and inside the body, m.

    Returns
    -------
    Values
        The tangential velocity, m/s.

    References
    ----------
    Alexander (1949), as given in the thesis, equations 3.2–3.4.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.305)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=860.0)
    >>> round(float(alexander(cyclone, conditions, 0.1)), 1)
    18.3
    """
    radius, core = _with_solid_core(cyclone, radius)
    opening = cyclone.inlet_area / (cyclone.body_diameter * cyclone.outlet_diameter)
    wall = 2.15 * conditions.inlet_velocity * np.sqrt(opening)
    exponent = vortex_exponent(cyclone, conditions)
    return core * wall * (cyclone.body_diameter / 2 / radius) ** exponent


@register(
    "velocity",
    "Barth",
    study="optimization",
    equation="v_e = v_w (R/r_e) / (1 + π λ h* R v_w/Q), v_w = v_in r_in/(α R)",
    source="Barth (1956), as given in the thesis, 3.5–3.8",
    limits=(DILUTE, TURBULENT),
)
def barth(
    cyclone: Cyclone, conditions: Conditions, radius: Values, *, friction: Values = 0.02
) -> Values:
    """Barth's swirl: a balance of angular momentum with constant wall friction.

    v_w is the swirl at the wall's radius R, and v_e that at the outlet's radius r_e. v_in is the
    inlet velocity, r_in the radius of the inlet's centre and α the :func:`slot_constriction`. Q is
    the gas's flow and h* the core's height. Barth gives only v_w and v_e; a power law joins them.
    Inside the outlet's radius the core turns as a solid.

    Parameters
    ----------
    cyclone
        Its dimensions, m.
    conditions
        How it is run.
    radius
        r, from the axis and inside the body, m.
    friction
        The wall friction factor λ, without unit.

    Returns
    -------
    Values
        The tangential velocity, m/s.

    References
    ----------
    Barth (1956), as given in the thesis, equations 3.5–3.8.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.305)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=860.0)
    >>> round(float(barth(cyclone, conditions, 0.1)), 1)
    15.8
    """
    radius, core = _with_solid_core(cyclone, radius)
    wall = wall_swirl(cyclone, conditions, slot_constriction(cyclone))
    return core * braked_swirl(cyclone, conditions, radius, wall, friction)


@register(
    "velocity",
    "Muschelknautz (1972)",
    study="optimization",
    equation="Barth's, with λ = λg (1 + 2√c) and α = 1 − 1.2 b/D or 1 + √3 π λ r_in/√(ab)",
    source="Muschelknautz (1972), as given in the thesis, 3.9–3.11",
    limits=(TURBULENT,),
)
def muschelknautz(
    cyclone: Cyclone,
    conditions: Conditions,
    radius: Values,
    *,
    gas_friction: Values = 0.005,
    scroll: bool = False,
) -> Values:
    """Muschelknautz's swirl: that of :func:`barth`, with friction that grows with the dust.

    c is the loading in kg/kg, a and b are the inlet's sides, r_in is the radius of its centre, and
    D is the body's diameter. The first α is that of a slot, and the second that of a scroll.

    Parameters
    ----------
    cyclone
        Its dimensions, m.
    conditions
        How it is run.
    radius
        r, from the axis and inside the body, m.
    gas_friction
        λg of the clean gas, without unit.
    scroll
        Whether the inlet is a scroll.

    Returns
    -------
    Values
        The tangential velocity, m/s.

    References
    ----------
    Muschelknautz (1972), as given in the thesis, equations 3.9–3.11.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.305)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=860.0)
    >>> round(float(muschelknautz(cyclone, conditions, 0.1)), 1)
    21.0
    """
    radius, core = _with_solid_core(cyclone, radius)
    friction = loaded_friction(conditions, gas_friction)
    constriction = slot_constriction(cyclone)
    if scroll:
        centre = (cyclone.body_diameter + cyclone.inlet_width) / 2
        constriction = 1 + np.pi * friction * centre * np.sqrt(3 / cyclone.inlet_area)
    wall = wall_swirl(cyclone, conditions, constriction, scroll=scroll)
    return core * braked_swirl(cyclone, conditions, radius, wall, friction)


@register(
    "velocity",
    "Meissner–Löffler",
    study="optimization",
    equation="v = v_w / ((r/R)(1 + χ (1 − r/R))), χ = (v_w/v_d)(λ + λ/sin ε)",
    source="Meissner and Löffler (1978), as given in the thesis, 3.12–3.17",
    limits=(DILUTE, TURBULENT),
)
def meissner_loffler(
    cyclone: Cyclone, conditions: Conditions, radius: Values, *, friction: Values = 0.007
) -> Values:
    """Meissner and Löffler's swirl: friction on the cylinder, and then on the roof and the cone.

    v_w is the swirl at the wall's radius R after the cylinder's friction, v_d the gas's flow over
    the body's cross-section, and ε the cone's half angle. Inside the outlet's radius the core turns
    as a solid.

    Parameters
    ----------
    cyclone
        Its dimensions, m.
    conditions
        How it is run.
    radius
        r, from the axis and inside the body, m.
    friction
        λ of all walls, without unit. The thesis gives 0.0065 to 0.0075 for smooth ones.

    Returns
    -------
    Values
        The tangential velocity, m/s.

    References
    ----------
    Meissner and Löffler (1978), as given in the thesis, equations 3.12–3.17.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.305)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=860.0)
    >>> round(float(meissner_loffler(cyclone, conditions, 0.1)), 1)
    20.7
    """
    require_non_negative(friction=friction)
    radius, core = _with_solid_core(cyclone, radius)
    outer = cyclone.body_diameter / 2
    width = cyclone.inlet_width / outer
    entering = conditions.inlet_velocity / (0.889 - 0.204 * width)
    axial = flow_rate(cyclone, conditions) / (np.pi * outer**2)
    opening = cyclone.inlet_height * np.arccos(width - 1) / (2 * np.pi)
    braking = friction * (cyclone.cylinder_height - opening) / outer
    # Equation 3.13, rearranged so that it stays finite without friction.
    wall = entering / (0.5 + np.sqrt(0.25 + braking * entering / axial))
    cone_angle = np.arctan2(outer - cyclone.dust_outlet_diameter / 2, cyclone.cone_height)
    exchange = wall / axial * friction * (1 + 1 / np.sin(cone_angle))
    return core * wall / (radius / outer * (1 + exchange * (1 - radius / outer)))


@register(
    "velocity",
    "Reydon–Gauvin",
    study="optimization",
    equation="v/v_in = 14.79 r^−0.72 outside, 1.35 r exp(−0.153 v_in^−0.17 r) inside; r in cm",
    source="Reydon and Gauvin (1981), as given in the thesis, 3.20–3.21",
    limits=(
        DILUTE,
        Limit(
            "a body of 0.6 to 1.3 m: the fit is dimensional, and meets v_in at r = 0.42 m",
            lambda cyclone, _: (cyclone.body_diameter >= 0.6) & (cyclone.body_diameter <= 1.3),
        ),
    ),
)
def reydon_gauvin(
    cyclone: Cyclone, conditions: Conditions, radius: Values, *, velocity_exponent: float = 0.17
) -> Values:
    """Reydon and Gauvin's swirl: a fit to one chamber.

    v_in is the inlet velocity in m/s. The two branches change over where they cross.

    Parameters
    ----------
    cyclone
        Its dimensions, m.
    conditions
        How it is run.
    radius
        r, from the axis and inside the body, m.
    velocity_exponent
        The 0.17 of the equation, whose first digit is illegible in the thesis.

    Returns
    -------
    Values
        The tangential velocity, m/s.

    References
    ----------
    Reydon and Gauvin (1981), as given in the thesis, equations 3.20–3.21.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.84)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=860.0)
    >>> round(float(reydon_gauvin(cyclone, conditions, 0.3)), 1)
    19.2
    """
    centimetres = 100 * _inside(cyclone, radius)
    inlet = conditions.inlet_velocity
    decay = 0.153 * inlet**-velocity_exponent
    outer = 14.79 * centimetres**-0.72
    inner = 1.35 * centimetres * np.exp(-decay * centimetres)
    # The branches cross twice; inner/outer peaks at 1.72/decay, between the crossings.
    return inlet * where(centimetres < 1.72 / decay, np.minimum(inner, outer), outer)


@register(
    "velocity",
    "Ogawa",
    study="optimization",
    equation="outer v r^n = K0 v_in (R − b)^n; inner v = ω r (1 − Λ r), Λ r_t = (1 + n)/(2 + n)",
    source="Ogawa (1997), as given in the thesis, 3.22–3.24",
    limits=(DILUTE, TURBULENT),
)
def ogawa(
    cyclone: Cyclone,
    conditions: Conditions,
    radius: Values,
    *,
    strength: Values,
    exponent: Values,
    transition_radius: Values | None = None,
) -> Values:
    """Ogawa's swirl: a free and a forced vortex that join with equal slope.

    v_in is the inlet velocity, R the body's radius and b the inlet's width. ω follows from
    continuity at r_t, since equation 3.24d is illegible.

    Parameters
    ----------
    cyclone
        Its dimensions, m.
    conditions
        How it is run.
    radius
        r, from the axis and inside the body, m.
    strength
        K0, without unit. The thesis does not give it.
    exponent
        n, without unit. Nor does it give this.
    transition_radius
        r_t, m. By default the outlet's radius.

    Returns
    -------
    Values
        The tangential velocity, m/s.

    References
    ----------
    Ogawa (1997), as given in the thesis, equations 3.22–3.24.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.305)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=860.0)
    >>> round(float(ogawa(cyclone, conditions, 0.1, strength=1.0, exponent=0.7)), 1)
    14.1
    """
    radius = _inside(cyclone, radius)
    joint = cyclone.outlet_diameter / 2 if transition_radius is None else transition_radius
    require_positive(strength=strength, exponent=exponent, transition_radius=joint)
    reference = cyclone.body_diameter / 2 - cyclone.inlet_width
    free = (
        strength * conditions.inlet_velocity * (reference / np.maximum(radius, joint)) ** exponent
    )
    inwards = np.minimum(radius / joint, 1)
    return free * inwards * (2 + exponent - (1 + exponent) * inwards)
