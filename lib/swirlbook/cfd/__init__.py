"""Simulate a cyclone in 3-D with OpenFOAM, and the drivers behind the stored flows."""

from typing import TYPE_CHECKING

from swirlbook._lazy import attach

if TYPE_CHECKING:
    from swirlbook.cfd._simulate import simulate
    from swirlbook.cfd._simulation import Simulation, load_simulation

__all__ = ["Simulation", "load_simulation", "simulate"]
__getattr__, __dir__ = attach(__name__)
