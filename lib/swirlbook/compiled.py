"""The library's decorators for compiled code, with a disk cache that is safe to edit around.

numba's own cache notices changes only in the file of the function itself, though it bakes in
the functions and constants imported from other files. :func:`compiled` stamps the cache with
every file of the package that the function's module imports, directly or not.
"""

import ast
import contextlib
import functools
import gc
import hashlib
import inspect
import logging
import pickle
import re
import sys
import time
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Any, ParamSpec, TypeVar, overload

import numpy as np

from swirlbook.lazy import IMPORTED_AT, deferred_imports, is_deferred

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Arguments = ParamSpec("_Arguments")
# Left unset, fastmath is taken from the first caller, so results would depend on what ran first.
_ARITHMETIC: dict[str, Any] = {"error_model": "numpy", "fastmath": False}
#: The options of a :func:`kernel`. A caller that has them too shares its compiled callees.
KERNEL: dict[str, Any] = {"_nrt": False, "forceinline": True}
KERNEL["fastmath"] = {"contract", "arcp", "reassoc", "nsz", "afn"}
_unregistered: list[tuple[Callable[..., Any], dict[str, Any]]] = []
_LOG = logging.getLogger(__name__)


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
    import numba

    _register_compilable()
    usual: dict[str, Any] = {"nogil": True, "no_cfunc_wrapper": True}
    usual["pipeline_class"] = _pipelines()[0]
    dispatcher = numba.njit(**usual | _ARITHMETIC | options)(function)
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        return dispatcher
    path = Path(inspect.getfile(function))
    # A function typed at a prompt has no file, and one edited since the import may be stale.
    if path.is_file() and not any(map(_edited_since_import, _sources(path))):
        _cache_on_disk(dispatcher, f"{path.stem}.{function.__qualname__}", _stamp(path))
    return dispatcher


def compilable(function: Callable[_Arguments, Any]) -> Callable[_Arguments, Any]:
    """Leave a function plain Python, so that it takes arrays, and let compiled code call it.

    The result's type is left open: it is a float in compiled code, and an array for arrays.
    """
    return _register(function)


def kernel(function: _Function) -> _Function:
    """As :func:`compilable`, for a small function that allocates nothing and is always inlined.

    Calling it, and counting references to its arrays, would cost more than its arithmetic.
    """
    return _register(function, **KERNEL)


def _register(function: _Function, **options: Any) -> _Function:
    _unregistered.append((function, options))
    if "numba" in sys.modules:
        _register_compilable()
    return function


def _register_compilable() -> None:
    """Put off until numba is needed, since it is slow to import. Also numba's entry point."""
    from numba.extending import register_jitable

    while _unregistered:
        function, options = _unregistered.pop()
        inner = {"no_cfunc_wrapper": True, "pipeline_class": _pipelines()[1]}
        register_jitable(**inner | _ARITHMETIC | options)(function)


@functools.cache
def _pipelines() -> tuple[type, type]:
    """numba's compiler for functions that Python calls, and for those that only they call.

    numba would optimize each function with all that it calls, and turn it into machine code, at
    every level of the calls. Here only the outermost is, which more than halves the time.
    """
    from llvmlite import binding
    from numba.core.codegen import JITCodeLibrary
    from numba.core.compiler import Compiler

    class ForCalling(JITCodeLibrary):
        def _optimize_functions(self, module: Any) -> None:
            module.data_layout = self._codegen._data_layout  # the module's passes repeat these

    class Outer(Compiler):
        def compile_extra(self, function: Any) -> Any:
            _announce()
            self.state.library = ForCalling(self.state.targetctx.codegen(), function.__qualname__)
            self.state.library.enable_object_caching()
            collecting = gc.isenabled()
            gc.disable()  # the collector would keep searching the compiler's many objects in vain
            try:
                return super().compile_extra(function)
            finally:
                if collecting:
                    gc.enable()

    class ForLinking(ForCalling):
        def _optimize_final_module(self) -> None:
            # Callers get the code. All that numba looks up in the machine code is an environment.
            self._finalized = True
            self._get_module_for_linking()
            found = self._final_module.global_variables
            stub = [str(variable) for variable in found if "NumbaEnv" in variable.name]
            self._final_module = binding.parse_assembly("\n".join(stub))

    class Inner(Compiler):
        def compile_extra(self, function: Any) -> Any:
            self.state.library = ForLinking(self.state.targetctx.codegen(), function.__qualname__)
            return super().compile_extra(function)

    # These are numba's insides. If they change, compiling is merely slower.
    known = ("_optimize_functions", "_optimize_final_module", "_get_module_for_linking")
    return (Outer, Inner) if set(known) <= set(dir(JITCodeLibrary)) else (Compiler, Compiler)


@functools.cache
def _announce() -> None:
    _LOG.info("compiling; this takes some seconds, and only once after installing")


def _cache_on_disk(dispatcher: Any, name: str, stamp: str) -> None:
    """numba has no public hook for this. If its insides change, nothing is cached."""
    uncached = getattr(dispatcher, "_cache", None)
    if uncached is None:
        return
    try:
        dispatcher.enable_caching()
        cache = dispatcher._cache
        if not all(hasattr(cache._cache_file, method) for method in ("load", "save", "flush")):
            raise AttributeError
        cache._cache_file = _Store(Path(cache.cache_path), name, stamp)
    except (RuntimeError, AttributeError):  # RuntimeError: nowhere to write
        dispatcher._cache = uncached


class _Store:
    """One file for each signature, named after all that its code depends on.

    numba's own store writes an index before its data, so that after a failed write the new
    index points at the old code. Here a file is whole and current, or it is absent.
    """

    def __init__(self, folder: Path, name: str, stamp: str) -> None:
        self.folder, self.stamp = folder, stamp
        self.name = re.sub(r"[<>]", "", f"{name}.{sys.implementation.cache_tag}")

    def load(self, key: object) -> Any:
        try:
            stored_key, code = pickle.loads(self._path(key).read_bytes())
        except Exception:  # absent or damaged, and unpickling may raise anything
            return None
        return code if stored_key == key else None

    def save(self, key: object, code: object) -> None:
        from numba.core.serialize import dumps

        scratch = self.folder / f".{uuid.uuid4().hex}.partial"
        with contextlib.suppress(OSError):  # a full disk only costs the next run its time
            self.flush(keep=self.stamp)
            self.folder.mkdir(parents=True, exist_ok=True)
            try:
                scratch.write_bytes(dumps((key, code)))
                scratch.replace(self._path(key))
            finally:
                scratch.unlink(missing_ok=True)

    def flush(self, keep: str | None = None) -> None:
        for file in self.folder.glob(f"{self.name}.*.nbc"):
            if f".{keep}." not in file.name:
                file.unlink(missing_ok=True)

    def _path(self, key: object) -> Path:
        return self.folder / f"{self.name}.{self.stamp}.{_digest(repr(key).encode())}.nbc"


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def _edited_since_import(file: Path) -> bool:
    return IMPORTED_AT < file.stat().st_mtime <= time.time()


@functools.cache
def _stamp(path: Path) -> str:
    versions = f"{sys.modules['numba'].__version__} {np.__version__}".encode()
    return _digest(versions + b"".join(file.read_bytes() for file in _sources(path)))


@functools.cache
def _sources(path: Path) -> list[Path]:
    """The file, and those of its package that it imports, directly or not."""
    root = path.parent
    while (root / "__init__.py").is_file():
        root = root.parent
    found, waiting = set(), {path}
    while waiting:
        found |= waiting
        waiting = {file for source in waiting for file in _imported_files(source, root)} - found
    return sorted(found)


@functools.cache
def _imported_files(path: Path, root: Path) -> list[Path]:
    stems = []
    running = [node for node in ast.parse(path.read_bytes()).body if not is_deferred(node)]
    for node in (inner for outer in running for inner in ast.walk(outer)):
        if isinstance(node, ast.Import):
            stems += [root.joinpath(*alias.name.split(".")) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            base = path.parents[node.level - 1] if node.level else root
            module = base.joinpath(*(node.module or "").split("."))
            stems += [stem for alias in node.names for stem in _homes(alias.name, module, root)]
    files = [file for stem in stems for file in (stem.with_suffix(".py"), stem / "__init__.py")]
    return [file for file in files if file.is_file()]


def _homes(name: str, module: Path, root: Path) -> list[Path]:
    """Where ``from module import name`` may find it; a lazy package hands it on."""
    if (module / f"{name}.py").is_file():
        return [module / name]
    front = module / "__init__.py"
    origin = deferred_imports(str(front)).get(name) if front.is_file() else None
    return [module, module / name, *([root.joinpath(*origin.split("."))] if origin else [])]
