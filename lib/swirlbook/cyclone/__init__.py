"""Reverse-flow gas cyclones: geometry, flow field, pressure drop and cut size.

>>> from swirlbook.cyclone import Conditions, Cyclone, cut_size
>>> cyclone = Cyclone.from_family("stairmand_he", body_diameter=0.305)
>>> conditions = Conditions(inlet_velocity=15.0, particle_density=860.0)
>>> print(f"{cut_size.lapple(cyclone, conditions):.2e}")
4.73e-06
"""

from swirlbook.cyclone import (
    avci_karagoz,
    cut_size,
    muschelknautz,
    pressure_drop,
    recommended,
    velocity,
)
from swirlbook.cyclone.conditions import Conditions
from swirlbook.cyclone.geometry import FAMILIES, Cyclone
from swirlbook.cyclone.registry import Model, Prediction, get_model, list_models

__all__ = [
    "FAMILIES",
    "Conditions",
    "Cyclone",
    "Model",
    "Prediction",
    "avci_karagoz",
    "cut_size",
    "get_model",
    "list_models",
    "muschelknautz",
    "pressure_drop",
    "recommended",
    "velocity",
]
