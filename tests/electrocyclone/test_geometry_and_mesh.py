from dataclasses import asdict, replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from swirlbook.electrocyclone.flow_case import STUDY_CASES
from swirlbook.electrocyclone.geometry import GEOMETRIES
from swirlbook.errors import InputError
from swirlbook.vessel.mesh import Mesh
from swirltools.paths import data_path

G1 = GEOMETRIES["G1"]


def test_designs_leave_table_1_only_where_the_errata_say():
    printed = pd.read_csv(data_path("electrocyclone/table_1.csv"), index_col="design")
    departures = {
        (design, letter, round(1e3 * size))
        for design, shape in GEOMETRIES.items()
        for letter, size in zip(printed, asdict(shape).values(), strict=True)
        if abs(1e3 * size - printed.loc[design, letter]) > 1e-9
    }
    assert departures == {("G4", "b", 8), ("G4", "L1", 72), ("G5", "L1", 72)}


@pytest.mark.parametrize(
    "change",
    [
        {"cone_length": 0.0},
        {"spigot_length": float("nan")},
        {"finder_inner_diameter": 0.034},
        {"apex_diameter": 0.06},
        {"inlet_width": 0.009},
        {"inlet_height": 0.04},
    ],
)
def test_an_impossible_size_is_named(change):
    with pytest.raises(InputError, match=next(iter(change))):
        replace(G1, **change)


@given(
    body=st.floats(0.037, 0.2),
    fill=st.floats(0.2, 1.0),
    finder=st.floats(0.013, 0.2),
    cone=st.floats(0.01, 0.4),
)
def test_cells_fill_any_geometry(body, fill, finder, cone):
    shape = replace(
        G1,
        body_diameter=body,
        inlet_width=fill * (body - 0.034) / 2,
        finder_length=finder,
        cone_length=cone,
    )
    mesh = Mesh(shape, 1.0)
    points, cells = mesh.section
    corners = points[cells]
    areas = (corners.conj() * np.roll(corners, -1, axis=1)).imag.sum(axis=1) / 2
    low, high = shape.wall_radius(mesh.z[:-1]), shape.wall_radius(mesh.z[1:])
    volumes = np.outer(np.diff(mesh.z) * (low**2 + low * high + high**2) / 3, areas)
    assert volumes.min() > 0
    exact = (np.pi / 4) * (
        body**2 * (finder + 0.036)
        - (0.034**2 - 0.015**2) * finder
        + cone * (body**2 + body * 0.008 + 0.008**2) / 3
        + 0.008**2 * 0.01
    )
    # A 32-gon lacks 0.64 % of its circle.
    below_the_roof = (mesh.z[1:] <= shape.roof_z)[:, None]
    assert volumes[mesh.is_gas & below_the_roof].sum() / exact == pytest.approx(0.9936, abs=0.001)


def test_the_meshes_are_refined_enough_for_a_convergence_index():
    cells = np.sort([case.build_mesh().cell_count for case in STUDY_CASES if "20lpm" in case.name])
    assert list(np.cbrt(cells[1:] / cells[:-1]) > 1.3) == [True, True, True]
