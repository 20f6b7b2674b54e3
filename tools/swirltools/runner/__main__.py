"""The steps behind the Makefile's targets. Paths are relative to the working folder."""

import argparse
import shutil
import sys
from pathlib import Path

from swirlbook.errors import InputError, SwirlbookError
from swirltools.ledger.manifest import output_files, read_json
from swirltools.runner.stamps import BUILD, EXECUTED, FIGURES, build, build_unstamped, refresh


def run(name: str, text: str, out: str) -> None:
    """Run a notebook with a user's parameters, into a folder of its own."""
    from swirltools.ledger.collect import write_ledger
    from swirltools.runner import parameters
    from swirltools.runner.publish import run_notebook
    from swirltools.runner.reproduce import claimed

    notebook = _find(name)
    values = parameters.parse(text, parameters.defaults(notebook))
    folder = Path(out) if out else _fresh_folder(f"{notebook.parent.name}-{notebook.stem}")
    if folder.resolve().is_relative_to(FIGURES.resolve()):
        raise InputError(f"OUT={folder} lies in the published figures; choose another folder")
    with claimed(folder, f"{notebook.parent.name}/{notebook.stem}"):
        run_notebook(notebook, folder / "figures", folder / "notebooks", values)
        write_ledger(folder / "figures")
    print(f"results are in {folder}")


def ledger() -> None:
    """Merge the manifests, after dropping the outputs of notebooks that no longer exist."""
    from swirltools.ledger.collect import summarize, write_ledger

    manifests = {path: read_json(path) for path in FIGURES.glob("*/*.json")}
    gone = [path for path, content in manifests.items() if not Path(content["notebook"]).exists()]
    files = {
        path: {path.with_name(name) for name in output_files(content)}
        for path, content in manifests.items()
    }
    kept = {file for path in manifests if path not in gone for file in files[path]}
    for path in gone:
        for file in (*(files[path] - kept), path):
            file.unlink(missing_ok=True)
    print(summarize(FIGURES, write_ledger(FIGURES)))


def verify(only: list[str], jobs: int) -> None:
    """Recompute the studies or notebooks in `only`, or all, and compare with what is committed."""
    from swirltools.runner.publish import find_notebooks
    from swirltools.runner.reproduce import reproduce
    from swirltools.runner.verify import committed_figures, differences

    named = [find_notebooks(name) if "/" not in name else [_find(name)] for name in only]
    notebooks = list(dict.fromkeys(path.resolve() for group in named for path in group))
    scratch = BUILD / "verify"
    shutil.rmtree(scratch, ignore_errors=True)
    baseline = committed_figures(scratch / "committed")
    counts = reproduce(notebooks or find_notebooks(), scratch, jobs=jobs)
    moved = list(differences(baseline, scratch / "figures", complete=not only))
    if moved:
        print("\n".join(moved))
        raise SwirlbookError(f"{len(moved)} results moved; the new ones are in {scratch}")
    print(f"verified: all tables, plotted numbers and {counts.total()} verdicts agree")


def export(studies: list[str], run: str) -> None:
    """Write PDFs and LaTeX of the published `studies`, or of the `run` in a folder."""
    from swirltools.runner.export import export

    folders = [Path(run, name) for name in ("figures", "notebooks", "export")]
    figures, executed, out = folders if run else (FIGURES, EXECUTED, BUILD / "export")
    for document in export(figures, executed, out, studies):
        print(f"exported {document.with_suffix('')}; {document} shows it all")


def bibliography() -> None:
    """Write the manual's page from the BibTeX file."""
    from swirltools.report.bibliography import bibliography_page

    page = bibliography_page(Path("data/references.bib"))
    Path("docs/bibliography.md").write_text(page, encoding="utf-8")


def _find(name: str) -> Path:
    known = sorted(Path("notebooks").glob("*/*.ipynb"))
    if Path(name).is_file():
        return Path(name)
    wanted = "/" + name.removesuffix(".ipynb") + ".ipynb"
    matches = [path for path in known if f"/{path.as_posix()}".endswith(wanted)]
    if len(matches) != 1:
        listed = "".join(f"\n  {path}" for path in known)
        raise InputError(f"NOTEBOOK={name} is not one of:{listed}")
    return matches[0]


def _fresh_folder(name: str) -> Path:
    number = 1
    while True:
        folder = Path("runs") / f"{name}-{number}"
        try:
            folder.mkdir(parents=True)
        except FileExistsError:
            number += 1
        else:
            return folder


def main() -> int:
    """Carry out one step; report an expected failure in one line."""
    parser = argparse.ArgumentParser(prog="python -m swirltools.runner", description=__doc__)
    steps = parser.add_subparsers(dest="step", required=True)
    for step in ("build", "refresh"):
        steps.add_parser(step).add_argument("notebooks", type=Path, nargs="+")
    steps.add_parser("update").add_argument("notebooks", type=Path, nargs="*")
    steps.add_parser("ledger")
    steps.add_parser("bibliography")
    gather = steps.add_parser("export")
    gather.add_argument("only", nargs="*")
    gather.add_argument("--out", default="", help="the folder of a run on your own inputs")
    check = steps.add_parser("verify")
    check.add_argument("only", nargs="*")
    check.add_argument("--jobs", type=int, default=2)
    custom = steps.add_parser("run")
    custom.add_argument("notebook")
    custom.add_argument("--parameters", default="")
    custom.add_argument("--out", default="")
    arguments = parser.parse_args()
    try:
        if arguments.step == "run":
            run(arguments.notebook, arguments.parameters, arguments.out)
        elif arguments.step == "verify":
            verify(arguments.only, arguments.jobs)
        elif arguments.step == "update":
            build_unstamped(arguments.notebooks)
        elif arguments.step == "ledger":
            ledger()
        elif arguments.step == "export":
            export(arguments.only, arguments.out)
        elif arguments.step == "bibliography":
            bibliography()
        else:
            for notebook in arguments.notebooks:
                (build if arguments.step == "build" else refresh)(notebook)
    except (SwirlbookError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
