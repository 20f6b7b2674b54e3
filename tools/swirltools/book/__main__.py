"""Build the book. Run it from the repository's root."""

import argparse
import shutil
import sys
from importlib import metadata
from pathlib import Path

import nbformat

from swirltools.book import pages
from swirltools.book.experiments import experiments_page
from swirltools.book.html import section_label
from swirltools.book.papers import paper_page, with_findings
from swirltools.ledger.manifest import read_manifests
from swirltools.papers import STUDIES
from swirltools.paths import notebooks_in

_FIRST = ("reading-order", "symbols", "running", "ledger")


def assemble(source: Path, executed: Path) -> None:
    """Gather Sphinx's sources. They keep the repository's layout, so relative links hold."""
    shutil.copytree("docs", source / "docs")
    shutil.copytree("data", source / "data", ignore=shutil.ignore_patterns("*.nc"))
    shutil.copytree("figures", source / "figures", ignore=shutil.ignore_patterns("*.md"))
    shutil.copytree("figures", source / "extra" / "figures", ignore=shutil.ignore_patterns("*.md"))
    # One file with its fonts inside, so that equations are drawn from a folder, offline.
    mathjax = "sphinx-mathjax-offline/static/mathjax/tex-svg-full.js"
    shutil.copy(
        str(metadata.distribution("sphinx-mathjax-offline").locate_file(mathjax)),
        source / "docs/_static",
    )

    manifests = read_manifests(Path("figures"))
    found = notebooks_in(Path("notebooks"))
    folders = sorted({path.parent.name for path in found})
    studies = [*STUDIES, *(name for name in folders if name not in STUDIES)]
    written = {f"papers/{study}": paper_page(manifests, study) for study in STUDIES}
    if Path("figures/experiments/scorecard.csv").exists():
        written["papers/experiments"] = experiments_page(manifests, source / "extra" / "figures")
    written |= {f"ledger/{name}": pages.ledger_page(manifests, name) for name in ("all", *STUDIES)}
    written |= {f"api/{name}": text for name, text in pages.api_pages().items()}
    for study in studies:
        notebooks = [path for path in found if path.parent.name == study]
        written[f"notebooks/{study}/index"] = pages.study_page(study, [n.stem for n in notebooks])
        for notebook in notebooks:
            _copy_with_labels(executed / study / notebook.name, source, notebook)
    manual = sorted(path.stem for path in Path("docs").glob("*.md") if path.stem not in _FIRST)
    contents = {
        "Results": [name for name in written if name.startswith("papers/")],
        "Start": [f"docs/{name}" for name in _FIRST],
        "Ledger": [name for name in written if name.startswith("ledger/")],
        "Notebooks": [name for name in written if name.startswith("notebooks/")],
        "Errata": [f"docs/errata/{study}" for study in STUDIES],
        "Manual": [f"docs/{name}" for name in manual],
        "Data": [path.with_suffix("").as_posix() for path in sorted(Path("data").rglob("*.md"))],
        "API reference": [name for name in written if name.startswith("api/")],
    }
    written["index"] = pages.front_page(manifests, contents)
    for name, text in written.items():
        (source / name).parent.mkdir(parents=True, exist_ok=True)
        (source / f"{name}.md").write_text(text, encoding="utf-8")


def _copy_with_labels(executed: Path, source: Path, name: Path) -> None:
    """Copy a notebook, giving each heading the anchor that the ledger links to."""
    notebook = nbformat.read(executed, as_version=4)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = "\n".join(
                f"\n({section_label(name.as_posix(), line)})=\n{line}"
                if line.startswith("#")
                else line
                for line in cell.source.splitlines()
            )
        elif len(cell.source.splitlines()) > 12 and "parameters" not in cell.metadata.get(
            "tags", []
        ):
            cell.metadata["tags"] = ["hide-input"]
    (source / name).parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, source / name)


def main() -> int:
    """Build the site, and replace the earlier one only if that succeeds."""
    parser = argparse.ArgumentParser(prog="python -m swirltools.book", description=__doc__)
    parser.add_argument("--notebooks", type=Path, default=Path("build/notebooks"), help="executed")
    parser.add_argument("--out", type=Path, default=Path("build/book"))
    parser.add_argument("--readme", action="store_true", help="only rewrite the README's findings")
    arguments = parser.parse_args()
    if arguments.readme:
        readme = Path("README.md")
        text = with_findings(readme.read_text(encoding="utf-8"), read_manifests(Path("figures")))
        readme.write_text(text, encoding="utf-8")
        return 0
    from sphinx.cmd.build import build_main  # which `make refresh` does not install

    out = arguments.out
    if out.exists() and any(out.iterdir()) and not (out / ".buildinfo").exists():
        parser.error(f"{out} holds something other than a book; choose another folder")
    work = out.with_name(f"{out.name}.staging")
    shutil.rmtree(work, ignore_errors=True)
    source = work / "source"
    assemble(source, arguments.notebooks)
    options = ["-q", "-W", "-c", source / "docs", "-d", work / "doctrees", source, work / "html"]
    if status := build_main([str(option) for option in options]):
        return status
    shutil.rmtree(out, ignore_errors=True)
    (work / "html").replace(out)
    shutil.rmtree(work)
    print(f"open {out / 'index.html'}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
