from dataclasses import replace

import numpy as np
import pytest

from swirlbook.electrocyclone.flow_case import FlowCase
from swirlbook.electrocyclone.geometry import GEOMETRIES, LITRE_PER_MINUTE
from swirlbook.vessel.mesh import midpoints
from swirltools.openfoam.store import store_field
from swirltools.openfoam.vessel.regrid import cells_to_field, field_to_cells
from swirltools.studies.electrocyclone.stored_flows import (
    FORMAT_VERSION,
    field_path,
    load_flow_field,
)

CASE = FlowCase(geometry=GEOMETRIES["G1"], flow_rate=40 * LITRE_PER_MINUTE)


@pytest.fixture(scope="module")
def cells():
    """Rigid rotation at 100 rad/s and a wind along x, with fluctuations along (1, 1, 1)."""
    mesh = CASE.build_mesh()
    layer, place = np.nonzero(mesh.is_gas)
    z = midpoints(mesh.z)[layer]
    position = mesh.section_centres[place] * CASE.geometry.wall_radius(z)
    return {
        "U": np.column_stack([0.5 - 100 * position.imag, 100 * position.real, z]),
        "R": np.ones((len(z), 6)),
        "epsilon": 1 + z,
        "p": z,
    }


@pytest.fixture(scope="module")
def field(cells):
    return cells_to_field(cells, CASE)


def test_components_are_cylindrical(field):
    inside = field.sel(z=slice(0.001, 0.03), eta=slice(0, 0.999))
    cos, sin = np.cos(inside["theta"]), np.sin(inside["theta"])
    expected = {
        "u_r": 0.5 * cos,
        "u_theta": 100 * 0.025 * inside["eta"] - 0.5 * sin,
        "u_z": inside["z"],
        "stress_rr": (cos + sin) ** 2,
        "stress_rt": (cos + sin) * (cos - sin),
        "stress_tz": cos - sin,
        "pressure": inside["z"] * CASE.gas.density,
    }
    for name, values in expected.items():
        assert abs(inside[name] - values).max() < (0.025 if "stress" in name else 0.003), name


def test_walls_are_still_and_the_inlet_carries_the_flow(field):
    shape = CASE.geometry
    finder = field.sel(z=slice(shape.finder_tip_z, None), eta=slice(0.2999, 0.6801))
    assert {0.3, 0.68} <= set(finder["eta"].to_numpy().round(9))
    assert not finder["u_theta"].any()
    assert not field["u_theta"].sel(eta=1, z=slice(None, shape.roof_z - shape.inlet_height)).any()
    mesh = CASE.build_mesh()
    inward = -field["u_r"].sel(eta=1).sel(z=midpoints(mesh.z)[mesh.window_layers]).mean("theta")
    flow = np.pi * shape.body_diameter * np.diff(mesh.z)[mesh.window_layers] @ inward.to_numpy()
    assert flow == pytest.approx(CASE.flow_rate, rel=1e-9, abs=0)
    assert (field["dissipation"] > 0).all()


def test_a_field_maps_back_to_its_cells_and_scales_with_the_flow(cells, field):
    # The same Reynolds number gives the same mesh.
    gas = replace(CASE.gas, viscosity=2 * CASE.gas.viscosity)
    back = field_to_cells(field, replace(CASE, flow_rate=2 * CASE.flow_rate, gas=gas))
    z = cells["p"]
    kept = (z > CASE.geometry.apex_z) & (z < CASE.geometry.roof_z)  # the pipes are not stored
    np.testing.assert_allclose(back["U"][kept] / 2, cells["U"][kept], rtol=0, atol=0.01)
    np.testing.assert_allclose(back["R"][kept] / 4, cells["R"][kept], rtol=0, atol=0.05)


def test_storing_loses_little(field, tmp_path):
    store_field(field, field_path(CASE, tmp_path), format_version=FORMAT_VERSION)
    stored = load_flow_field(CASE.geometry, CASE.flow_rate, folder=tmp_path)
    np.testing.assert_array_equal(stored["eta"], field["eta"])
    np.testing.assert_allclose(stored["u_theta"], field["u_theta"], rtol=2**-11, atol=0)
    assert len(list(tmp_path.iterdir())) == 1
