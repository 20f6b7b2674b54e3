"""Simulate a cyclone in 3-D with OpenFOAM, and the drivers behind the stored flows."""

from typing import TYPE_CHECKING

from swirlbook.lazy import attach

if TYPE_CHECKING:
    from swirltools.openfoam.simulation import Simulation, load_simulation
    from swirltools.openfoam.simulator import simulate

__all__ = ["Simulation", "load_simulation", "simulate"]
__getattr__, __dir__ = attach(__name__)
