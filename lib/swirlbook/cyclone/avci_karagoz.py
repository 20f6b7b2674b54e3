"""The parts of Avcı and Karagöz's model, which treats the vortex as a narrowing spiral duct.

Equation numbers are those of the optimization thesis.
"""

from dataclasses import dataclass

import numpy as np

from swirlbook.cyclone.arrays import exprel
from swirlbook.cyclone.conditions import Conditions, inlet_reynolds
from swirlbook.cyclone.geometry import Cyclone
from swirlbook.cyclone.registry import Limit
from swirlbook.particles.motion import slip_correction
from swirlbook.validation import Values, require_choice, require_non_negative, require_positive

#: The duct's width at the inlet and at the apex, in the three forms that the thesis compares.
FORMS = {
    "reference": "inlet width a0, and 0.1 D3",
    "revised": "hydraulic diameter Dh, and 0.1 D3",
    "revised_mean": "hydraulic diameter Dh, and 0.1 √(D2 D3)",
}
#: Equation 4.29, a0 with 0.1 √(D2 D3): the other way to read the reference model's apex.
REFERENCE_MEAN = "reference_mean"
VORTEX_LENGTHS = ("simple", "friction_surface", "turns")

SMOOTH = Limit("a smooth wall", lambda _, conditions: conditions.roughness == 0)


def smooth_friction_factor(reynolds: Values) -> Values:
    """Darcy's friction factor of a smooth pipe, from laminar to turbulent flow.

    f = f_t + (64/Re − f_t) exp(−(Re/2560)⁸), where f_t = 6.4/(ln Re)^2.4 is the turbulent value.
    It is within 2 % of Colebrook's from Re = 10⁴ to 10⁶.

    Parameters
    ----------
    reynolds
        Re, on the pipe's diameter and mean velocity.

    Returns
    -------
    Values
        The friction factor f.

    References
    ----------
    Avcı and Karagöz (2019), as given in Mumcu and Avcı, table 1.

    Examples
    --------
    >>> round(float(smooth_friction_factor(1e5)), 4)
    0.0182
    """
    require_positive(reynolds=reynolds)
    laminar = np.exp(-((reynolds / 2560) ** 8))
    # Where ln Re would vanish, the turbulent part has no weight at all.
    turbulent = 6.4 / np.log(np.maximum(reynolds, 10.0)) ** 2.4
    return laminar * 64 / reynolds + (1 - laminar) * turbulent


def size_with_slip(stokes_size: Values, mean_free_path: Values) -> Values:
    """The diameter d that drifts as `stokes_size` would without slip: d² Cc(d) = d_Stokes², m."""
    size = stokes_size
    # Each step at least halves the error in ln d, so these reach rounding at any Knudsen number.
    for _ in range(50):
        size = stokes_size / np.sqrt(slip_correction(size, mean_free_path))
    return size


def mean_diameter_ratio(cyclone: Cyclone) -> Values:
    """Dd (5.9): the diameter of a cylinder with the same height and wall area, over D."""
    return cyclone.wall_area / (np.pi * cyclone.body_diameter * cyclone.total_height)


def widening(cyclone: Cyclone) -> Values:
    """ad (5.10): how much a tight annulus or a short outlet pipe widens the stream."""
    short_pipe = np.cbrt(cyclone.inlet_height / cyclone.outlet_length)
    gap = 2 * cyclone.annulus * mean_diameter_ratio(cyclone)
    return 0.5 + 1.25 * cyclone.inlet_width * short_pipe / gap


def friction_diameter_ratio(cyclone: Cyclone) -> Values:
    """Ds (5.11): Dd with the outlet pipe's surface added."""
    pipe = cyclone.outlet_diameter * cyclone.outlet_length
    return mean_diameter_ratio(cyclone) + pipe / (cyclone.body_diameter * cyclone.total_height)


def mean_vortex_diameter(cyclone: Cyclone) -> Values:
    """D_L (5.8): Dd √(D1 D3), m."""
    ends = cyclone.body_diameter * cyclone.dust_outlet_diameter
    return mean_diameter_ratio(cyclone) * np.sqrt(ends)


def vortex_turns(cyclone: Cyclone, *, as_printed: bool = False) -> Values:
    """n (5.12): 0.38 ln(D3/D1) / ln(L/(L − D3/D1 + 1)), with L = L0/D1.

    `as_printed` multiplies the logarithms, as our copy does; that leaves a twentieth of a turn.
    """
    slender = cyclone.total_height / cyclone.body_diameter
    apex = np.log(cyclone.dust_outlet_diameter / cyclone.body_diameter)
    pitch = -np.log1p(-np.expm1(apex) / slender)
    if as_printed:
        return 0.38 * apex * pitch
    # The quotient, written so that a body without a cone gives its limit, 0.38 L.
    return 0.38 * slender * exprel(-pitch) / exprel(apex)


def vortex_length(cyclone: Cyclone, method: str = "simple") -> Values:
    """The length Lv of the spiral that the gas follows down the wall.

    With the total height L0 and the body's diameter D1, ``"simple"`` is 2 L0 ad Dd,
    ``"friction_surface"`` is 1.5 ad (Ds/Dd) L0, and ``"turns"`` is π D1 Dd² n. The factors are
    :func:`widening` (ad), :func:`mean_diameter_ratio` (Dd), :func:`friction_diameter_ratio` (Ds)
    and :func:`vortex_turns` (n). All three are empirical, and the thesis gives them no range.

    Parameters
    ----------
    cyclone
        The shape, m.
    method
        One of the three above.

    Returns
    -------
    Values
        The length, m.

    References
    ----------
    Avcı and Karagöz, as given in the thesis, 5.12 to 5.15.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.305)
    >>> round(float(vortex_length(cyclone)), 2)
    2.21
    """
    require_choice("vortex length", method, VORTEX_LENGTHS)
    mean = mean_diameter_ratio(cyclone)
    if method == "turns":
        return np.pi * cyclone.body_diameter * mean**2 * vortex_turns(cyclone)
    factor = 2 * mean if method == "simple" else 1.5 * friction_diameter_ratio(cyclone) / mean
    return factor * widening(cyclone) * cyclone.total_height


def revised_shape_factor(cyclone: Cyclone) -> Values:
    """What we can read of the revised cut size 5.23: ad Ds / √(Lv √(D2 D3)), in 1/m.

    Its other factors are illegible, and Lv is a guess, so it serves only to compare shapes that
    share a body diameter and an inlet.
    """
    apex = np.sqrt(cyclone.outlet_diameter * cyclone.dust_outlet_diameter)
    shape = widening(cyclone) * friction_diameter_ratio(cyclone)
    return shape / np.sqrt(vortex_length(cyclone) * apex)


def equivalent_diameter(first: Values, second: Values) -> Values:
    """The body diameter that stands for an ellipse with these two axes (5.7, 5.15), m."""
    require_positive(first=first, second=second)
    return 2 * first * second / (first + second)


@dataclass(frozen=True)
class SpiralDuct:
    """The outer vortex as a duct that narrows evenly and leaks into the core.

    At the share s of its length, its width is 1 − α s of the first, and its flow is
    (1 − α s)^(R0/α) of the first.

    Parameters
    ----------
    friction_number
        R0, which is Darcy's friction factor times the duct's length over its first width.
    narrowing
        α, the share of the width that is lost by the apex. It must be below 1.

    References
    ----------
    Avcı and Karagöz, as given in the thesis, 4.17 to 4.25.

    Examples
    --------
    >>> duct = SpiralDuct(friction_number=1.0, narrowing=0.5)
    >>> round(float(duct.loss_coefficient), 3), round(float(duct.remaining_flow), 3)
    (1.5, 0.25)
    """

    friction_number: Values
    narrowing: Values

    def __post_init__(self) -> None:
        require_non_negative(friction_number=self.friction_number)
        require_positive(remaining_width=1 - self.narrowing)

    @property
    def _stretch(self) -> Values:
        """−ln(1 − α)/α, which is 1 at α = 0."""
        return 1 / exprel(np.log1p(-self.narrowing))

    @property
    def loss_coefficient(self) -> Values:
        """K (4.25): R0/(α − R0) · [(1 − α)^(−2(1 − R0/α)) − 1], also at α = R0 and α = 0."""
        twice = 2 * self._stretch
        return (
            self.friction_number * twice * exprel(twice * (self.narrowing - self.friction_number))
        )

    @property
    def remaining_flow(self) -> Values:
        """Q/Q0 at the apex (4.21): (1 − α)^(R0/α); the rest has leaked to the core."""
        return np.exp(-self.friction_number * self._stretch)


def duct_widths(cyclone: Cyclone, form: str) -> tuple[Values, Values]:
    """The duct's width at the inlet and at the apex, m, in one of the :data:`FORMS`."""
    require_choice("form", form, [*FORMS, REFERENCE_MEAN])
    start = (
        cyclone.inlet_width if form.startswith("reference") else cyclone.inlet_hydraulic_diameter
    )
    apex = cyclone.dust_outlet_diameter
    return start, 0.1 * (np.sqrt(apex * cyclone.outlet_diameter) if form.endswith("mean") else apex)


def spiral_duct(
    cyclone: Cyclone,
    conditions: Conditions,
    form: str,
    *,
    friction_factor: Values | None = None,
    length: str = "simple",
) -> SpiralDuct:
    """The :class:`SpiralDuct` of a cyclone.

    R0 = f0 Lv/w0 and α = 1 − w3/w0, where f0 is the friction factor, Lv the
    :func:`vortex_length`, and w0 and w3 are the :func:`duct_widths` at the inlet and the apex.

    Parameters
    ----------
    cyclone
        Its dimensions, m.
    conditions
        How it is run.
    form
        One of :data:`FORMS`, or ``"reference_mean"``.
    friction_factor
        f0, which the thesis never gives. By default it is :func:`smooth_friction_factor` at the
        inlet's Reynolds number, which suits a smooth wall and little dust.
    length
        The method of :func:`vortex_length`.

    Returns
    -------
    SpiralDuct
        The duct, with its loss coefficient and the flow that reaches its apex.

    References
    ----------
    Avcı and Karagöz, as given in the thesis, 4.20 and 4.27 to 4.30.

    Examples
    --------
    >>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.305)
    >>> conditions = Conditions(inlet_velocity=15.0, particle_density=860.0)
    >>> round(float(spiral_duct(cyclone, conditions, "reference").loss_coefficient), 2)
    3.74
    """
    if friction_factor is None:
        friction_factor = smooth_friction_factor(inlet_reynolds(cyclone, conditions))
    require_positive(friction_factor=friction_factor)
    start, end = duct_widths(cyclone, form)
    return SpiralDuct(friction_factor * vortex_length(cyclone, length) / start, 1 - end / start)
