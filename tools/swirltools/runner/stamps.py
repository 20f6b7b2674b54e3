"""make's side of a run: the stamp of each notebook, and the rules that say when it is stale."""

import os
import re
import shutil
import time
from collections.abc import Sequence
from pathlib import Path

from swirltools.files import replacing
from swirltools.ledger.manifest import NO_PDF_VARIABLE, PDF_FOLDER_SUFFIX, read_json, write_json
from swirltools.runner.workers import run_each

FIGURES, BUILD = Path("figures"), Path("build")
EXECUTED = BUILD / "notebooks"


def build_unstamped(notebooks: Sequence[Path]) -> None:
    """Build the `notebooks` that have no stamp, as many at a time as make's ``-j`` allows."""
    flag = re.search(r"(?:^| )-j(\d*)", os.environ.get("MAKEFLAGS", "").partition(" -- ")[0])
    # Before version 4.2 make does not pass the number on.
    jobs = int(flag[1] or os.cpu_count() or 1) if flag else 1
    run_each(build, [path for path in notebooks if not _stamp(path).exists()], jobs)


def build(notebook: Path) -> None:
    """Run a notebook into ``figures/``, and tell make what it read and wrote."""
    from swirltools.runner.publish import run_notebook

    stamp = _stamp(notebook)
    stamp.unlink(missing_ok=True)
    started = time.time()
    inputs, outputs = run_notebook(notebook, FIGURES, EXECUTED)
    here = Path.cwd().resolve()
    read = " ".join(str(path.relative_to(here)) for path in inputs if path.is_relative_to(here))
    written = " ".join(map(str, [*outputs, BUILD / notebook]))
    written += f" $(if $({NO_PDF_VARIABLE}),,{(BUILD / notebook).with_suffix(PDF_FOLDER_SUFFIX)})"
    # The empty rule lets make go on when one of the inputs has since been removed.
    with replacing(stamp.with_suffix(".mk")) as rules:
        rules.write_text(f"{stamp}: {read} $(call force_if_missing,{written})\n{read}:\n")
    stamp.touch()
    # Dated from the start, so that an edit made during the run counts as newer.
    os.utime(stamp, (started, started))


def refresh(notebook: Path) -> None:
    """Store the outputs of the last build in the notebook itself."""
    from swirltools.runner.tolerances import STORED_ON, Exceptions, machine_kind

    if notebook.read_bytes() != (BUILD / notebook).read_bytes():
        shutil.copyfile(BUILD / notebook, notebook)
        _stamp(notebook).touch()
        print(f"refreshed {notebook}")
    name = f"{notebook.parent.name}/{notebook.stem}"
    if name in Exceptions.read().sampled:
        kinds = read_json(STORED_ON) if STORED_ON.exists() else {}
        if kinds.get(name) != machine_kind():
            write_json(STORED_ON, dict(sorted((kinds | {name: machine_kind()}).items())))


def _stamp(notebook: Path) -> Path:
    return (BUILD / notebook).with_suffix(".done")
