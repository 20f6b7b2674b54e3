"""Rietema's swirl profile between an air core and the wall.

With σ = r/R and the circulation φ = V r/(V₀ R), a uniform inflow U₀ against a uniform viscosity
ν + ε gives (φ′/σ)′ + λ φ′/σ = 0, where λ = |U₀| R/(ν + ε). The wall has φ(1) = 1, and the surface
of the air core σ₁ bears no shear: σ φ′ = 2 φ.
"""

import numpy as np
from scipy import integrate, special

from swirlbook.errors import ConvergenceError
from swirlbook.validation import Values, require, require_non_negative


def circulation(radius_ratio: Values, *, radial_reynolds: float, air_core_ratio: float) -> Values:
    """The circulation φ in closed form, accurate for every λ from zero upward.

    φ = I(σ)/I(1), with I(σ) = σ₁²/2 + ∫ s exp(−λ (s − σ₁)) ds from σ₁ to σ.

    Parameters
    ----------
    radius_ratio
        σ, the radius over the body's, from `air_core_ratio` to 1.
    radial_reynolds
        λ. Zero gives solid-body rotation, and a large value a free vortex.
    air_core_ratio
        σ₁, the air core's radius over the body's.

    Returns
    -------
    Values
        φ, the swirl times the radius, over the same at the wall.

    References
    ----------
    Rietema (1961), as given in the white paper.

    Examples
    --------
    >>> float(circulation(0.5, radial_reynolds=0.0, air_core_ratio=0.2).round(12))
    0.25
    """
    _check(radius_ratio, radial_reynolds, air_core_ratio)

    def integral(radius: Values) -> Values:
        depth = radius - air_core_ratio
        # Below 1e-20 both factors equal their limits to the last bit.
        x = np.maximum(radial_reynolds * depth, 1e-20)
        first, second = special.exprel(-x), special.gammainc(2, x) / x / x
        return air_core_ratio**2 / 2 + air_core_ratio * depth * first + depth**2 * second

    return integral(radius_ratio) / integral(1.0)


def circulation_as_printed(
    radius_ratio: Values, *, radial_reynolds: float, air_core_ratio: float
) -> Values:
    """The white paper's form, φ = C₂ − C₁ exp(−λσ) (σ/λ + 1/λ²), reading its δ as σ.

    It equals :func:`circulation` on paper. In floating point it loses its digits as λ nears zero,
    and is NaN once exp(−λσ₁) underflows.
    """
    _check(radius_ratio, radial_reynolds, air_core_ratio)
    rate, core = np.float64(radial_reynolds), air_core_ratio
    with np.errstate(all="ignore"):
        at_core = np.exp(-rate * core) * ((core * rate) ** 2 / 2 + core * rate + 1)
        c1 = rate**2 / (at_core - np.exp(-rate) * (1 + rate))
        c2 = 1 + c1 * np.exp(-rate) * (1 / rate + 1 / rate**2)
        return c2 - c1 * np.exp(-rate * radius_ratio) * (radius_ratio / rate + 1 / rate**2)


def circulation_numerical(
    radius_ratio: Values, *, radial_reynolds: float, air_core_ratio: float
) -> Values:
    """The circulation φ by collocation on the boundary-value problem, without the closed form."""
    _check(radius_ratio, radial_reynolds, air_core_ratio)
    # The layer at the core is 1/λ thick, so distance is measured in that unit where it is thin.
    stretch = max(radial_reynolds, 1.0)
    span = stretch * (1 - air_core_ratio)

    def slopes(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        radius = air_core_ratio + x / stretch
        return np.vstack([y[1] / stretch, (1 / radius - radial_reynolds) * y[1] / stretch])

    def ends(core: np.ndarray, wall: np.ndarray) -> np.ndarray:
        return np.array([air_core_ratio * core[1] - 2 * core[0], wall[0] - 1])

    mesh = np.expm1(np.linspace(0, np.log1p(span), 200))
    solution = integrate.solve_bvp(
        slopes, ends, mesh, np.ones((2, mesh.size)), tol=1e-8, max_nodes=50_000
    )
    if not solution.success:
        raise ConvergenceError(f"the swirl profile was not found: {solution.message}")
    return solution.sol(stretch * (radius_ratio - air_core_ratio))[0]


def centrifugal_head(*, radial_reynolds: float, air_core_ratio: float) -> float:
    """The pressure from core to wall over ½ρV₀²: 2 ∫ φ²/σ³ dσ, with V₀ the swirl at the wall."""
    profile = {"radial_reynolds": radial_reynolds, "air_core_ratio": air_core_ratio}
    _check(1.0, **profile)
    layer = air_core_ratio + (1 - air_core_ratio) * 10 / (20 + radial_reynolds)
    head, _ = integrate.quad(
        lambda s: 2 * circulation(s, **profile) ** 2 / s**3, air_core_ratio, 1, points=[layer]
    )
    return head


def _check(radius_ratio: Values, radial_reynolds: float, air_core_ratio: float) -> None:
    require_non_negative(radial_reynolds=radial_reynolds)
    require(0 < air_core_ratio < 1, "air_core_ratio must lie between 0 and 1")
    inside = (radius_ratio >= air_core_ratio) & (radius_ratio <= 1)
    require(inside, "radius_ratio must lie between the core and 1", radius_ratio=radius_ratio)
