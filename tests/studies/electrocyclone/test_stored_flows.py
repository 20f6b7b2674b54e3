import shutil
from dataclasses import replace

import numpy as np
import pytest

from swirlbook.electrocyclone.flow_case import STUDY_CASES
from swirlbook.electrocyclone.flow_profiles import axial_flow_rate
from swirlbook.errors import InputError
from swirlbook.gas import air
from swirltools.studies.electrocyclone.stored_flows import field_path, load_flow_field

G1 = STUDY_CASES[0]


@pytest.mark.parametrize("case", STUDY_CASES, ids=lambda case: case.name)
def test_every_stored_flow_has_settled_and_conserves_mass(case):
    field = load_flow_field(case.geometry, case.flow_rate, mesh=case.mesh)
    assert field.attrs["cells"] == case.build_mesh().cell_count
    assert (field["drift"][-1] <= field["drift_limit"]).all()
    assert (field["residual"][-1] <= field.attrs["residual_limit"]).all()
    assert all(np.isfinite(field[name]).all() for name in field if "z" in field[name].dims)
    shape = case.geometry
    annulus = axial_flow_rate(field, 0.045, inner_radius=shape.finder_outer_radius)
    assert annulus / case.flow_rate == pytest.approx(-1, abs=0.06)
    cone = axial_flow_rate(field, -0.08)
    assert cone / case.flow_rate == pytest.approx(-field.attrs["apex_flow_fraction"], abs=0.06)


def test_the_stored_flows_fit_in_30_megabytes():
    assert 0 < sum(path.stat().st_size for path in field_path(G1).parent.glob("*.nc")) < 30e6


@pytest.mark.parametrize(
    ("change", "option"),
    [
        ({"flow_rate": 1.00001 * G1.flow_rate}, "--flow-rate-l-min 40.0004"),
        ({"geometry": replace(G1.geometry, finder_length=0.05)}, "--size-mm finder_length=50"),
        ({"gas": air(298.0)}, "--viscosity-pa-s 1.83"),
        ({"apex": "closed"}, "--apex closed"),
    ],
)
def test_other_inputs_stop_with_the_command_to_run(tmp_path, change, option):
    shutil.copy(field_path(G1), tmp_path)
    inputs = {"geometry": G1.geometry, "flow_rate": G1.flow_rate, "folder": tmp_path}
    with pytest.raises(InputError, match=f"python -m swirltools.studies.electrocyclone.*{option}"):
        load_flow_field(**{**inputs, **change})


def test_round_off_does_not_hide_a_field():
    shape = replace(G1.geometry, cone_length=0.1595 * (1 + 1e-14))
    assert load_flow_field(shape, 40 / 60_000).attrs["cone_length"] == 0.1595


def test_a_renamed_file_is_not_taken_for_another_flow(tmp_path):
    faster = replace(G1, flow_rate=2 * G1.flow_rate)
    shutil.copy(field_path(G1), field_path(faster, tmp_path))
    with pytest.raises(InputError, match="solved for another flow_rate"):
        load_flow_field(G1.geometry, faster.flow_rate, folder=tmp_path)


def test_a_cut_off_file_is_named(tmp_path):
    field_path(G1, tmp_path).write_bytes(field_path(G1).read_bytes()[:100_000])
    with pytest.raises(InputError, match="not a readable netCDF file"):
        load_flow_field(G1.geometry, G1.flow_rate, folder=tmp_path)


def test_another_format_version_is_refused(tmp_path):
    field = load_flow_field(G1.geometry, G1.flow_rate).drop_dims("z")
    field.assign_attrs(format_version=2).to_netcdf(field_path(G1, tmp_path), engine="h5netcdf")
    with pytest.raises(InputError, match="format_version 2"):
        load_flow_field(G1.geometry, G1.flow_rate, folder=tmp_path)
