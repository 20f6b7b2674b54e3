"""Models of the pressure drop from inlet to outlet, in Pa.

Equation numbers are those of the optimization thesis. K is the pressure drop over ρ v_in²/2.
"""

from swirlbook.cyclone import avci_karagoz as spiral
from swirlbook.cyclone import muschelknautz as method
from swirlbook.cyclone import velocity
from swirlbook.cyclone.conditions import Conditions, flow_rate
from swirlbook.cyclone.geometry import Cyclone
from swirlbook.cyclone.registry import DILUTE, TURBULENT, register
from swirlbook.validation import Values, require, require_positive


@register(
    "pressure_drop",
    "Shepherd–Lapple",
    study="optimization",
    equation="K = 16 ab/De²",
    source="Shepherd and Lapple (1939), as given in the thesis, 4.6",
    limits=(DILUTE, TURBULENT),
)
def shepherd_lapple(cyclone: Cyclone, conditions: Conditions) -> Values:
    """Shepherd and Lapple's pressure drop: a rule in the inlet's and the outlet's size alone.

    K is the pressure drop over ρ v_in²/2, for the gas's density ρ and inlet velocity v_in. a and b
    are the inlet's sides, and De is the outlet's diameter.

    Parameters
    ----------
    cyclone
        Its dimensions, m.
    conditions
        How it is run.

    Returns
    -------
    Values
        The pressure drop, Pa.

    References
    ----------
    Shepherd and Lapple (1939), as given in the thesis, equation 4.6.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.305)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=860.0)
    >>> round(float(shepherd_lapple(cyclone, conditions)))
    867
    """
    return 16 * cyclone.inlet_area / cyclone.outlet_diameter**2 * conditions.velocity_head


@register(
    "pressure_drop",
    "Alexander",
    study="optimization",
    equation="K = 4.62 ab/(D De) [((D/De)^2n − 1)(1 − n)/n + f(n) (D/De)^2n]",
    source="Alexander (1949), as given in the thesis, 4.7–4.9",
    limits=(DILUTE, TURBULENT, velocity.VORTEX_EXPONENT_HOLDS),
)
def alexander(cyclone: Cyclone, conditions: Conditions, *, as_printed: bool = False) -> Values:
    """Alexander's pressure drop: the head across a power-law vortex.

    K is the pressure drop over ρ v_in²/2, for the gas's density ρ and inlet velocity v_in. a and b
    are the inlet's sides, D and De the diameters of the body and the outlet, and n the
    :func:`~swirlbook.cyclone.velocity.vortex_exponent`. With m = (1 − n)/n, f(n) = 0.8 [(4 −
    4ⁿ)/(3n (1 − n)) − m] + 0.2 [(4ⁿ − 1) m + 1.5 · 4ⁿ].

    Parameters
    ----------
    cyclone
        Its dimensions, m.
    conditions
        How it is run.
    as_printed
        Take n from the misprinted equation 4.9.

    Returns
    -------
    Values
        The pressure drop, Pa.

    References
    ----------
    Alexander (1949), as given in the thesis, equations 4.7–4.9.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.305)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=860.0)
    >>> round(float(alexander(cyclone, conditions)))
    712
    """
    n = velocity.vortex_exponent(cyclone, conditions, as_printed=as_printed)
    lag = (1 - n) / n
    f = 0.8 * ((4 - 4**n) / (3 * n * (1 - n)) - lag) + 0.2 * ((4**n - 1) * lag + 1.5 * 4**n)
    gain = (cyclone.body_diameter / cyclone.outlet_diameter) ** (2 * n)
    opening = cyclone.inlet_area / (cyclone.body_diameter * cyclone.outlet_diameter)
    return 4.62 * opening * ((gain - 1) * lag + f * gain) * conditions.velocity_head


@register(
    "pressure_drop",
    "Barth",
    study="optimization",
    equation="Δp = (ρ v_x²/2) [(De/D)((1/u − 2λh*/De)^−2 − u²) + 4.4 u^(4/3) + u²], u = v_e/v_x",
    source="Barth (1956), as given in the thesis, 4.10–4.12",
    limits=(DILUTE, TURBULENT),
)
def barth(
    cyclone: Cyclone,
    conditions: Conditions,
    *,
    friction: Values = 0.02,
    edge_factor: Values = 4.4,
    as_printed: bool = False,
) -> Values:
    """Barth's pressure drop: friction in the body, and an empirical loss in the outlet pipe.

    ρ is the gas's density, v_x its mean velocity in the outlet pipe and v_e the swirl at that
    pipe's radius. D and De are the diameters of the body and the outlet, and h* is the core's
    height.

    Parameters
    ----------
    cyclone
        Its dimensions, m.
    conditions
        How it is run.
    friction
        The wall friction factor λ, without unit.
    edge_factor
        The 4.4 of the equation. The thesis lets it run from 3.41 to 4.4, for a rounded to a sharp
        edge as recalled.
    as_printed
        Put H − S for h*, which is singular for some long cones.

    Returns
    -------
    Values
        The pressure drop, Pa.

    References
    ----------
    Barth (1956), as given in the thesis, equations 4.10–4.12.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.305)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=860.0)
    >>> round(float(barth(cyclone, conditions)))
    785
    """
    require_positive(edge_factor=edge_factor)
    radius = cyclone.outlet_diameter / 2
    wall = velocity.wall_swirl(cyclone, conditions, velocity.slot_constriction(cyclone))
    axial = flow_rate(cyclone, conditions) / cyclone.outlet_area
    swirl = velocity.braked_swirl(cyclone, conditions, radius, wall, friction) / axial
    height = cyclone.total_height - cyclone.outlet_length if as_printed else cyclone.core_height
    frictionless = 1 / (1 / swirl - friction * height / radius)
    body = cyclone.outlet_diameter / cyclone.body_diameter * (frictionless**2 - swirl**2)
    pipe = edge_factor * swirl ** (4 / 3) + swirl**2
    return (body + pipe) * conditions.gas.density * axial**2 / 2


def _body_and_pipe(
    cyclone: Cyclone, conditions: Conditions, friction: Values, wall: Values, core: Values
) -> Values:
    """Muschelknautz's sum of the wall friction's work and the loss in the outlet pipe, Pa."""
    flow = flow_rate(cyclone, conditions)
    axial = flow / cyclone.outlet_area
    body = friction * cyclone.friction_area * (wall * core) ** 1.5 / (method.MAIN_FLOW * flow)
    pipe = (2 + 3 * (core / axial) ** (4 / 3) + (core / axial) ** 2) * axial**2
    return conditions.gas.density / 2 * (body + pipe)


@register(
    "pressure_drop",
    "Muschelknautz–Kambrock",
    study="optimization",
    equation="Δp = λ A ρ (v_w v_e)^1.5/(1.8 Q) + (2 + 3 u^(4/3) + u²) ρ v_x²/2, on Barth's swirl",
    source="Muschelknautz and Kambrock (1970), as given in the thesis, 4.13–4.15",
    limits=(TURBULENT,),
)
def muschelknautz_kambrock(
    cyclone: Cyclone,
    conditions: Conditions,
    *,
    gas_friction: Values = 0.005,
    as_printed: bool = False,
) -> Values:
    """Muschelknautz and Kambrock's pressure drop: Barth's vortex, with friction from the dust.

    ρ is the gas's density, Q its flow and v_x its mean velocity in the outlet pipe. A is the area
    that brakes the gas. v_w is the swirl at the wall, v_e that at the outlet's radius, and u =
    v_e/v_x. λ is the :func:`~swirlbook.cyclone.velocity.loaded_friction`.

    Parameters
    ----------
    cyclone
        Its dimensions, m.
    conditions
        How it is run.
    gas_friction
        λ of the clean gas, without unit.
    as_printed
        Leave the area ratio of 4.13 unsquared. The body loss 4.14 is a pressure, not a coefficient,
        and is taken as one either way.

    Returns
    -------
    Values
        The pressure drop, Pa.

    References
    ----------
    Muschelknautz and Kambrock (1970), as given in the thesis, equations 4.13–4.15.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.305)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=860.0)
    >>> round(float(muschelknautz_kambrock(cyclone, conditions)))
    1181
    """
    friction = velocity.loaded_friction(conditions, gas_friction)
    wall = velocity.wall_swirl(cyclone, conditions, velocity.slot_constriction(cyclone))
    core = velocity.braked_swirl(cyclone, conditions, cyclone.outlet_diameter / 2, wall, friction)
    loss = _body_and_pipe(cyclone, conditions, friction, wall, core)
    return loss * cyclone.outlet_area / cyclone.inlet_area if as_printed else loss


@register(
    "pressure_drop",
    "Casal",
    study="optimization",
    equation="K = 11.3 (ab/De²)² + 2.33",
    source="Casal et al., as given in the thesis, 4.16",
    limits=(DILUTE, TURBULENT),
)
def casal(cyclone: Cyclone, conditions: Conditions, *, constant: Values = 2.33) -> Values:
    """Casal's pressure drop: a statistical fit.

    K is the pressure drop over ρ v_in²/2, for the gas's density ρ and inlet velocity v_in. a and b
    are the inlet's sides, and De is the outlet's diameter.

    Parameters
    ----------
    cyclone
        Its dimensions, m.
    conditions
        How it is run.
    constant
        The last term. The thesis prints and uses 2.33; we also recall 3.33.

    Returns
    -------
    Values
        The pressure drop, Pa.

    References
    ----------
    Casal et al. (1989), as given in the thesis, equation 4.16.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.305)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=860.0)
    >>> round(float(casal(cyclone, conditions)))
    561
    """
    opening = cyclone.inlet_area / cyclone.outlet_diameter**2
    return (11.3 * opening**2 + constant) * conditions.velocity_head


@register(
    "pressure_drop",
    "Muschelknautz",
    study="cut_size",
    equation="Δp = f A ρ (v_w v_CS)^1.5/(1.8 Q) + (2 + 3 u^(4/3) + u²) ρ v_x²/2, f(Re, k, c)",
    source="Muschelknautz's method after Hoffmann and Stein, seen second-hand",
    limits=(method.FRICTION_HOLDS,),
)
def muschelknautz(cyclone: Cyclone, conditions: Conditions, **dust: Values) -> Values:
    """Muschelknautz's later pressure drop, with wall roughness and dust.

    ρ is the gas's density, Q its flow and v_x its mean velocity in the outlet pipe. A is the area
    that brakes the gas. v_w is the swirl at the wall, v_CS that at the outlet's radius, and u =
    v_CS/v_x. The friction factor f follows from the Reynolds number, the roughness k and the
    loading c.

    Parameters
    ----------
    cyclone
        Its dimensions, m.
    conditions
        How it is run.
    **dust
        `bulk_density` (kg/m³) and `collected_fraction`, as in
        :func:`~swirlbook.cyclone.muschelknautz.vortex`.

    Returns
    -------
    Values
        The pressure drop, Pa.

    References
    ----------
    Hoffmann and Stein (2008), seen second-hand.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.305)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=860.0)
    >>> round(float(muschelknautz(cyclone, conditions)))
    1244
    """
    vortex = method.vortex(cyclone, conditions, **dust)
    return _body_and_pipe(
        cyclone, conditions, vortex.friction, vortex.wall_swirl, vortex.core_swirl
    )


@register(
    "pressure_drop",
    "Avcı–Karagöz, spiral duct",
    study="optimization",
    equation="K = R0/(α − R0) [(1 − α)^(−2(1 − R0/α)) − 1]",
    source="Avcı and Karagöz, and its revision, as given in the thesis, 4.17–4.30",
    limits=(DILUTE, spiral.SMOOTH),
)
def spiral_duct(
    cyclone: Cyclone,
    conditions: Conditions,
    *,
    form: str = "reference",
    friction_factor: Values | None = None,
    length: str = "simple",
) -> Values:
    """The thesis's pressure drop: friction along a narrowing spiral duct.

    K is the pressure drop over ρ v_in²/2, for the gas's density ρ and inlet velocity v_in. α is the
    share by which the duct narrows, and R0 = f0 Lv over its first width, for the spiral's length
    Lv.

    Parameters
    ----------
    cyclone
        Its dimensions, m.
    conditions
        How it is run.
    form
        The duct's widths: ``"reference"``, ``"reference_mean"``, ``"revised"`` or
        ``"revised_mean"``.
    friction_factor
        Darcy's f0, which the thesis does not give. By default that of a smooth wall.
    length
        The method of :func:`~swirlbook.cyclone.avci_karagoz.vortex_length`.

    Returns
    -------
    Values
        The pressure drop, Pa.

    References
    ----------
    The thesis, equations 4.17–4.30, after Avcı and Karagöz.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.305)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=860.0)
    >>> round(float(spiral_duct(cyclone, conditions)))
    506
    """
    duct = spiral.spiral_duct(
        cyclone, conditions, form, friction_factor=friction_factor, length=length
    )
    return duct.loss_coefficient * conditions.velocity_head


def fan_power(pressure_drop: Values, flow: Values, fan_efficiency: Values = 1.0) -> Values:
    """The power that a fan needs, P = Δp Q/η.

    Parameters
    ----------
    pressure_drop
        Δp, Pa.
    flow
        Q, m³/s.
    fan_efficiency
        η, above 0 and up to 1.

    Returns
    -------
    Values
        The power, W.

    Notes
    -----
    It holds while Δp is small beside the absolute pressure.

    References
    ----------
    The thesis, equation 6.1.

    Examples
    --------
    >>> fan_power(1000.0, 2.0, fan_efficiency=0.8)
    2500.0
    """
    require_positive(pressure_drop=pressure_drop, flow=flow, fan_efficiency=fan_efficiency)
    require(fan_efficiency <= 1, "fan_efficiency must not exceed 1", fan_efficiency=fan_efficiency)
    return pressure_drop * flow / fan_efficiency
