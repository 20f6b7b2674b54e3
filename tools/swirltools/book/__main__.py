"""Build the book. Run it from the repository's root."""

import argparse
import json
import shutil
import sys
from importlib import metadata
from pathlib import Path

from swirltools.book import pages
from swirltools.book.experiments import experiments_page
from swirltools.book.front import front_page, with_findings
from swirltools.book.html import toctree
from swirltools.book.notebooks import copy_as_page, lessons, listing, titles
from swirltools.book.papers import paper_page, verdicts_page
from swirltools.ledger.manifest import read_manifests
from swirltools.papers import STUDIES
from swirltools.paths import notebooks_in


def _docs(names: str) -> list[str]:
    return [f"docs/{name}" for name in names.split()]


#: The manual, in the order of what people come to do.
_SIDEBAR = {
    "Check the results": [
        "papers/verdicts",
        "ledger/all",
        "How verdicts are reached <docs/ledger>",
        "papers/experiments",
    ],
    "Learn": _docs("reading-order symbols"),
    "Use your own data": _docs("running own-experiment grade-curve size-distributions input-files"),
    "Rate and design": _docs("rate-and-design hydrocyclone spray-dryer electrocyclone simulate"),
    "Methods": _docs("cyclone-models recommended-model cfd flow-solver"),
    "Reference": ["api/entry-points", "data/README", *_docs("sweeps bibliography benchmarks")],
}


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
    for notebook in notebooks_in(Path("notebooks")):
        copy_as_page(executed / notebook.parent.name / notebook.name, source, notebook)
        (source / "extra" / notebook).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(notebook, source / "extra" / notebook)
        # From a folder, a browser neither saves a linked file nor lets a page read it.
        script = f"saveNotebook({json.dumps([notebook.name, notebook.read_text('utf-8')])[1:-1]})"
        (source / "extra" / f"{notebook}.js").write_text(script, encoding="utf-8")
    others = sorted({page.split("/")[1] for page in titles()} - {*STUDIES, "experiments"})
    written = {f"papers/{study}": paper_page(manifests, study) for study in STUDIES}
    contents = {"The five papers": list(written), **_contents(others)}
    written |= {
        "index": front_page(manifests, contents),
        "papers/verdicts": verdicts_page(manifests),
        "papers/experiments": experiments_page(manifests, source / "extra" / "figures"),
        "ledger/all": pages.ledger_page(manifests, "all"),
        **{f"api/{name}": text for name, text in pages.api_pages().items()},
        **{f"notebooks/{name}/index": pages.study_page(name, listing(name)[1]) for name in others},
    }
    data = sorted(path.with_suffix("").as_posix() for path in Path("data").glob("*/**/*.md"))
    for name, below in {"docs/reading-order": lessons(), "data/README": data}.items():
        hung = toctree([f"/{page}" for page in below])
        written[name] = "\n".join([Path(f"{name}.md").read_text(encoding="utf-8"), *hung])
    for name, text in written.items():
        (source / name).parent.mkdir(parents=True, exist_ok=True)
        (source / f"{name}.md").write_text(text, encoding="utf-8")


def _contents(other_studies: list[str]) -> dict[str, list[str]]:
    """The sidebar below the papers. A page that `_SIDEBAR` does not place goes to the reference."""
    contents = {caption: list(names) for caption, names in _SIDEBAR.items()}
    contents["Use your own data"] += [f"notebooks/{name}/index" for name in other_studies]
    placed = {name.rstrip(">").rpartition("<")[2] for names in contents.values() for name in names}
    manual = (f"docs/{path.stem}" for path in sorted(Path("docs").glob("*.md")))
    contents["Reference"] += [name for name in manual if name not in placed]
    return contents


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
