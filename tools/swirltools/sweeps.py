"""Sweeps of an expensive function, on any executor, that keep their finished points."""

import functools
import hashlib
import itertools
import json
import logging
import pkgutil
import uuid
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor, Future, as_completed
from pathlib import Path
from typing import Any

import pandas as pd

from swirlbook.errors import InputError, SwirlbookError
from swirltools.files import replacing

FORMAT_VERSION = 1

Point = Mapping[str, Any]

_log = logging.getLogger("swirlbook")


class SweepError(SwirlbookError):
    """Some points of a sweep failed. The others are stored."""


def grid(**axes: Iterable[Any]) -> list[dict[str, Any]]:
    """Every combination of the values on each axis, the last changing fastest.

    >>> grid(a=[1, 2], b=["x"])
    [{'a': 1, 'b': 'x'}, {'a': 2, 'b': 'x'}]
    """
    return [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]


def sweep(
    function: Callable[..., Point],
    points: Iterable[Point],
    *,
    folder: str | Path,
    executor: Executor | None = None,
    keep_going: bool = False,
) -> pd.DataFrame:
    """Call ``function(**point)`` for each point that `folder` does not hold yet.

    Each result is stored as it arrives, so the same call resumes an interrupted sweep.

    Parameters
    ----------
    function
        Returns a mapping. Its values, and those of the points, are numbers, text or lists.
    folder
        Holds one file for each point of this one function. Only the calling process writes there.
    executor
        Any ``concurrent.futures.Executor``, such as a process pool or Dask's
        ``client.get_executor()``. Without one, the points run here in turn.
    keep_going
        A point that raises never stops the others, and is tried again by the next call. With
        `keep_going` its message goes in a column ``error``, in place of a :class:`SweepError`.

    Returns
    -------
    One row for each point, in their order: its parameters, then its results.
    """
    store, listed = _Store(Path(folder), function), [dict(point) for point in points]
    keys = [_text(point, "a point") for point in listed]
    distinct = dict(zip(keys, listed, strict=True))
    results = {key: result for key in distinct if (result := store.read(key)) is not None}
    waiting = {key: point for key, point in distinct.items() if key not in results}
    failures: dict[str, Exception] = {}
    _log.info("sweep: %d of %d points are stored already", len(results), len(distinct))

    def keep(key: str, outcome: Callable[[], Point]) -> None:
        try:
            result = _checked(outcome(), distinct[key])
        except Exception as error:
            failures[key] = error
            _log.info("sweep: %s failed: %s", key, error)
        else:
            store.write(key, result)
            results[key] = result
            _log.info("sweep: %d of %d points done", len(results), len(distinct))

    if executor is None:
        for key, point in waiting.items():
            keep(key, functools.partial(function, **point))
    else:
        _run_on(executor, function, waiting, keep)

    errors = {key: f"{type(error).__name__}: {error}" for key, error in failures.items()}
    if failures and not keep_going:
        first = next(key for key in keys if key in failures)
        raise SweepError(
            f"{len(failures)} of {len(distinct)} points failed, and the rest are in {folder}; "
            f"the first is {first}: {errors[first]}"
        ) from failures[first]
    rows = [point | results.get(key, {}) for key, point in zip(keys, listed, strict=True)]
    table = pd.DataFrame(rows)
    return table.assign(error=[errors.get(key, "") for key in keys]) if keep_going else table


def _run_on(
    executor: Executor,
    function: Callable[..., Point],
    points: dict[str, dict[str, Any]],
    keep: Callable[[str, Callable[[], Point]], None],
) -> None:
    pending: dict[Future[Point], str] = {}
    # Dask takes equal calls for one, and would answer a new try with the error of the last.
    attempt = uuid.uuid4().hex
    try:
        for key, point in points.items():
            # Bound first, because Dask would take a parameter such as "key" for its own.
            pending[executor.submit(_call, function, point, attempt)] = key
        for future in as_completed(list(pending)):
            keep(pending[future], future.result)
            del pending[future]
    finally:
        for future in pending:
            future.cancel()
        for future, key in pending.items():
            if future.done() and not future.cancelled() and future.exception() is None:
                keep(key, future.result)


def _call(function: Callable[..., Point], point: Point, _attempt: str) -> Point:
    return function(**point)


def _checked(result: Any, point: Point) -> dict[str, Any]:
    """The result as it will read back, so that a resumed sweep equals an unbroken one."""
    if not isinstance(result, Mapping):
        raise InputError(f"the function must return a mapping, not {type(result).__name__}")
    if taken := sorted({*point, "error"} & set(result)):
        raise InputError(f"the result's name {taken[0]!r} is already that of a column")
    return json.loads(_text(dict(result), "a result", sort_keys=False))


def _text(value: Any, what: str, *, sort_keys: bool = True) -> str:
    def plain(item: Any) -> Any:
        if not hasattr(item, "tolist"):
            raise InputError(f"{what} must hold numbers, text or lists, not {type(item).__name__}")
        return item.tolist()

    return json.dumps(value, sort_keys=sort_keys, default=plain)


def _identity(function: Any) -> Sequence[Any]:
    """The function's name, with the arguments that a ``functools.partial`` has fixed."""
    if isinstance(function, functools.partial):
        return [*_identity(function.func), function.args, function.keywords]
    named = function if hasattr(function, "__qualname__") else type(function)
    return [f"{named.__module__}.{named.__qualname__}"]


def _today(identity: list[Any]) -> list[Any]:
    """A stored identity, under the present name of a function of ours that has moved since."""
    if not str(identity[0]).startswith(("swirlbook.", "swirltools.")):
        return identity
    try:
        return [*_identity(pkgutil.resolve_name(identity[0])), *identity[1:]]
    except (ImportError, AttributeError, ValueError):
        return identity


class _Store:
    """One JSON file for each point, written whole or not at all."""

    def __init__(self, folder: Path, function: Any) -> None:
        self.folder = folder
        self.function = json.loads(_text(_identity(function), "a partial function's arguments"))
        folder.mkdir(parents=True, exist_ok=True)
        if (any_point := next(folder.glob("point-*.json"), None)) is not None:
            self._load(any_point)

    def _path(self, key: str) -> Path:
        return self.folder / f"point-{hashlib.sha256(key.encode()).hexdigest()[:20]}.json"

    def read(self, key: str) -> dict[str, Any] | None:
        return self._load(path) if (path := self._path(key)).exists() else None

    def _load(self, path: Path) -> dict[str, Any]:
        try:
            record = json.loads(path.read_bytes())
            version = record["format_version"]
            if version == FORMAT_VERSION:
                function, result = record["function"], dict(record["result"])
        except (ValueError, KeyError, TypeError):
            raise InputError(f"{path} is damaged; delete it to compute that point again") from None
        if version != FORMAT_VERSION:
            raise InputError(f"{path} has format {version}; this version reads {FORMAT_VERSION}")
        if _today(function) != self.function:
            raise InputError(f"{self.folder} holds a sweep of {function}; choose another folder")
        return result

    def write(self, key: str, result: dict[str, Any]) -> None:
        record = {"format_version": FORMAT_VERSION, "function": self.function}
        with replacing(self._path(key)) as file:
            file.write_text(json.dumps(record | {"point": json.loads(key), "result": result}))
