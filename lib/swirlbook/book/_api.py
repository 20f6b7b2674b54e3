"""The API reference: the entry points by task, and then every public module."""

import importlib
import inspect
import pkgutil
from collections.abc import Sequence
from typing import Any

import swirlbook

#: Each task's first names, in the order of use, and the packages whose other names join them.
_TASKS = {
    "Rate or design a gas cyclone": ("cyclone", "Cyclone Conditions rate design calibrate_to"),
    "Rate or design a hydrocyclone": ("hydrocyclone", "Hydrocyclone Slurry rate design"),
    "Describe a dust and its particles": ("particles", "LogNormal RosinRammler Binned"),
    "Describe a gas": ("gas", "air named_gas Gas"),
    "Read your own files": ("reading", "read_distribution read_cyclones"),
    "Track particles in an electro-cyclone": ("electrocyclone", "Geometry Classifier"),
    "Dry a droplet or a spray": ("dryer", "dry_droplet simulate_dryer Material"),
    "Simulate a separator in three dimensions": ("cfd", "simulate"),
    "Solve an axisymmetric flow": ("flow", "Mesh Problem solve"),
    "Run many cases": ("sweeps", "sweep grid"),
    "Check a paper's claims": ("report", "Report"),
}


def entry_page() -> str:
    """A table for each task, of the names in its package's ``__all__``."""
    lines = ["# Entry points", "", "Start here. All quantities are in SI units."]
    for task, (package, first) in _TASKS.items():
        if not (names := _entry_points(package, first.split())):
            continue
        lines += ["", f"## {task}", "", f"| `from swirlbook.{package} import` | |", "| --- | --- |"]
        for name, thing in names.items():
            lines.append(f"| {_link(package, name, thing)} | {_summary(thing)} |")
    return "\n".join(lines) + "\n"


def module_pages(packages: Sequence[str]) -> dict[str, str]:
    """One page for each package, and one for the modules beside them."""
    top = [found.name for found in pkgutil.iter_modules(swirlbook.__path__) if not found.ispkg]
    pages = {"swirlbook": _page("swirlbook", [f"swirlbook.{name}" for name in top], [])}
    for package in packages:
        title = f"swirlbook.{package}"
        found = pkgutil.walk_packages([f"{swirlbook.__path__[0]}/{package}"], f"{title}.")
        homeless = [
            f".. auto{'class' if inspect.isclass(thing) else 'function'}:: {title}.{name}"
            for name, thing in _entry_points(package).items()
            if "._" in getattr(thing, "__module__", "")
        ]
        pages[title] = _page(title, [one.name for one in found if not one.ispkg], homeless)
    return pages


def _page(title: str, modules: list[str], first: list[str]) -> str:
    lines = [f"# {title}"]
    for directive in first:
        lines += ["", "```{eval-rst}", directive, "```"]
    for module in (name for name in modules if "._" not in name):
        heading = module.removeprefix(f"{title}.")
        lines += ["", f"## `{heading}`", "", "```{eval-rst}", f".. automodule:: {module}", "```"]
    return "\n".join(lines) + "\n"


def _entry_points(package: str, first: Sequence[str] = ()) -> dict[str, Any]:
    module = importlib.import_module(f"swirlbook.{package}")
    names = [name for name in (*first, *getattr(module, "__all__", ())) if hasattr(module, name)]
    things = {name: getattr(module, name) for name in names}
    # A module that can be called stands for its function of the same name.
    return {
        name: getattr(thing, name) if inspect.ismodule(thing) and callable(thing) else thing
        for name, thing in things.items()
    }


def _link(package: str, name: str, thing: Any) -> str:
    if inspect.ismodule(thing):
        return f"{{py:mod}}`{name} <{thing.__name__}>`"
    if not callable(thing):
        return f"`{name}`"
    home = f"swirlbook.{package}" if "._" in thing.__module__ else thing.__module__
    return f"{{py:obj}}`{name} <{home}.{name}>`"


def _summary(thing: Any) -> str:
    if isinstance(thing, dict):
        return ", ".join(f"`{key}`" for key in thing)
    if not callable(thing) and not inspect.ismodule(thing):
        return f"A `{type(thing).__name__}`."
    line = " ".join((inspect.getdoc(thing) or "").partition("\n\n")[0].split())
    for role in (":func:", ":class:", ":data:", ":meth:", ":mod:", "~"):
        line = line.replace(role, "")
    return line.replace("|", r"\|")
