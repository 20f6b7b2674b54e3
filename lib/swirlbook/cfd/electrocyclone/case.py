"""Write the electro-cyclone's OpenFOAM case: mesh, boundaries of table 2 and starting fields."""

from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from swirlbook.cfd.electrocyclone.regrid import field_to_cells
from swirlbook.cfd.polymesh import write_polymesh
from swirlbook.cfd.reynolds_stress import C_MU, wall_conditions, write_fields, write_settings
from swirlbook.cfd.steady import write_control
from swirlbook.electrocyclone.flow_case import TURBULENCE_INTENSITY, FlowCase

# Assumed: the inlet's mixing length over its hydraulic diameter, as in developed pipe flow.
_MIXING_LENGTH = 0.07
# A typical friction velocity on the walls over the inlet speed; see wall_conditions.
_FRICTION_VELOCITY = 1 / 30


def write_case(folder: Path, case: FlowCase, *, start: xr.Dataset | None = None) -> None:
    """Write a case that ``simpleFoam`` can run, from rest or from any stored field."""
    speed = case.geometry.inlet_velocity(case.flow_rate)
    energy = 1.5 * (TURBULENCE_INTENSITY * speed) ** 2
    length = _MIXING_LENGTH * case.geometry.inlet_hydraulic_diameter
    still: dict[str, Any] = {
        "U": [0.0, 0.0, 0.0],
        "p": 0.0,
        "R": [2 / 3 * energy * share for share in (1, 0, 0, 1, 0, 1)],
        "epsilon": C_MU**0.75 * energy**1.5 / length,
        "nut": 0.0,
    }
    calculated = {"type": "calculated", "value": 0.0}
    inlet = {
        **{name: {"type": "fixedValue", "value": still[name]} for name in ("R", "epsilon")},
        # The window's area seen along y is exactly a × b, so the flow rate is exact.
        "U": {"type": "fixedValue", "value": [0.0, speed, 0.0]},
        "p": {"type": "zeroGradient"},
        "nut": calculated,
    }
    outlet = {
        **{
            name: {"type": "inletOutlet", "inletValue": still[name], "value": still[name]}
            for name in ("U", "R", "epsilon")
        },
        "p": {"type": "fixedValue", "value": 0.0},
        "nut": calculated,
    }
    wall = wall_conditions(float(case.gas.kinematic_viscosity), _FRICTION_VELOCITY * float(speed))
    patches = {
        "inlet": inlet,
        "outlet": outlet,
        "apex": outlet if case.apex == "open" else wall,
        **dict.fromkeys(("outer_wall", "inner_wall", "finder_tip", "finder_bore"), wall),
    }

    mesh = case.build_mesh()
    types = {name: "wall" if rules is wall else "patch" for name, rules in patches.items()}
    write_polymesh(folder, *mesh.hexahedra(), types, mesh.name_patches)
    values = still
    if start is not None:
        values = field_to_cells(start, case)
        trace = np.sum(values["R"][:, [0, 3, 5]], axis=1)
        values["nut"] = C_MU * (trace / 2) ** 2 / values["epsilon"]
    write_fields(folder, values, patches)
    distance = case.geometry.body_radius * (1 - mesh.eta[-2]) / 2
    y_plus = distance * _FRICTION_VELOCITY * speed / case.gas.kinematic_viscosity
    write_settings(folder, float(case.gas.kinematic_viscosity), y_plus=y_plus)
    write_control(folder, "simpleFoam", 0, 1000, 1000)
