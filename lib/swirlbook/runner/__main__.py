"""The steps behind the Makefile's targets. Paths are relative to the working folder."""

import argparse
import os
import shutil
import sys
import time
from pathlib import Path

from swirlbook.errors import InputError, SwirlbookError
from swirlbook.report.ledger import write_ledger

FIGURES, BUILD = Path("figures"), Path("build")
EXECUTED = BUILD / "notebooks"


def build(notebook: Path) -> None:
    """Run a notebook into ``figures/``, and tell make what it read and wrote."""
    from swirlbook.runner.publish import run_notebook

    stamp = _stamp(notebook)
    stamp.unlink(missing_ok=True)
    started = time.time()
    inputs, outputs = run_notebook(notebook, FIGURES, EXECUTED)
    here = Path.cwd().resolve()
    read = " ".join(str(path.relative_to(here)) for path in inputs if path.is_relative_to(here))
    written = " ".join(map(str, [*outputs, BUILD / notebook]))
    rules = stamp.with_suffix(".part")
    # The empty rule lets make go on when one of the inputs has since been removed.
    rules.write_text(f"{stamp}: {read} $(call force_if_missing,{written})\n{read}:\n")
    rules.replace(stamp.with_suffix(".mk"))
    stamp.touch()
    # Dated from the start, so that an edit made during the run counts as newer.
    os.utime(stamp, (started, started))


def refresh(notebook: Path) -> None:
    """Store the outputs of the last build in the notebook itself."""
    if notebook.read_bytes() != (BUILD / notebook).read_bytes():
        shutil.copyfile(BUILD / notebook, notebook)
        _stamp(notebook).touch()
        print(f"refreshed {notebook}")


def run(name: str, text: str, out: str) -> None:
    """Run a notebook with a user's parameters, into a folder of its own."""
    from swirlbook.runner import parameters
    from swirlbook.runner.publish import run_notebook

    notebook = _find(name)
    values = parameters.parse(text, parameters.defaults(notebook))
    folder = Path(out) if out else _fresh_folder(f"{notebook.parent.name}-{notebook.stem}")
    if folder.resolve().is_relative_to(FIGURES.resolve()):
        raise InputError(f"OUT={folder} lies in the published figures; choose another folder")
    if folder.exists() and (folder.is_file() or any(folder.iterdir())):
        raise InputError(f"OUT={folder} is not an empty folder; choose another")
    run_notebook(notebook, folder / "figures", folder / "notebooks", values)
    write_ledger(folder / "figures")
    print(f"results are in {folder}")


def ledger() -> None:
    """Merge the manifests, after dropping the outputs of notebooks that no longer exist."""
    from swirlbook.report.manifest import output_files, read_json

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
    counts = write_ledger(FIGURES)
    print(f"{FIGURES}/claims.csv:", ", ".join(f"{n} {name}" for name, n in counts.most_common()))


def _stamp(notebook: Path) -> Path:
    return (BUILD / notebook).with_suffix(".done")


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
    parser = argparse.ArgumentParser(prog="python -m swirlbook.runner", description=__doc__)
    steps = parser.add_subparsers(dest="step", required=True)
    for step in ("build", "refresh"):
        steps.add_parser(step).add_argument("notebooks", type=Path, nargs="+")
    steps.add_parser("ledger")
    custom = steps.add_parser("run")
    custom.add_argument("notebook")
    custom.add_argument("--parameters", default="")
    custom.add_argument("--out", default="")
    arguments = parser.parse_args()
    try:
        if arguments.step == "run":
            run(arguments.notebook, arguments.parameters, arguments.out)
        elif arguments.step == "ledger":
            ledger()
        else:
            for notebook in arguments.notebooks:
                (build if arguments.step == "build" else refresh)(notebook)
    except SwirlbookError as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
