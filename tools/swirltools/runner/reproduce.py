"""Runs many notebooks into one folder, without make."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from swirlbook.errors import InputError
from swirltools.ledger.collect import write_ledger
from swirltools.runner.publish import run_notebook
from swirltools.runner.workers import run_each


def require_empty(folder: Path) -> None:
    """Refuse a folder in which a run could overwrite something."""
    if folder.exists() and (folder.is_file() or any(folder.iterdir())):
        raise InputError(f"{folder} is not an empty folder; choose another")


@contextmanager
def claimed(folder: Path, run: str, *, force: bool = False) -> Iterator[None]:
    """Take an empty folder for `run`, or one in which the same run was killed or failed."""
    mark = folder / ".unfinished"
    if not force and not (mark.is_file() and mark.read_bytes() == run.encode()):
        require_empty(folder)
    folder.mkdir(parents=True, exist_ok=True)
    mark.write_bytes(run.encode())
    yield
    mark.unlink(missing_ok=True)


def reproduce(notebooks: list[Path], folder: Path, *, jobs: int = 1) -> Counter[str]:
    """Run `notebooks` into ``folder/figures`` and ``folder/notebooks``; count the verdicts.

    A notebook that fails does not stop the others, but no ledger is written without it.
    """
    figures = folder / "figures"
    run_each(partial(run_notebook, figures=figures, executed=folder / "notebooks"), notebooks, jobs)
    return write_ledger(figures)
