"""The API reference: the entry points by task, and then every public module."""

import importlib
import inspect
import pkgutil
import re
from collections.abc import Sequence
from typing import Any

#: Modules that serve their own package alone. The reference leaves them out, so they may change.
INTERNAL = re.compile(
    r".*\.__main__"
    r"|swirlbook\.(lazy|old_names|views|particles\.tracking\.(?!flow_grid).*)"
    r"|swirlbook\.flow\.(acceleration|equation|iteration|kernels|mean|pressure|state|turbulence)"
    r"|swirlbook\.cyclone\.(arrays|design\.(duty|impossible|target))"
    r"|swirlbook\.particles\.grade_curve\.(balance|fitting)"
    r"|swirltools\.(book|runner|cli\.(commands|options|reports)|openfoam\.vessel)(\..*)?"
    r"|swirltools\.readers\.sizes\.(?!files|samples).*"
)

#: Each task's first names, in the order of use, and the packages whose other names join them.
_TASKS = {
    "Rate or design a gas cyclone": (
        "swirlbook.cyclone",
        "Cyclone Conditions rate design calibrate_to",
    ),
    "Rate or design a hydrocyclone": ("swirlbook.hydrocyclone", "Hydrocyclone Slurry rate design"),
    "Describe a dust and its particles": ("swirlbook.particles", "LogNormal RosinRammler Binned"),
    "Describe a gas": ("swirlbook.gas", "air named_gas Gas"),
    "Read your own files": ("swirltools.readers", "read_distribution read_cyclones"),
    "Track particles in an electro-cyclone": ("swirlbook.electrocyclone", "Geometry Classifier"),
    "Dry a droplet or a spray": ("swirlbook.dryer", "dry_droplet simulate_dryer Material"),
    "Simulate a separator in three dimensions": ("swirltools.openfoam", "simulate"),
    "Solve an axisymmetric flow": ("swirlbook.flow", "Mesh Problem solve"),
    "Run many cases": ("swirltools.sweeps", "sweep grid"),
    "Check a paper's claims": ("swirltools.report", "Report"),
}


def entry_page() -> str:
    """A table for each task, of the names in its package's ``__all__``."""
    lines = ["# Python reference", "", "Start here. All quantities are in SI units."]
    for task, (package, first) in _TASKS.items():
        if not (names := _entry_points(package, first.split())):
            continue
        lines += ["", f"## {task}", "", f"| `from {package} import` | |", "| --- | --- |"]
        for name, thing in names.items():
            lines.append(f"| {_link(name, thing)} | {_summary(thing)} |")
    return "\n".join(lines) + "\n"


def module_pages(packages: Sequence[str]) -> dict[str, str]:
    """One page for each of the `packages`, with every public module that no later one holds."""
    pages, waiting = {}, public_modules()
    for package in reversed(packages):
        own = [name for name in waiting if f"{name}.".startswith(f"{package}.")]
        waiting = [name for name in waiting if name not in own]
        pages[package] = _page(package, own)
    return dict(reversed(pages.items()))


def public_modules() -> list[str]:
    """The modules of both packages that the reference lists."""
    roots = map(importlib.import_module, ("swirlbook", "swirltools"))
    found = [
        one.name
        for root in roots
        for one in pkgutil.walk_packages(root.__path__, f"{root.__name__}.")
    ]
    return [name for name in found if not INTERNAL.fullmatch(name)]


def _page(title: str, modules: list[str]) -> str:
    lines = [f"# {title}"]
    for name in modules:
        module = importlib.import_module(name)
        things = vars(module).values()
        if not any(getattr(thing, "__module__", None) == name for thing in things):
            continue  # it only hands on the names of others
        heading = name.removeprefix(f"{title}.")
        lines += ["", f"## `{heading}`", "", "```{eval-rst}", f".. automodule:: {name}", "```"]
    return "\n".join(lines) + "\n"


def _entry_points(package: str, first: Sequence[str] = ()) -> dict[str, Any]:
    module = importlib.import_module(package)
    names = [name for name in (*first, *getattr(module, "__all__", ())) if hasattr(module, name)]
    things = {name: getattr(module, name) for name in names}
    # A module that can be called stands for its function of the same name.
    return {
        name: getattr(thing, name) if inspect.ismodule(thing) and callable(thing) else thing
        for name, thing in things.items()
    }


def _link(name: str, thing: Any) -> str:
    if inspect.ismodule(thing):
        return f"{{py:mod}}`{name} <{thing.__name__}>`"
    if not callable(thing):
        return f"`{name}`"
    return f"{{py:obj}}`{name} <{thing.__module__}.{name}>`"


def _summary(thing: Any) -> str:
    if isinstance(thing, dict):
        return ", ".join(f"`{key}`" for key in thing)
    if not callable(thing) and not inspect.ismodule(thing):
        return f"A `{type(thing).__name__}`."
    line = " ".join((inspect.getdoc(thing) or "").partition("\n\n")[0].split())
    for role in (":func:", ":class:", ":data:", ":meth:", ":mod:", "~"):
        line = line.replace(role, "")
    return line.replace("|", r"\|")
