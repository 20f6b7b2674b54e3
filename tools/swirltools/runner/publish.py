"""Runs a notebook, and publishes its outputs only once all of them exist."""

import os
import shutil
import time
from pathlib import Path
from typing import Any

import nbformat

from swirlbook.validation import require_choice
from swirltools.files import replacing
from swirltools.ledger import manifest
from swirltools.paths import ROOT, notebooks_in
from swirltools.runner.kernel import NotebookError, execute
from swirltools.runner.parameters import defaults
from swirltools.runner.record import run_record

_SLOW_STUDIES = ("electrocyclone", "experiments", "spray_dryer")


def find_notebooks(*studies: str) -> list[Path]:
    """The compendium's notebooks, or those of some studies, with the slow studies first."""
    found = notebooks_in(ROOT / "notebooks")
    for study in studies:
        require_choice("study", study, sorted({path.parent.name for path in found}))
    found.sort(key=lambda path: path.parent.name not in _SLOW_STUDIES)
    return [path for path in found if not studies or path.parent.name in studies]


def run_notebook(
    notebook: Path, figures: Path, executed: Path, parameters: dict[str, Any] | None = None
) -> tuple[list[Path], list[Path]]:
    """Run `notebook`; return the files that it read and those that it published.

    Figures, tables and the manifest go to ``figures/<study>/``. The executed notebook and the
    run's record go to ``executed/<study>/``. A run that fails changes nothing in `figures`.
    """
    study, started = notebook.resolve().parent.name, time.monotonic()
    result = executed / study / notebook.name
    staging = result.with_suffix(".staging")
    shutil.rmtree(staging, ignore_errors=True)
    staging.mkdir(parents=True)
    values = defaults(notebook) | (parameters or {})
    print(f"running {study}/{notebook.stem}", flush=True)
    execute(notebook, staging / notebook.name, staging, parameters or {})
    if not (staging / manifest.HANDOVER_FILE).exists():
        raise NotebookError(f"{notebook.name} did not end with report.close()")
    content = manifest.read_json(staging / manifest.HANDOVER_FILE)
    inputs = [notebook.resolve(), *map(Path, content.pop("inputs"))]
    record = run_record(inputs, values, content.pop("seeds"))
    for name, section in _sections(staging / notebook.name).items():
        content["outputs"][name]["section"] = section
    content["notebook"] = f"notebooks/{study}/{notebook.name}"
    published = _publish(content, staging, figures / content["study"] / f"{notebook.stem}.json")
    pdfs = result.with_suffix(manifest.PDF_FOLDER_SUFFIX)
    shutil.rmtree(pdfs, ignore_errors=True)
    if not os.environ.get(manifest.NO_PDF_VARIABLE):
        pdfs.mkdir()
        published += [pdf.replace(pdfs / pdf.name) for pdf in sorted(staging.glob("*.pdf"))]
    manifest.write_json(result.with_suffix(".run.json"), record)
    (staging / notebook.name).replace(result)
    shutil.rmtree(staging)
    print(f"finished {study}/{notebook.stem} in {time.monotonic() - started:.0f} s", flush=True)
    return inputs, published


def _publish(content: dict[str, Any], staging: Path, target: Path) -> list[Path]:
    folder = target.parent
    folder.mkdir(parents=True, exist_ok=True)
    before = manifest.output_files(manifest.read_json(target)) if target.exists() else []
    manifest.write_json(staging / target.name, content)
    names = [*manifest.output_files(content), target.name]
    for name in names:
        # By way of a neighbour, because only a rename within one file system is atomic.
        with replacing(folder / name) as neighbour:
            shutil.move(staging / name, neighbour)
    if dropped := set(before) - set(names):
        for path in folder.glob("*.json"):
            dropped -= set(manifest.output_files(manifest.read_json(path)))
        for name in dropped:
            (folder / name).unlink(missing_ok=True)
    return [folder / name for name in names]


def _sections(executed: Path) -> dict[str, str]:
    """For each output, the heading under which the notebook made it."""
    sections, heading = {}, ""
    for cell in nbformat.read(executed, as_version=4).cells:
        if cell.cell_type == "markdown":
            headings = [line for line in cell.source.splitlines() if line.startswith("#")]
            heading = headings[-1].lstrip("# ") if headings else heading
        for output in cell.get("outputs", []):
            if name := output.get("metadata", {}).get(manifest.OUTPUT_TAG):
                sections[name] = heading
    return sections
