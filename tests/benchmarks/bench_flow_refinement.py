"""The embedded flow solver against OpenFOAM's stored wedges, as both are refined.

Each gap is the largest difference on a level, in per cent of OpenFOAM's peak there.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from swirlbook.flow.solver import solve
from swirltools.paths import data_path
from swirltools.studies.spray_dryer.gas_case import (
    COOLED,
    VELOCITIES,
    GasCase,
    velocity_gap,
    velocity_profiles,
)
from swirltools.studies.spray_dryer.stored_flows import load_dryer_flow

rows = {}
for walls, base in (("adiabatic", GasCase()), ("cooled", COOLED)):
    flow = None
    for refinement in (1.0, 1.41, 2.0):
        case = replace(base, refinement=refinement)
        folder = data_path(f"spray_dryer/refinement-{refinement:g}") if refinement > 1 else None
        stored = load_dryer_flow("axisymmetric", case, folder=folder)
        flow = solve(case.problem(), start=flow, tolerance=5e-4)
        ours, theirs = velocity_profiles(flow), np.array([stored[q][..., 0] for q in VELOCITIES])
        own_scale = np.nanmax(abs(ours - theirs), axis=-1) / np.nanmax(abs(theirs), axis=-1)
        torque = -flow.outflow("angular_momentum", "wheel")
        rows[walls, stored.cells] = {
            "any component": 100 * velocity_gap(ours, theirs).max(),
            **dict(zip(("axial", "radial", "swirl"), 100 * own_scale.max(axis=1), strict=True)),
            "our torque, µN m": 1e6 * torque,
            "their torque": 1e6 * stored.wheel_torque,
            "we lose, %": -100 * flow.outflow("angular_momentum") / torque,
            "they lose": 100 * stored.torque_imbalance,
        }
print(pd.DataFrame(rows).T.round(1).to_string())
