from dataclasses import replace

import pytest

from swirlbook.dryer.material import MATERIALS, SODIUM_CHLORIDE
from swirlbook.errors import InputError
from swirltools.readers.material import read_material, write_material

FILE = """format_version = 1
density_kg_m3 = 1500
heat_capacity_j_kg_k = 1400

[isotherm]
model = "table"
activity = [0.1, 0.5, 0.9]
moisture_kg_kg = [0.03, 0.1, 0.4]

[diffusivity]
model = "constant"
diffusivity_m2_s = 2e-10
"""


@pytest.mark.parametrize("name", MATERIALS)
def test_a_shipped_material_survives_its_file(name, tmp_path):
    write_material(read_material(name), tmp_path / "m.toml")
    again = read_material(tmp_path / "m.toml")
    assert (again, again.note) == (MATERIALS[name], MATERIALS[name].note)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_typed_on_windows_is_read(encoding, tmp_path):
    (tmp_path / "m.toml").write_bytes(FILE.replace("\n", "\r\n").encode(encoding))
    material = read_material(tmp_path / "m.toml")
    assert (material.density, material.diffusivity) == (1500, 2e-10)
    assert material.isotherm.moisture(0.5) == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("format_version = 1", "", "format_version = 1"),
        ("format_version = 1", "format_version = 2", "format_version is 2"),
        ("1500", "1.5", "g/cm³"),
        ("1400", "1.4", "kJ"),
        ("1500", '"1500"', "plain number"),
        ("1500", "1,5", "line 2"),
        ("density_kg_m3", "density", "'density' is unknown"),
        ("[0.1, 0.5, 0.9]", "[10, 50, 90]", "percentage"),
        ("[0.1, 0.5, 0.9]", "[0.1, 0.5]", "as many"),
        ("[0.1, 0.5, 0.9]", "[0.5, 0.1, 0.9]", "must rise"),
        ("[0.1, 0.5, 0.9]", "0.5", "needs a list"),
        ('"table"', '"bet"', "one of 'gab', 'table'"),
        ("2e-10", "200", "larger than in a gas"),
        ("2e-10", "nan", "diffusivity"),
    ],
)
def test_a_bad_file_is_named_with_its_fault(old, new, cause, tmp_path):
    (tmp_path / "m.toml").write_text(FILE.replace(old, new))
    with pytest.raises(InputError, match=f"m.toml.*{cause}"):
        read_material(tmp_path / "m.toml")


def test_nothing_is_lost_in_writing(tmp_path):
    (tmp_path / "m.toml").write_text("mine")
    with pytest.raises(InputError, match="exists"):
        write_material(SODIUM_CHLORIDE, tmp_path / "m.toml")
    with pytest.raises(InputError, match="function"):
        write_material(replace(SODIUM_CHLORIDE, diffusivity=max), tmp_path / "m.toml", force=True)
    assert (tmp_path / "m.toml").read_text() == "mine"
