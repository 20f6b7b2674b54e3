"""Flow fields and solvers that know nothing of any one device."""

from typing import TYPE_CHECKING

from swirlbook.lazy import attach

if TYPE_CHECKING:
    from swirlbook.flow.mesh import Mesh
    from swirlbook.flow.problem import Problem, ProfiledInlet, liquid
    from swirlbook.flow.solution import Solution
    from swirlbook.flow.solver import solve

__all__ = ["Mesh", "Problem", "ProfiledInlet", "Solution", "liquid", "solve"]
__getattr__, __dir__ = attach(__name__)
