import ast

import nbformat
import pytest

from swirlbook.errors import InputError
from swirltools.runner.parameters import defaults, parse
from swirltools.runner.publish import find_notebooks

KNOWN = {"size_m": 1.0, "count": 3, "family": "lapple", "flows": [1.0], "hot": False, "f": None}


def test_values_take_the_type_of_their_default():
    given = parse("size_m=1e-6 count=010 family='Swift HE' flows=[2, 3e1] hot=True f=0.02", KNOWN)
    assert given == {
        "size_m": 1e-6,
        "count": 10,
        "family": "Swift HE",
        "flows": [2, 30],
        "hot": True,
        "f": 0.02,
    }
    assert isinstance(given["count"], int)
    assert parse("", KNOWN) == {}
    assert parse("f=None", KNOWN) == {"f": None}


def test_a_yaml_file_reads_exponents_as_numbers(tmp_path):
    (tmp_path / "p.yaml").write_text("size_m: 1e-6\nflows: [1e-3]\n")
    assert parse(str(tmp_path / "p.yaml"), KNOWN) == {"size_m": 1e-6, "flows": [1e-3]}


def test_a_file_means_what_the_same_pairs_mean(tmp_path):
    (path := tmp_path / "p.yaml").write_text("count: 015\nhot: True\n")
    assert parse(str(path), KNOWN) == parse("count=015 hot=True", KNOWN)
    assert parse(str(path), KNOWN)["count"] == 15
    path.write_text("count: 1\nhot: true\ncount: 2\n")
    with pytest.raises(InputError, match="count is given twice"):
        parse(str(path), KNOWN)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("size=1", "unknown parameter size; did you mean size_m"),
        ("size_m=3mm", "malformed parameter size_m"),
        ("size_m=0,3", "malformed parameter size_m"),
        ("size_m=nan", "malformed parameter size_m"),
        ("size_m=true", "malformed parameter size_m"),
        ("size_m=", "malformed parameter 'size_m='"),
        ("size_m", "malformed parameter 'size_m'"),
        ("count=2.5", "malformed parameter count"),
        ("flows=[1,", "malformed parameter flows"),
        ("flows=4", "malformed parameter flows"),
        ("hot=perhaps", "malformed parameter hot"),
        ("count=1 count=2", "count is given twice"),
        ("absent.yaml", "cannot read parameters from absent.yaml"),
    ],
)
def test_a_bad_parameter_is_named(text, message):
    with pytest.raises(InputError, match=message):
        parse(text, KNOWN)


@pytest.mark.parametrize(
    "path", find_notebooks(), ids=lambda path: f"{path.parent.name}/{path.stem}"
)
def test_every_notebook_uses_its_parameters_and_stores_its_outputs(path):
    cells = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    nodes = [node for cell in cells for node in ast.walk(ast.parse(cell.source))]
    read = {
        node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load)
    }
    assert defaults(path)
    assert set(defaults(path)) <= read
    # nbval compares nothing in a cell without an execution count.
    assert all(cell.execution_count for cell in cells)
    assert not [out for cell in cells for out in cell.outputs if out.get("name") == "stderr"]
