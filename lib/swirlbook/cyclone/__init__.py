"""Reverse-flow gas cyclones: geometry, flow field, pressure drop and cut size.

>>> from swirlbook.cyclone import Conditions, Cyclone, cut_size
>>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.305)
>>> conditions = Conditions(inlet_velocity=15.0, particle_density=860.0)
>>> print(f"{cut_size.lapple(cyclone, conditions):.2e}")
4.73e-06
"""

from typing import TYPE_CHECKING

from swirlbook.lazy import attach

if TYPE_CHECKING:
    from swirlbook.cyclone import (
        avci_karagoz,
        cut_size,
        muschelknautz,
        pressure_drop,
        recommended,
        velocity,
    )
    from swirlbook.cyclone.conditions import Conditions
    from swirlbook.cyclone.design import Design, design, pareto_front
    from swirlbook.cyclone.geometry import FAMILIES, Cyclone
    from swirlbook.cyclone.rating import Rating, rate
    from swirlbook.cyclone.recommended.calibration import MeasuredRun, calibrate_to
    from swirlbook.cyclone.registry import (
        Limit,
        Model,
        Prediction,
        get_model,
        list_models,
        register,
    )

__all__ = [
    "FAMILIES",
    "Conditions",
    "Cyclone",
    "Design",
    "Limit",
    "MeasuredRun",
    "Model",
    "Prediction",
    "Rating",
    "avci_karagoz",
    "calibrate_to",
    "cut_size",
    "design",
    "get_model",
    "list_models",
    "muschelknautz",
    "pareto_front",
    "pressure_drop",
    "rate",
    "recommended",
    "register",
    "velocity",
]
__getattr__, __dir__ = attach(__name__)
