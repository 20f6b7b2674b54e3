"""Gathers figures as PDF, and captions and tables as LaTeX, from notebooks that have run."""

import re
import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from swirlbook.errors import InputError
from swirlbook.validation import require_choice
from swirltools.ledger.items import inventory
from swirltools.ledger.manifest import PDF_FOLDER_SUFFIX, read_manifests
from swirltools.paths import data_path
from swirltools.report.latex import PACKAGES, figure_latex, table_latex

#: Between the widths of one column and of two, in the points of an SVG file.
_WIDE_POINTS = 380


def export(figures: Path, executed: Path, out: Path, studies: Sequence[str] = ()) -> list[Path]:
    """Write ``out/<study>/``, and ``out/references.bib``. No notebook is run.

    Parameters
    ----------
    figures
        The folder with the studies' manifests and tables.
    executed
        The folder of the executed notebooks, beside which their PDFs wait.
    out
        Files of an earlier export are replaced, and others are left alone.
    studies
        By default, all that `figures` holds.

    Returns
    -------
    list of Path
        For each study, a document that takes in all its figures and tables.
    """
    manifests = read_manifests(figures)
    if not (present := sorted({manifest["study"] for manifest in manifests})):
        raise InputError(f"{figures} holds no results; name the folder that `make run` wrote")
    for study in studies:
        require_choice("study", study, present)
    documents = []
    for study in studies or present:
        texts, pdfs = {}, []
        for manifest in (manifest for manifest in manifests if manifest["study"] == study):
            notebook = Path(manifest["notebook"]).relative_to("notebooks")
            folder = executed / notebook.with_suffix(PDF_FOLDER_SUFFIX)
            for name, output in manifest["outputs"].items():
                texts[name] = _latex(figures / study, name, output)
                pdfs += [folder / f"{name}.pdf"] * (f"{name}.svg" in output["files"])
        if absent := [pdf for pdf in pdfs if not pdf.exists()]:
            raise InputError(
                f"{absent[0]} is missing; run the notebook {absent[0].parent.stem} again"
            )
        (out / study).mkdir(parents=True, exist_ok=True)
        for pdf in pdfs:
            shutil.copyfile(pdf, out / study / pdf.name)
        for name, text in texts.items():
            (out / study / f"{name}.tex").write_text(text, encoding="utf-8")
        documents.append(out / f"{study}.tex")
        documents[-1].write_text(_document(study, list(texts)), encoding="utf-8")
    shutil.copyfile(data_path("references.bib"), out / "references.bib")
    return documents


def _latex(folder: Path, name: str, output: dict[str, Any]) -> str:
    shows = inventory().get((folder.name, name)) or name.replace("-", " ")
    caption = output["note"] or f"{shows[0].upper()}{shows[1:]}."
    label = f"{folder.name}:{name}"
    if f"{name}.svg" in output["files"]:
        width = re.search(rb'<svg [^>]*width="([\d.]+)pt', (folder / f"{name}.svg").read_bytes())
        return figure_latex(name, label, caption, wide=not width or float(width[1]) > _WIDE_POINTS)
    data = pd.read_csv(folder / f"{name}.csv", keep_default_na=False, na_values=[""])
    return table_latex(data, label, caption, output.get("headings"))


def _document(study: str, names: list[str]) -> str:
    lines = [
        r"\documentclass[a4paper]{article}",
        r"\usepackage[textwidth=181mm,textheight=260mm]{geometry}",
        rf"\usepackage{{{PACKAGES}}}",
        rf"\graphicspath{{{{{study}/}}}}",
        r"\begin{document}",
        *(rf"\input{{{study}/{name}}}\clearpage" for name in names),
        r"\end{document}",
    ]
    return "\n".join(lines) + "\n"
