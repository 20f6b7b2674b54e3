"""Models of the cut size d50, in m: the particle diameter that is collected half of the time.

The first ten are table 1 of Mumcu and Avcı. ``docs/errata/cut_size.md`` gives the reading of
each damaged equation. All assume Stokes drag, and only the thesis's spiral duct allows for slip.
"""

import numpy as np

from swirlbook.cyclone import avci_karagoz as spiral
from swirlbook.cyclone import grade, velocity
from swirlbook.cyclone import muschelknautz as method
from swirlbook.cyclone.arrays import where
from swirlbook.cyclone.conditions import Conditions, body_reynolds, flow_rate
from swirlbook.cyclone.geometry import Cyclone
from swirlbook.cyclone.recommended import recommended as recommended
from swirlbook.cyclone.registry import DILUTE, TURBULENT, Limit, register
from swirlbook.gas import GRAVITY
from swirlbook.validation import Values, require, require_choice, require_positive

_AS_GIVEN = ", as given in Mumcu and Avcı"
_LN2 = np.log(2)


def equilibrium_orbit(
    flow: Values, height: Values, swirl: Values, density: Values, viscosity: Values
) -> Values:
    """The size that orbits on a cylinder of a `height` through which the `flow` passes, m.

    d = √(9 μ Q / (π ρ h v²)), all in SI units.
    """
    return np.sqrt(9 * viscosity * flow / (np.pi * density * height)) / swirl


@register(
    "cut_size",
    "Barth",
    study="cut_size",
    equation="d50 = √(9 μ Q/(π ρp h* v_e²)); η = 1/(1 + (d50/d)^6.4)",
    source="Barth (1956)" + _AS_GIVEN,
    limits=(DILUTE, TURBULENT),
    grade_curve=lambda size, cut, *_: grade.logistic(size, cut, 6.4),
)
def barth(cyclone: Cyclone, conditions: Conditions, *, friction: Values = 0.02) -> Values:
    """Barth's cut size: the particle that orbits in balance under the outlet pipe.

    μ is the gas's viscosity, Q its flow and ρp the particles' density. h* is the height of the
    outlet pipe's prolongation, and v_e the swirl on it, from
    :func:`swirlbook.cyclone.velocity.barth`. η is the share collected of particles of diameter d.

    Parameters
    ----------
    cyclone
        Its dimensions, m.
    conditions
        How it is run.
    friction
        The wall friction factor λ, without unit.

    Returns
    -------
    Values
        The cut size, m.

    References
    ----------
    Barth (1956), as given in Mumcu and Avcı, table 1.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.305)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=860.0)
    >>> round(float(1e6 * barth(cyclone, conditions)), 2)  # µm
    6.05
    """
    wall = velocity.wall_swirl(cyclone, conditions, velocity.slot_constriction(cyclone))
    swirl = velocity.braked_swirl(cyclone, conditions, cyclone.outlet_diameter / 2, wall, friction)
    flow, viscosity = flow_rate(cyclone, conditions), conditions.gas.viscosity
    return equilibrium_orbit(
        flow, cyclone.core_height, swirl, conditions.particle_density, viscosity
    )


def leith_licht_factor(cyclone: Cyclone) -> Values:
    """G = D (8 V_s + 4 V_nl)/(ab)², from the volumes above and below the outlet pipe's mouth."""
    ring = np.pi * cyclone.body_diameter**2 / 4 - cyclone.outlet_area
    above = ring * (cyclone.outlet_length - cyclone.inlet_height / 2)
    return cyclone.body_diameter * (8 * above + 4 * cyclone.vortex_volume) / cyclone.inlet_area**2


@register(
    "cut_size",
    "Leith–Licht",
    study="cut_size",
    equation="η = 1 − exp(−2 (G τ Q (n + 1)/D³)^(1/(2n + 2))), solved for η = 1/2",
    source="Leith and Licht (1972)" + _AS_GIVEN,
    limits=(DILUTE, TURBULENT, velocity.VORTEX_EXPONENT_HOLDS),
    grade_curve=lambda size, cut, *case: grade.exponential(
        size, cut, 1 / (velocity.vortex_exponent(*case) + 1)
    ),
)
def leith_licht(cyclone: Cyclone, conditions: Conditions) -> Values:
    """Leith and Licht's cut size: time of flight with the dust mixed over each cross-section.

    η is the share collected of particles with the relaxation time τ = ρp d²/(18 μ). Q is the gas's
    flow, D the body's diameter, G the :func:`leith_licht_factor`, and n the
    :func:`~swirlbook.cyclone.velocity.vortex_exponent`.

    Parameters
    ----------
    cyclone
        Its dimensions, m.
    conditions
        How it is run.

    Returns
    -------
    Values
        The cut size, m.

    References
    ----------
    Leith and Licht (1972), as given in Mumcu and Avcı, table 1.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.305)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=860.0)
    >>> round(float(1e6 * leith_licht(cyclone, conditions)), 2)  # µm
    1.81
    """
    n = velocity.vortex_exponent(cyclone, conditions)
    rate = leith_licht_factor(cyclone) * flow_rate(cyclone, conditions) / cyclone.body_diameter**3
    relaxation_time = (_LN2 / 2) ** (2 * n + 2) / (rate * (n + 1))
    return np.sqrt(18 * conditions.gas.viscosity * relaxation_time / conditions.particle_density)


def _opening(cyclone: Cyclone) -> Values:
    return cyclone.inlet_area / cyclone.body_diameter**2


def _iozia_leith_curve(size: Values, cut: Values, cyclone: Cyclone, _: Conditions) -> Values:
    # The paper does not print the slope; this is Iozia and Leith's fit as recalled.
    opening = np.log(_opening(cyclone))
    slope = np.exp(0.62 - 0.87 * np.log(100 * cut) + 5.21 * opening + 1.05 * opening**2)
    return grade.logistic(size, cut, slope)


@register(
    "cut_size",
    "Iozia–Leith",
    study="cut_size",
    equation="d50 = √(9 μ Q/(π ρp z_c v²)), v = 6.1 v_in (ab/D²)^0.61 (De/D)^−0.74 (H/D)^−0.33",
    source="Iozia and Leith (1989, 1990)" + _AS_GIVEN,
    limits=(
        DILUTE,
        TURBULENT,
        Limit(
            "De/D from 0.3 to 0.7 and ab/D² from 0.05 to 0.15, as in their runs",
            lambda cyclone, _: (
                (np.abs(cyclone.outlet_diameter / cyclone.body_diameter - 0.5) < 0.2001)
                & (np.abs(_opening(cyclone) - 0.1) < 0.0501)
            ),
        ),
    ),
    grade_curve=_iozia_leith_curve,
)
def iozia_leith(cyclone: Cyclone, conditions: Conditions) -> Values:
    """Iozia and Leith's cut size: an orbit on a core whose size and swirl were measured.

    μ is the gas's viscosity, Q its flow, v_in its inlet velocity and ρp the particles' density. a
    and b are the inlet's sides, D and De the diameters of the body and the outlet, and H the total
    height. The core has the diameter 0.47 D (ab/D²)^−0.25 (De/D)^1.4. Its length z_c runs from the
    outlet pipe to the bottom, and is shortened where the core is wider than the dust outlet.

    Parameters
    ----------
    cyclone
        Its dimensions, m.
    conditions
        How it is run.

    Returns
    -------
    Values
        The cut size, m.

    References
    ----------
    Iozia and Leith (1989, 1990), as given in Mumcu and Avcı, table 1. The slope of the grade curve
    is as recalled.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.305)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=860.0)
    >>> round(float(1e6 * iozia_leith(cyclone, conditions)), 2)  # µm
    3.74
    """
    diameter, apex = cyclone.body_diameter, cyclone.dust_outlet_diameter
    opening, outlet = _opening(cyclone), cyclone.outlet_diameter / diameter
    slender = cyclone.total_height / diameter
    swirl = 6.1 * conditions.inlet_velocity * opening**0.61 * outlet**-0.74 * slender**-0.33
    core = 0.47 * diameter * opening**-0.25 * outlet**1.4
    kept = where(core > apex, (diameter - core) / (diameter - apex), 1.0)
    height = kept * (cyclone.total_height - cyclone.outlet_length)
    flow, viscosity = flow_rate(cyclone, conditions), conditions.gas.viscosity
    return equilibrium_orbit(flow, height, swirl, conditions.particle_density, viscosity)


def lapple_turns(cyclone: Cyclone) -> Values:
    """Ne = (h + (H − h)/2)/a, the turns of the outer vortex."""
    return (cyclone.cylinder_height + cyclone.cone_height / 2) / cyclone.inlet_height


@register(
    "cut_size",
    "Lapple",
    study="cut_size",
    equation="d50 = √(9 μ b/(2π Ne v_in Δρ)); η = 1/(1 + (d50/d)²)",
    source="Lapple (1951)" + _AS_GIVEN,
    limits=(DILUTE, TURBULENT),
    grade_curve=lambda size, cut, *_: grade.logistic(size, cut, 2.0),
)
def lapple(cyclone: Cyclone, conditions: Conditions) -> Values:
    """Lapple's cut size: the particle that crosses half the inlet's width in Ne turns.

    μ is the gas's viscosity, b the inlet's width, v_in the inlet velocity, Δρ the particles'
    density less the gas's, and Ne the :func:`lapple_turns`. η is the share collected of particles
    of diameter d.

    Parameters
    ----------
    cyclone
        Its dimensions, m.
    conditions
        How it is run.

    Returns
    -------
    Values
        The cut size, m.

    References
    ----------
    Lapple (1951), as given in Mumcu and Avcı, table 1.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.305)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=860.0)
    >>> round(float(1e6 * lapple(cyclone, conditions)), 2)  # µm
    4.73
    """
    travel = 2 * np.pi * lapple_turns(cyclone) * conditions.inlet_velocity
    drag = 9 * conditions.gas.viscosity * cyclone.inlet_width
    return np.sqrt(drag / (travel * conditions.density_difference))


@register(
    "cut_size",
    "Muschelknautz",
    study="cut_size",
    equation="d50 = √(9 μ (0.9 Q)/(π Δρ (H − S) v_CS²)); η = 1/(1 + (d50/d)^5)",
    source="Muschelknautz (1972)" + _AS_GIVEN + "; closure after Hoffmann and Stein",
    limits=(method.FRICTION_HOLDS,),
    grade_curve=lambda size, cut, *_: grade.logistic(size, cut, 5.0),
)
def muschelknautz(cyclone: Cyclone, conditions: Conditions, **dust: Values) -> Values:
    """Muschelknautz's cut size: an orbit, with friction from Reynolds number, roughness and dust.

    μ is the gas's viscosity, Q its flow and Δρ the particles' density less the gas's. H − S is the
    height below the outlet pipe, and v_CS the swirl at that pipe's radius. η is the share collected
    of particles of diameter d; its slope is that of Hoffmann and Stein's example.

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
        The cut size, m.

    References
    ----------
    Muschelknautz (1972), as given in Mumcu and Avcı, table 1. The closure is that of Hoffmann and
    Stein (2008).

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.305)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=860.0)
    >>> round(float(1e6 * muschelknautz(cyclone, conditions)), 2)  # µm
    3.37
    """
    return equilibrium_orbit(
        method.MAIN_FLOW * flow_rate(cyclone, conditions),
        cyclone.total_height - cyclone.outlet_length,
        method.vortex(cyclone, conditions, **dust).core_swirl,
        conditions.density_difference,
        conditions.gas.viscosity,
    )


@register(
    "cut_size",
    "Avcı–Karagöz",
    study="cut_size",
    equation="d50 = 0.4 √(μ D √(D30 a_h D10 Dd ad Ds) (10 a_h/D30)^cs/(Δρ v_in L))",
    source="Avcı and Karagöz (2003, 2019)" + _AS_GIVEN,
    limits=(DILUTE, spiral.SMOOTH),
    grade_curve=lambda size, cut, *_: grade.exponential(size, cut, 2.0),
)
def avci_karagoz(
    cyclone: Cyclone,
    conditions: Conditions,
    *,
    inner_root: str = "all",
    leakage_inside_root: bool = True,
) -> Values:
    """Avcı and Karagöz's cut size: time of flight along a spiral duct that leaks to the core.

    μ is the gas's viscosity, v_in its inlet velocity and Δρ the particles' density less the gas's.
    D is the body's diameter and L the total height over D. The other symbols are ratios: a_h =
    √(ab)/D of the inlet, D10 and Dd mean diameters, D30 = (2 De + B)/(3 D) of the two outlets, Ds
    of the friction surface, and ad of the stream's widening. The exponent cs grows with the wall
    friction, which may be laminar or turbulent.

    The defaults are the smallest repair of the print. The thesis's form of the model (5.24)
    suggests the other value of both options.

    Parameters
    ----------
    cyclone
        Its dimensions, m.
    conditions
        How it is run.
    inner_root
        ``"all"`` puts the inner root over all the ratios, and ``"apex"`` over D30 alone.
    leakage_inside_root
        Whether (10 a_h/D30)^cs stands under the outer root.

    Returns
    -------
    Values
        The cut size, m.

    References
    ----------
    Avcı and Karagöz (2003, 2019), as given in Mumcu and Avcı, table 1.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.305)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=860.0)
    >>> round(float(1e6 * avci_karagoz(cyclone, conditions)), 2)  # µm
    3.0
    """
    require_choice("inner_root", inner_root, ("apex", "all"))
    diameter, height = cyclone.body_diameter, cyclone.total_height
    outlet, pipe, dust = (
        cyclone.outlet_diameter,
        cyclone.outlet_length,
        cyclone.dust_outlet_diameter,
    )
    a_h = np.sqrt(cyclone.inlet_area) / diameter
    d10 = (cyclone.cylinder_height + cyclone.cone_height * (1 + dust / diameter) / 2) / height
    d30 = (2 * outlet + dust) / (3 * diameter)
    d_s = d10 + (2 * outlet * pipe + outlet**2 + dust**2) / (height * diameter)
    room = d10 * diameter + cyclone.inlet_height + cyclone.inlet_width + pipe
    a_d = 0.5 + 5 * cyclone.inlet_area / ((diameter - outlet) * room)
    friction = spiral.smooth_friction_factor(a_h * d10 * body_reynolds(cyclone, conditions))
    # The printed cs is R0/(2α) of this duct, so (10 a_h/D30)^cs is its (Q0/Q)^0.5.
    spiral_length = 1.5 * a_d * d_s / d10 * height / diameter
    duct = spiral.SpiralDuct(friction * spiral_length / a_h, 1 - 0.1 * d30 / a_h)
    ratios = a_h * d10 * spiral.mean_diameter_ratio(cyclone) * a_d * d_s
    shape = np.sqrt(d30) * (ratios if inner_root == "apex" else np.sqrt(ratios))
    inertia = conditions.density_difference * conditions.inlet_velocity * height / diameter
    leakage = duct.remaining_flow ** (-0.25 if leakage_inside_root else -0.5)
    return 0.4 * np.sqrt(conditions.gas.viscosity * shape * diameter / inertia) * leakage


@register(
    "cut_size",
    "Moore–McFarland",
    study="cut_size",
    equation="d50 = √(25200 · 18 μ D/(Re^(2.72 − 0.119 ln Re) ρp v_in)), Re on D",
    source="Moore and McFarland (1990)" + _AS_GIVEN,
    limits=(
        DILUTE,
        Limit(
            "body Re from 2,000 to 92,000, where the fit turns upward",
            lambda *case: np.abs(body_reynolds(*case) - 47_000) <= 45_000,
        ),
        Limit(
            "Stairmand's De/D and ab/D² within 10 %",
            lambda cyclone, _: (
                (np.abs(cyclone.outlet_diameter / cyclone.body_diameter - 0.5) <= 0.05)
                & (np.abs(_opening(cyclone) - 0.1) <= 0.01)
            ),
        ),
    ),
)
def moore_mcfarland(cyclone: Cyclone, conditions: Conditions) -> Values:
    """Moore and McFarland's cut size: a fit for small samplers of Stairmand's proportions.

    μ is the gas's viscosity, v_in its inlet velocity and ρp the particles' density. D is the body's
    diameter, and Re the Reynolds number on D and v_in.

    Parameters
    ----------
    cyclone
        Its dimensions, m.
    conditions
        How it is run.

    Returns
    -------
    Values
        The cut size, m.

    References
    ----------
    Moore and McFarland (1990), as given in Mumcu and Avcı, table 1.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.05)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=860.0)
    >>> round(float(1e6 * moore_mcfarland(cyclone, conditions)), 2)  # µm
    2.43
    """
    reynolds = body_reynolds(cyclone, conditions)
    stokes = 25200 / reynolds ** (2.72 - 0.119 * np.log(reynolds))
    inertia = conditions.particle_density * conditions.inlet_velocity
    return np.sqrt(stokes * 18 * conditions.gas.viscosity * cyclone.body_diameter / inertia)


@register(
    "cut_size",
    "Li–Wang",
    study="cut_size",
    equation="η = 1 − exp(−λ θ), λ = (1 − α) K w/(D_r R^n), θ = 2π (S + L)/a; λ grows as d⁴",
    source="Li and Wang (1989)" + _AS_GIVEN,
    limits=(DILUTE, TURBULENT, velocity.VORTEX_EXPONENT_HOLDS),
    grade_curve=lambda size, cut, *_: grade.exponential(size, cut, 4.0),
)
def li_wang(
    cyclone: Cyclone,
    conditions: Conditions,
    *,
    reentrainment: Values = 0.0,
    channel: str = "inlet_width",
) -> Values:
    """Li and Wang's cut size: outward drift against turbulent diffusion at the wall.

    η is the share collected along the angle θ through which the gas turns, from the inlet's height
    a, the outlet pipe's length S and the natural vortex length L. w is the particle's drift at the
    wall, R the body's radius and n the vortex exponent. K = w Rⁿ/u for the swirl u at the wall, and
    the diffusivity is D_r = 0.052 u √(0.02/8) times the annulus.

    Parameters
    ----------
    cyclone
        Its dimensions, m.
    conditions
        How it is run.
    reentrainment
        α, the share that leaves the wall again, from 0 to below 1. The paper does not give it.
    channel
        The height over which the flow spreads: the ``"inlet_width"`` as printed, or the
        ``"inlet_height"``, which continuity suggests.

    Returns
    -------
    Values
        The cut size, m.

    References
    ----------
    Li and Wang (1989), as given in Mumcu and Avcı, table 1.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.305)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=860.0)
    >>> round(float(1e6 * li_wang(cyclone, conditions)), 2)  # µm
    3.37
    """
    require_choice("channel", channel, ("inlet_width", "inlet_height"))
    require((reentrainment >= 0) & (reentrainment < 1), "reentrainment must lie in [0, 1)")
    n = velocity.vortex_exponent(cyclone, conditions)
    outer, inner = cyclone.body_diameter / 2, cyclone.outlet_diameter / 2
    section = getattr(cyclone, channel) * (outer ** (1 - n) - inner ** (1 - n)) / (1 - n)
    swirl = flow_rate(cyclone, conditions) / (section * outer**n)
    diffusivity = 0.052 * cyclone.annulus * swirl * np.sqrt(0.02 / 8)
    depth = cyclone.outlet_length + cyclone.natural_vortex_length
    angle = 2 * np.pi * depth / cyclone.inlet_height
    relaxation = np.sqrt(_LN2 * diffusivity * outer / ((1 - reentrainment) * swirl**3 * angle))
    return np.sqrt(18 * conditions.gas.viscosity * relaxation / conditions.density_difference)


@register(
    "cut_size",
    "Sproull",
    study="cut_size",
    equation="d50 = √(ln 2 · 18 μ D Q/(ρp v_in² A_wall))",
    source="Sproull (1970)" + _AS_GIVEN,
    limits=(DILUTE, TURBULENT),
    grade_curve=lambda size, cut, *_: grade.exponential(size, cut, 2.0),
)
def sproull(cyclone: Cyclone, conditions: Conditions, *, as_printed: bool = False) -> Values:
    """Sproull's cut size: well-mixed dust that drifts onto the wall.

    μ is the gas's viscosity, Q its flow and ρp the particles' density. D is the body's diameter and
    A_wall the area of the cylinder and the cone. The inlet velocity v_in stands for the swirl.

    Parameters
    ----------
    cyclone
        Its dimensions, m.
    conditions
        How it is run.
    as_printed
        Keep a g under the root, which breaks the dimensions and triples the cut size.

    Returns
    -------
    Values
        The cut size, m.

    References
    ----------
    Sproull (1970), as given in Mumcu and Avcı, table 1.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.305)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=860.0)
    >>> round(float(1e6 * sproull(cyclone, conditions)), 2)  # µm
    7.26
    """
    swept = cyclone.body_diameter * flow_rate(cyclone, conditions) / cyclone.wall_area
    relaxation = _LN2 * swept / conditions.inlet_velocity**2 * (GRAVITY if as_printed else 1)
    return np.sqrt(18 * conditions.gas.viscosity * relaxation / conditions.particle_density)


@register(
    "cut_size",
    "Clift",
    study="cut_size",
    equation="d50 = √(ln 2 · 18 μ D/(c′ ρp v_in)), c′ = 8 V/(a b D)",
    source="Clift, Ghadiri and Hoffman (1991)" + _AS_GIVEN,
    limits=(DILUTE, TURBULENT),
    grade_curve=lambda size, cut, *_: grade.exponential(size, cut, 2.0),
)
def clift(cyclone: Cyclone, conditions: Conditions, *, as_printed: bool = False) -> Values:
    """Clift's cut size: well-mixed dust that drifts out while the gas stays in the vortex.

    μ is the gas's viscosity, v_in its inlet velocity and ρp the particles' density. D is the body's
    diameter, a and b are the inlet's sides, and V is the volume of the outer vortex.

    Parameters
    ----------
    cyclone
        Its dimensions, m.
    conditions
        How it is run.
    as_printed
        Keep the misplaced bracket and the wrong divisor in V.

    Returns
    -------
    Values
        The cut size, m.

    References
    ----------
    Clift, Ghadiri and Hoffman (1991), as given in Mumcu and Avcı, table 1.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.305)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=860.0)
    >>> round(float(1e6 * clift(cyclone, conditions)), 2)  # µm
    6.97
    """
    diameter, pipe = cyclone.body_diameter, cyclone.outlet_length
    disc = np.pi * diameter**2 / 4
    volume = (disc - cyclone.outlet_area) * pipe
    if as_printed:
        length = cyclone.natural_vortex_length
        in_cone = pipe + length - cyclone.cylinder_height
        end = 1 - (1 - cyclone.dust_outlet_diameter / diameter) * in_cone / diameter
        body = disc * (cyclone.cylinder_height + in_cone * (1 + end + end**2) / 3)
        volume = volume + body - cyclone.outlet_area * (length - pipe)
    else:
        volume = volume + cyclone.vortex_volume
    relaxation = _LN2 * cyclone.inlet_area * diameter**2 / (8 * volume * conditions.inlet_velocity)
    return np.sqrt(18 * conditions.gas.viscosity * relaxation / conditions.particle_density)


@register(
    "cut_size",
    "Avcı–Karagöz, spiral duct",
    study="optimization",
    equation="d50 = 0.446 ad Ds √(μ √(D3 D1) a0/(Δρ Cc k v_in D1 L)) (10 a0/D3)^cs, L = L0/D1",
    source="Avcı and Karagöz (2003), as given in the thesis, 5.24; the revised forms substitute",
    limits=(DILUTE, spiral.SMOOTH),
    grade_curve=lambda size, cut, *_: grade.exponential(size, cut, 2.0),
)
def spiral_duct(
    cyclone: Cyclone,
    conditions: Conditions,
    *,
    form: str = "reference",
    friction_factor: Values | None = None,
    leakage_exponent: Values | None = None,
    length_ratio: Values | None = None,
    slip_factor: Values | None = None,
    shape_factor: Values = 1.0,
) -> Values:
    """The thesis's cut size: time of flight along a leaking spiral duct, with slip.

    D1 is the body's diameter, D3 the dust outlet's, L0 the total height and a0 the inlet's width.
    The shape factors ad and Ds are those of :mod:`swirlbook.cyclone.avci_karagoz`.

    Parameters
    ----------
    cyclone
        Its dimensions, m.
    conditions
        How it is run.
    form
        ``"reference"`` is equation 5.24. The thesis's revised equation 5.23 is illegible, so
        ``"revised"`` and ``"revised_mean"`` are substitutes: 5.24 with that form's duct widths.
    friction_factor
        Darcy's f0, which the thesis does not give. By default Mumcu and Avcı's for a smooth wall.
    leakage_exponent
        cs. By default R0/(2α) of the duct, as in Mumcu and Avcı.
    length_ratio
        The ratio L. By default L0/D1.
    slip_factor
        Cc. By default Cunningham's factor at the cut size itself; 1 leaves slip out.
    shape_factor
        k, which is 1 for spheres.

    Returns
    -------
    Values
        The cut size, m.

    References
    ----------
    Avcı and Karagöz (2003), J. Aerosol Sci. 34, 937–955, as given in the optimization thesis.

    Examples
    --------
    The thesis's table 8 prints 2.9 µm for this case.

    >>> stairmand = Cyclone.from_family("stairmand_he", 0.305)
    >>> d50 = spiral_duct(stairmand, Conditions(inlet_velocity=15.0, particle_density=1000.0))
    >>> round(float(1e6 * d50), 1)
    2.9
    """
    if length_ratio is None:
        length_ratio = cyclone.total_height / cyclone.body_diameter
    require_positive(length_ratio=length_ratio, shape_factor=shape_factor)
    start, end = spiral.duct_widths(cyclone, form)
    if leakage_exponent is None:
        duct = spiral.spiral_duct(cyclone, conditions, form, friction_factor=friction_factor)
        leakage = duct.remaining_flow**-0.5
    else:
        leakage = (start / end) ** leakage_exponent
    inertia = conditions.density_difference * shape_factor * conditions.inlet_velocity
    width = start * np.sqrt(10 * end / cyclone.body_diameter) / length_ratio
    shape = spiral.widening(cyclone) * spiral.friction_diameter_ratio(cyclone)
    stokes = 0.446 * shape * np.sqrt(conditions.gas.viscosity * width / inertia) * leakage
    if slip_factor is None:
        return spiral.size_with_slip(stokes, conditions.gas.mean_free_path)
    require_positive(slip_factor=slip_factor)
    return stokes / np.sqrt(slip_factor)
