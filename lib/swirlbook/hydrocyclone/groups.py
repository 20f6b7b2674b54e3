"""Rietema's dimensionless groups, and the residence-time theory behind Cy50.

`flow` is the feed of one unit in m³/s, `pressure_drop` is in Pa and `cut_size` in m.
"""

import numpy as np

from swirlbook.hydrocyclone.equipment import RIETEMA, Hydrocyclone, Slurry
from swirlbook.validation import Values, require, require_non_negative, require_positive

#: Rietema's measured Cy50 for his optimum proportions.
OPTIMUM_CY50 = 3.5


def inlet_reynolds(unit: Hydrocyclone, slurry: Slurry, flow: Values) -> Values:
    """Re_inlet = ρ V₀ b/η. The body's Reynolds number ρ v D/η is b/D times this."""
    velocity = flow / unit.inlet_area
    return slurry.liquid_density * velocity * unit.dimensions["inlet"] / slurry.viscosity


def total_loss_factor(
    unit: Hydrocyclone, slurry: Slurry, flow: Values, pressure_drop: Values
) -> Values:
    """G = Δp/(½ ρ V₀²) = Eu (b/D)⁴. The static loss factor is F = G − 1."""
    return 2 * pressure_drop / (slurry.density * (flow / unit.inlet_area) ** 2)


def cy50(
    unit: Hydrocyclone, slurry: Slurry, flow: Values, pressure_drop: Values, cut_size: Values
) -> Values:
    """Rietema's cyclone number, Cy50 = d50² Δρ L Δp/(η ρ q). Smaller is better.

    L is the length, η the viscosity, ρ the slurry's density, and Δρ the solids' density less the
    liquid's.

    Parameters
    ----------
    unit
        The hydrocyclone.
    slurry
        Its feed.
    flow
        q, m³/s.
    pressure_drop
        Δp, Pa.
    cut_size
        d50, m.

    Returns
    -------
    Values
        Cy50, without unit.

    References
    ----------
    Rietema (1961), as given in the white paper.

    Examples
    --------
    >>> sand = Slurry(liquid_density=1000, viscosity=1e-3, solid_density=2650)
    >>> round(float(cy50(Hydrocyclone(0.075), sand, 2e-3, 2e5, 8e-6)), 2)
    3.96
    """
    settling = cut_size**2 * slurry.density_difference / slurry.viscosity
    return settling * unit.dimensions["length"] * pressure_drop / (slurry.density * flow)


def stokes_euler(cy50: Values, length_ratio: Values) -> Values:
    """Stk50·Eu = π Cy50/(36 L/D), both formed with the velocity v = 4q/(πD²).

    >>> round(stokes_euler(3.5, 5), 4)
    0.0611
    """
    return np.pi * cy50 / (36 * length_ratio)


def residence_time_cy50(
    inlet_ratio: Values, *, air_core_ratio: Values, axial_velocity_ratio: Values
) -> Values:
    """Cy50, on the static pressure drop, from Rietema's residence-time argument.

    Cy50 = 18 c₁ (D − b − a)(b + a)/(π b²), for Stokes drag and a flow parallel to the cone.

    Parameters
    ----------
    inlet_ratio : b/D
    air_core_ratio : a/D, the air core's diameter over the body's
    axial_velocity_ratio : c₁, the downward velocity over the inlet's. The theory leaves it open.
    """
    require_positive(inlet_ratio=inlet_ratio, axial_velocity_ratio=axial_velocity_ratio)
    require_non_negative(air_core_ratio=air_core_ratio)
    drift = inlet_ratio + air_core_ratio
    require(drift < 1, "the inlet and the air core together must be narrower than the body")
    return 18 * axial_velocity_ratio * (1 - drift) * drift / (np.pi * inlet_ratio**2)


def duty_group(slurry: Slurry, pressure_drop: Values, cut_size: Values) -> Values:
    """d50² Δρ Δp/η², the design chart's abscissa."""
    return cut_size**2 * slurry.density_difference * pressure_drop / slurry.viscosity**2


def reynolds_for_duty(duty: Values) -> Values:
    """Re_inlet = 4 L/(π b Cy50) times the :func:`duty_group`, for Rietema's optimum."""
    return 4 * RIETEMA.length / (np.pi * RIETEMA.inlet * OPTIMUM_CY50) * duty


def chart_groups(reynolds: Values, loss_factor: Values) -> tuple[Values, Values]:
    """The design chart's ordinates for Rietema's optimum, from Re_inlet and G.

    D (ρ/η) √(Δp/ρ) = (D/b) Re √(G/2), and q (ρ/η)² √(Δp/ρ) = (π/4) Re² √(G/2).
    """
    root = np.sqrt(loss_factor / 2)
    return reynolds * root / RIETEMA.inlet, np.pi / 4 * reynolds**2 * root


def from_chart_groups(diameter_group: Values, flow_group: Values) -> tuple[Values, Values]:
    """Re_inlet and G from the two :func:`chart_groups`.

    >>> [round(float(value), 6) for value in from_chart_groups(*chart_groups(5e4, 7.0))]
    [50000.0, 7.0]
    """
    reynolds = 4 * flow_group / (np.pi * RIETEMA.inlet * diameter_group)
    return reynolds, 2 * (diameter_group * RIETEMA.inlet / reynolds) ** 2


def chart_scales(slurry: Slurry, pressure_drop: Values) -> tuple[Values, Values]:
    """The diameter (m) and the flow (m³/s) for which the :func:`chart_groups` are 1."""
    kinematic = slurry.viscosity / slurry.liquid_density
    velocity = np.sqrt(pressure_drop / slurry.liquid_density)
    return kinematic / velocity, kinematic**2 / velocity
