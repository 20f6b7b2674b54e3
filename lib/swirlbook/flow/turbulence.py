"""The RNG k–ε closure: strain rate, source terms and logarithmic wall functions."""

import functools

import numpy as np
from scipy.optimize import brentq

from swirlbook.flow.problem import RngKEpsilon


def strain_squared(
    axial_slope: np.ndarray,
    radial_slope: np.ndarray,
    spin_slope: np.ndarray,
    hoop: np.ndarray,
    radius: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """S² = 2 S:S − ⅔ (∇·u)², 1/s², and ∇·u, from the velocity gradients and `hoop` = v/r."""
    stretch_z, stretch_r = axial_slope[0], radial_slope[1]
    dilatation = stretch_z + stretch_r + hoop
    normal = 2 * (stretch_z**2 + stretch_r**2 + hoop**2) - 2 / 3 * dilatation**2
    shear = (axial_slope[1] + radial_slope[0]) ** 2
    twist = radius**2 * (spin_slope[0] ** 2 + spin_slope[1] ** 2)
    return np.maximum(normal, 0) + shear + twist, dilatation


def destruction_coefficient(model: RngKEpsilon, eta: np.ndarray) -> np.ndarray:
    """C₂ + C_μ η³ (1 − η/η₀) / (1 + β η³), which multiplies −ρ ε²/k. η is S k/ε."""
    cube = eta * eta * eta
    return model.c_2 + model.c_mu * cube * (1 - eta / model.eta_0) / (1 + model.beta * cube)


def wall_viscosity_ratio(model: RngKEpsilon, y_plus: np.ndarray) -> np.ndarray:
    """The wall's shear stress over its laminar value: κ y⁺ / ln(E y⁺), or 1 in the sublayer."""
    beyond = np.maximum(y_plus, _sublayer_edge(model.kappa, model.log_law_e))
    return model.kappa * beyond / np.log(model.log_law_e * beyond)


@functools.cache
def _sublayer_edge(kappa: float, log_law_e: float) -> float:
    return brentq(lambda y_plus: kappa * y_plus - np.log(log_law_e * y_plus), 1 / kappa, 1e4)
