"""The packages offer their entry points, and load nothing before it is asked for."""

import importlib
import inspect
import pickle
import subprocess
import sys
import tomllib

import pytest

import swirlbook

MODELS = ["cyclone", "hydrocyclone", "electrocyclone", "dryer", "particles", "flow"]
PACKAGES = [*(f"swirlbook.{name}" for name in MODELS), "swirltools.readers"]


def in_a_new_process(code):
    return subprocess.check_output([sys.executable, "-c", code], text=True).split()


@pytest.mark.parametrize("name", ["swirlbook", "swirltools", *PACKAGES])
def test_every_listed_name_is_there(name):
    package = importlib.import_module(name)
    assert [entry for entry in package.__all__ if not hasattr(package, entry)] == []
    assert set(package.__all__) <= set(dir(package))
    with pytest.raises(AttributeError, match="no attribute 'nothing'"):
        package.nothing  # noqa: B018


def test_the_version_is_the_projects(repository):
    project = tomllib.loads((repository / "pyproject.toml").read_text())["project"]
    assert swirlbook.__version__ == project["version"]


def test_the_packages_load_no_library_and_the_models_only_numpy():
    heavy = ("numpy", "scipy", "pandas", "xarray", "numba", "matplotlib")
    loaded = f"print([name for name in {heavy} if name in sys.modules])"
    packages = ", ".join(PACKAGES)
    models = "from swirlbook.cyclone import Conditions, Cyclone, cut_size, pressure_drop"
    code = f"import sys, {packages}; {loaded}; {models}; {loaded}"
    assert in_a_new_process(code) == ["[]", "['numpy']"]


def test_the_order_of_the_models_does_not_depend_on_what_was_imported():
    code = "import swirlbook.cyclone.recommended, swirlbook.cyclone as c"
    ids = in_a_new_process(f"{code}; print(*(model.id for model in c.list_models('cut_size')))")
    assert ids[0] == "barth"
    assert ids.index("recommended") > ids.index("spiral_duct")


def test_design_is_the_released_module_and_also_the_function():
    from swirlbook.cyclone import design

    duty = {"flow": 0.5, "cut_size": 4e-6, "particle_density": 2000, "max_pressure_drop": 1500}
    assert design(**duty).cyclone == design.design(**duty).cyclone
    assert inspect.signature(design) == inspect.signature(design.design)
    assert pickle.loads(pickle.dumps(design)) is design


@pytest.mark.parametrize("name", PACKAGES)
def test_every_function_at_the_door_describes_its_parameters_and_result(name):
    package = importlib.import_module(name)
    functions = filter(inspect.isfunction, (getattr(package, entry) for entry in package.__all__))
    for function in functions:
        for section in ("Parameters", "Returns"):
            assert f"\n{section}\n---" in inspect.getdoc(function), function.__name__
