"""Solve one flow of the electro-cyclone, with the solver of every simulated cyclone."""

from swirlbook.cfd._vessel.solve import MAX_ITERATIONS, settling_for, solve_flow
from swirlbook.cfd.openfoam import SERIAL as SERIAL
from swirlbook.cfd.reynolds_stress import C_MU as C_MU
from swirlbook.electrocyclone.flow_case import MESH_REFINEMENTS as MESH_REFINEMENTS
from swirlbook.electrocyclone.flow_case import STUDY_CASES as STUDY_CASES

__all__ = ["MAX_ITERATIONS", "settling_for", "solve_flow"]
