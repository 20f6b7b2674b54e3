"""The library's decorators for compiled code, with a disk cache that is safe to edit around.

numba's own cache notices changes only in the file of the function itself, though it bakes in
the functions and constants imported from other files. :func:`compiled` stamps the cache with
every file of the package that the function's module imports, directly or not.
"""

import ast
import functools
import hashlib
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, overload

import numba
from numba.extending import register_jitable

_Function = TypeVar("_Function", bound=Callable[..., Any])


@overload
def compiled(function: _Function, /) -> _Function: ...
@overload
def compiled(**options: Any) -> Callable[[_Function], _Function]: ...
def compiled(function: Any = None, /, **options: Any) -> Any:
    """Compile a function with numba, cached on disk; `options` go to ``numba.njit``.

    The function releases the interpreter's lock, so plain threads run it in parallel, and it
    divides by zero as numpy does. Write ``@compiled`` or ``@compiled(parallel=True)``.
    """
    if function is None:
        return functools.partial(compiled, **options)
    dispatcher = numba.njit(**{"nogil": True, "error_model": "numpy", **options})(function)
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        return dispatcher
    path = Path(inspect.getfile(function))
    if not path.is_file():  # typed at a prompt
        return dispatcher
    try:
        dispatcher.enable_caching()
    except RuntimeError:  # nowhere to write: compile on every run
        return dispatcher
    dispatcher._cache._cache_file._source_stamp = _stamp(path)
    return dispatcher


def compilable(function: _Function) -> _Function:
    """Leave a function plain Python, so that it takes arrays, and let compiled code call it."""
    return register_jitable(error_model="numpy")(function)


@functools.cache
def _stamp(path: Path) -> str:
    root = path.parent
    while (root / "__init__.py").is_file():
        root = root.parent
    found, waiting = set(), {path}
    while waiting:
        found |= waiting
        waiting = {file for source in waiting for file in _imported_files(source, root)} - found
    return hashlib.sha256(b"".join(file.read_bytes() for file in sorted(found))).hexdigest()


@functools.cache
def _imported_files(path: Path, root: Path) -> list[Path]:
    stems = []
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            stems += [root.joinpath(*alias.name.split(".")) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            base = path.parents[node.level - 1] if node.level else root
            module = base.joinpath(*(node.module or "").split("."))
            stems += [module, *(module / alias.name for alias in node.names)]
    files = [file for stem in stems for file in (stem.with_suffix(".py"), stem / "__init__.py")]
    return [file for file in files if file.is_file()]
