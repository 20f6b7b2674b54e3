"""Packages that load each of their modules only when one of its names is asked for."""

import ast
import functools
import importlib
import os
import sys
import time
from collections.abc import Callable
from types import ModuleType
from typing import Any

#: When the package was first imported. A file edited later may differ from the code in memory.
IMPORTED_AT = time.time()


def attach(package: str) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """``__getattr__`` and ``__dir__`` for a package's ``__init__``.

    The package offers its modules, and what it imports under ``if TYPE_CHECKING``. So editors,
    type checkers and the running program all read the same list.
    """
    module = sys.modules[package]

    def modules() -> set[str]:
        entries = (entry.removesuffix(".py") for entry in os.listdir(module.__path__[0]))
        return {name for name in entries if name.isidentifier() and name[0] != "_"}

    def find(name: str) -> Any:
        if name in modules():
            return importlib.import_module(f"{package}.{name}")
        if name not in (origins := deferred_imports(str(module.__file__))):
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        setattr(module, name, getattr(importlib.import_module(origins[name]), name))
        return getattr(module, name)

    return find, lambda: sorted({*module.__all__, *modules()})


@functools.cache
def deferred_imports(file: str) -> dict[str, str]:
    """Each name that a `file` imports under ``if TYPE_CHECKING``, with its module."""
    with open(file, "rb") as source:
        blocks = filter(is_deferred, ast.parse(source.read()).body)
    return {
        alias.name: node.module
        for block in blocks
        for node in ast.iter_child_nodes(block)
        if isinstance(node, ast.ImportFrom) and node.module
        for alias in node.names
    }


def is_deferred(node: ast.AST) -> bool:
    """Whether `node` is an ``if TYPE_CHECKING`` block."""
    return isinstance(node, ast.If) and getattr(node.test, "id", None) == "TYPE_CHECKING"


def call_module_as(function: Callable[..., Any]) -> None:
    """Let a module that is named after its main `function` be called in its place.

    ``from swirlbook.cyclone import design`` must give the module, as released, and yet work
    like ``from swirlbook.hydrocyclone import design``, which gives a function.
    """
    import inspect

    module = sys.modules[function.__module__]
    methods = {
        "__call__": staticmethod(function),
        # A function that uses the module can then be sent to a Dask worker.
        "__reduce__": lambda self: (importlib.import_module, (self.__name__,)),
    }
    module.__class__ = type("module", (ModuleType,), methods)
    vars(module)["__signature__"] = inspect.signature(function)
