"""What the recommended model holds of a cyclone before any dust is passed through it."""

from dataclasses import dataclass, replace

import numpy as np

from swirlbook.cyclone.conditions import Conditions
from swirlbook.cyclone.geometry import Cyclone
from swirlbook.cyclone.recommended.law import PooledLaw, stacked, with_slip
from swirlbook.cyclone.registry import get_model
from swirlbook.validation import Values

#: What ``pooling.fit_law`` gives for the 68 measured runs; a test holds the two together.
LAW = PooledLaw(
    coefficients={
        "level": -0.4107,
        "barth": 0.0822,
        "muschelknautz": 0.0305,
        "lapple": 0.0018,
        "avci_karagoz": -0.1145,
        "viscous": 0.1523,
        "outlet": 0.0413,
        "inlet": -0.0891,
    },
    covariance=(
        (0.034981, -0.007117, 0.005465, -0.002863, 0.004515, -0.008648, 0.001336, 0.000368),
        (-0.007117, 0.017253, 0.002236, 0.001117, 0.001893, 0.001723, -0.005268, 0.001513),
        (0.005465, 0.002236, 0.017786, 0.000621, 0.001856, -0.002616, 0.001563, 0.001110),
        (-0.002863, 0.001117, 0.000621, 0.016987, 0.003774, 0.001579, 0.004954, -0.001604),
        (0.004515, 0.001893, 0.001856, 0.003774, 0.014977, -0.000685, -0.001249, -0.001019),
        (-0.008648, 0.001723, -0.002616, 0.001579, -0.000685, 0.003372, -0.000034, -0.000033),
        (0.001336, -0.005268, 0.001563, 0.004954, -0.001249, -0.000034, 0.011864, -0.001625),
        (0.000368, 0.001513, 0.001110, -0.001604, -0.001019, -0.000033, -0.001625, 0.008261),
    ),
    rig_scatter=0.2749,
    ranges={
        "body_diameter": (0.0219, 0.305),
        "inlet_height": (0.25, 0.75),
        "inlet_width": (0.1, 0.3201),
        "outlet_diameter": (0.2399, 0.79),
        "outlet_length": (0.5, 1.644),
        "cylinder_height": (1.0, 2.055),
        "total_height": (2.311, 4.338),
        "dust_outlet_diameter": (0.365, 0.6849),
        "inlet_area": (0.05, 0.1856),
        "inlet_to_outlet": (0.2546, 1.834),
        "inlet_velocity": (1.647, 30.4),
        "reynolds": (973.7, 144700.0),
        "density_ratio": (714.2, 3280.0),
    },
)
#: What ``pooling.pooled_slope`` gives: the grade curve's slope, and the scatter of its logarithm.
SLOPE, SLOPE_SCATTER = 4.037, 0.529

#: Above the limit loading, the penetration falls by (limit/loading)^power. The power is 1 if the
#: dust that drops at the inlet takes its share of fines along, and 0 if it takes none. Its 90 %
#: interval spans both.
INLET_POWER, INLET_POWER_SCATTER = 0.5, 0.28

#: The model behind the recommended pressure drop; ``docs/recommended-model.md`` has the evidence.
DEFAULT_PRESSURE_MODEL = "alexander"

_ROUGHEST = 0.02  # over D; the friction law breaks down not far beyond


def _friction_effect(
    quantity: str, cyclone: Cyclone, conditions: Conditions, dust_load: Values
) -> Values:
    """Muschelknautz's result with the wall's roughness and a `dust_load`, over that without."""
    if not (np.any(dust_load) or np.any(conditions.roughness)):
        return 1.0
    formula = get_model(quantity, "muschelknautz").formula
    roughness = np.minimum(conditions.roughness, _ROUGHEST * cyclone.body_diameter)
    real = replace(conditions, dust_concentration=dust_load, roughness=roughness)
    clean = replace(conditions, dust_concentration=0.0, roughness=0.0)
    return formula(cyclone, real) / formula(cyclone, clean)


def cut_size(cyclone: Cyclone, conditions: Conditions, law: PooledLaw = LAW) -> Values:
    """The recommended d50 of the vortex, m."""
    rougher = _friction_effect("cut_size", cyclone, conditions, 0.0)
    return with_slip(np.exp(law.log_size(cyclone, conditions)) * rougher, conditions)


def pressure_drop(cyclone: Cyclone, conditions: Conditions) -> Values:
    """The recommended pressure drop, Pa."""
    clean = get_model("pressure_drop", DEFAULT_PRESSURE_MODEL).formula(cyclone, conditions)
    load = conditions.dust_concentration
    return clean * _friction_effect("pressure_drop", cyclone, conditions, load)


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """The recommended values of some cyclones, each a flat array, and their doubt.

    Attributes
    ----------
    separation
        For each cyclone: ln d50, the logarithm of the grade curve's slope, and the inlet's power.
    covariance
        Of those three.
    pressure_scatter
        Of ln Δp. None unless a measured pressure drop gives it a basis.
    size_factor
        By how much a user's own runs have moved d50.
    pressure_factor
        The same for Δp.
    """

    separation: np.ndarray
    covariance: np.ndarray
    pressure_drop: np.ndarray
    pressure_scatter: np.ndarray | None = None
    size_factor: Values = 1.0
    pressure_factor: Values = 1.0

    @property
    def cut_size(self) -> np.ndarray:
        """d50, m."""
        return np.exp(self.separation[:, 0])

    @property
    def size_scatter(self) -> np.ndarray:
        """The standard deviation of ln d50."""
        return np.sqrt(self.covariance[:, 0, 0])


def estimate(cyclone: Cyclone, conditions: Conditions, law: PooledLaw = LAW) -> Estimate:
    """The estimate for a rig of which no run is known."""
    size = np.atleast_1d(cut_size(cyclone, conditions, law))
    scatter = np.broadcast_to(law.scatter(cyclone, conditions), size.shape)
    scatters = stacked([scatter, SLOPE_SCATTER, INLET_POWER_SCATTER])
    return Estimate(
        separation=stacked([np.log(size), np.log(SLOPE), INLET_POWER]),
        covariance=scatters[:, None] ** 2 * np.eye(3),
        pressure_drop=np.broadcast_to(pressure_drop(cyclone, conditions), size.shape),
    )
