"""Imports point one way, and the models neither plot nor touch files."""

import ast
from pathlib import Path

import pytest

import swirlbook

PACKAGE = Path(swirlbook.__file__).parent
DEVICES = ("cyclone", "hydrocyclone", "electrocyclone", "dryer")
LAYERS = [
    ("_lazy", "_files", "_views"),
    ("errors", "paths", "studies", "compiled"),
    ("validation",),
    ("gas", "sweeps"),
    ("particles", "flow"),
    ("vessel",),
    DEVICES,
    ("reading",),
    ("report", "cfd"),
    ("runner", "book"),
    ("cli",),
    ("__main__",),
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}
PARTS = sorted(
    {path.relative_to(PACKAGE).parts[0].removesuffix(".py") for path in PACKAGE.rglob("*.py")}
    - {"__init__"}
)


def nodes(part):
    for path in [*PACKAGE.glob(f"{part}.py"), *PACKAGE.glob(f"{part}/**/*.py")]:
        yield from ast.walk(ast.parse(path.read_bytes()))


def imports(part):
    for node in nodes(part):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("part", PARTS)
def test_a_part_imports_only_from_lower_layers(part):
    used = {name.split(".")[1] for name in imports(part) if name.startswith("swirlbook.")}
    assert {name for name in used - {part} if LEVEL[name] >= LEVEL[part]} == set()


@pytest.mark.parametrize("part", ["gas", "particles", "flow", "vessel", *DEVICES])
def test_models_neither_plot_nor_touch_files(part):
    banned = ("matplotlib", "pathlib", "subprocess", "swirlbook.paths", "ipywidgets")
    assert [name for name in imports(part) if name.startswith(banned)] == []
    calls = [
        ast.unparse(node.func).rpartition(".")[2]
        for node in nodes(part)
        if isinstance(node, ast.Call)
    ]
    assert not {"open", "print", "read_csv", "to_csv", "open_dataset", "to_netcdf"} & set(calls)
