"""Runs notebooks side by side, in worker processes that each take many."""

import multiprocessing
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from swirlbook.errors import InputError, SwirlbookError


def run_each(task: Callable[[Path], object], notebooks: Sequence[Path], jobs: int) -> None:
    """Call `task` on each notebook, `jobs` at a time. One that fails does not stop the others."""
    if jobs < 1:
        raise InputError(f"jobs must be at least 1, not {jobs}")
    failures = []
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _start_worker)
    try:
        for run in [pool.submit(task, path) for path in notebooks]:
            try:
                run.result()
            except SwirlbookError as error:
                failures.append(error)
    finally:
        pool.shutdown(cancel_futures=True)
    if failures:
        raise type(failures[0])("; ".join(map(str, failures)))


def _start_worker() -> None:
    # jsonschema would spend over half a second on a grammar that no notebook needs.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    from swirltools.runner.kernel import become_worker

    become_worker()
