"""Runs notebooks on a second, distant set of parameters, and shows that each of them matters.

The sets are in ``other_inputs/<study>.toml``, one table for each notebook. After the run on the
whole set, each parameter in turn goes back to its default, or to its value in the sub-table
``probe``. That run stops at the first figure or table whose numbers differ. A parameter that must
leave the numbers alone, such as a count of workers, is listed in ``inert``. One that has no second
value without an hour's CFD is listed in ``untried``.

The cells run in this process and, without ``--draw``, no figure is rendered. That is many times
cheaper than a kernel for each run.
"""

import argparse
import contextlib
import io
import json
import os
import re
import shutil
import sys
import tempfile
import time
import tomllib
import traceback
from dataclasses import dataclass, field
from pathlib import Path
from unittest import mock

import matplotlib.pyplot as plt
from matplotlib.text import Text

from swirltools.ledger import manifest
from swirltools.papers import STUDIES
from swirltools.paths import ROOT, notebooks_in
from swirltools.report import lesson
from swirltools.report import notebook as reporting
from swirltools.runner.parameters import defaults

NOT_A_NUMBER = re.compile(r"(?<![\w.])(nan|inf)(?![\w])")


class Moved(BaseException):
    """An output differs, so the rest of the notebook need not run."""


@dataclass
class Run:
    numbers: dict = field(default_factory=dict)
    sentences: list = field(default_factory=list)
    handover: dict = field(default_factory=dict)


def name_of(path):
    return f"{path.parent.name}/{path.stem}"


def second_set(path):
    """The notebook's distant values, the probes' values, and the inert and untried names."""
    file = Path(__file__).with_suffix("") / f"{path.parent.name}.toml"
    tables = tomllib.loads(file.read_text(encoding="utf-8")) if file.exists() else {}
    if (values := tables.get(path.stem)) is None:
        return None
    return values, values.pop("probe", {}), values.pop("inert", []), values.pop("untried", [])


def gaps(path):
    """What the notebook's second set leaves untried."""
    if (found := second_set(path)) is None:
        return ["has no second set of parameters"]
    (values, probes, inert, untried), usual = found, defaults(path)
    given, back = usual | values, usual | probes
    unknown = {*values, *probes, *inert, *untried} - set(usual)
    fixed = [name for name in usual if given[name] == back[name] and name not in untried]
    return [*map("has no parameter {}".format, unknown), *map("never varies {}".format, fixed)]


@contextlib.contextmanager
def recording(run, against, draw):
    """Note the numbers and sentences that a notebook puts out."""
    write_csv, figure = reporting.Report._write_csv, reporting.Report.figure

    def keep_numbers(report, name, data):
        write_csv(report, name, data)
        run.numbers[name] = (report._folder / f"{name}.csv").read_text(encoding="utf-8")
        if against and against.numbers.get(name) != run.numbers[name]:
            raise Moved

    def keep_labels(report, name, drawing, *arguments, **options):
        if not against:
            run.sentences += [text.get_text() for text in drawing.findobj(Text) if text.get_text()]
        figure(report, name, drawing, *arguments, **options)

    def keep_sentence(views, **_):
        if "text/markdown" in views or "<details>" in views.get("text/html", ""):
            run.sentences.append(views["text/plain"])

    def first_frame(drawing, move, frames, **_):
        move(next(iter(frames)))
        plt.close(drawing)

    patches = [
        (reporting.Report, "_write_csv", keep_numbers),
        (reporting.Report, "figure", keep_labels),
        (reporting, "display", keep_sentence),
        (reporting, "table_views", lambda *_, **__: {}),
        (reporting, "_preview", lambda _: ""),
        (lesson, "display", keep_sentence),
    ]
    if not draw:
        patches += [(reporting, "save_figure", lambda *_: None), (lesson, "animate", first_frame)]
    with contextlib.ExitStack() as stack:
        for patch in patches:
            stack.enter_context(mock.patch.object(*patch))
        printed = stack.enter_context(contextlib.redirect_stdout(io.StringIO()))
        stack.callback(plt.close, "all")
        yield
    run.sentences += printed.getvalue().splitlines()


def execute(path, given, *, against=None, draw=None):
    """Run the cells as the runner would. Raises `Moved` once an output differs from `against`."""
    run, namespace = Run(), {"__name__": "__main__"}
    chosen = json.dumps({"defaults": defaults(path), "given": given})
    with tempfile.TemporaryDirectory(prefix="swirlbook-") as scratch:
        folder = Path(draw or scratch)
        variables = {manifest.OUTPUT_VARIABLE: str(folder), manifest.PARAMETERS_VARIABLE: chosen}
        with mock.patch.dict(os.environ, variables), recording(run, against, draw):
            for number, cell in enumerate(json.loads(path.read_bytes())["cells"]):
                if cell["cell_type"] == "code":
                    exec(compile("".join(cell["source"]), f"cell {number}", "exec"), namespace)
                if "parameters" in cell["metadata"].get("tags", []):
                    namespace |= json.loads(chosen)["given"]
        run.handover = manifest.read_json(folder / manifest.HANDOVER_FILE)
    run.sentences += [output["note"] for output in run.handover["outputs"].values()]
    return run


def failure(error):
    frames = traceback.extract_tb(error.__traceback__)
    cells = [f"{f.filename}, line {f.lineno}" for f in frames if f.filename.startswith("cell ")]
    return f"{cells[-1] if cells else 'the end'}: {type(error).__name__}: {error}"


def faults(path, *, draw=None, probing=True):
    """What goes wrong with the notebook on its second set, in words."""
    if found := gaps(path):
        return found
    values, probes, inert, untried = second_set(path)
    try:
        run = execute(path, values, draw=draw)
    except Exception as error:
        return [f"fails in {failure(error)}"]
    if draw:
        text = "\n".join(dict.fromkeys(run.sentences))
        (draw / "sentences.txt").write_text(text + "\n", encoding="utf-8")
    found = [f"says {text!r}" for text in run.sentences if NOT_A_NUMBER.search(text)]
    if path.parent.name in STUDIES and (run.handover["claims"] or run.handover["findings"]):
        found.append("passes a verdict on the paper")
    for name, value in (defaults(path) | probes).items():
        if name in untried or not probing:
            continue
        try:
            moved = execute(path, values | {name: value}, against=run).numbers != run.numbers
        except Moved:
            moved = True
        except Exception as error:
            found.append(f"with {name} = {value!r}, fails in {failure(error)}")
            continue
        if moved == (name in inert):
            found.append(f"{name} changes {'a' if moved else 'no'} figure or table")
    return found


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("only", nargs="*", help="studies, or starts of names such as cut_size/01")
    parser.add_argument("--draw", type=Path, help="a folder for the figures and sentences")
    parser.add_argument("--no-probes", action="store_true", help="run only the whole set")
    arguments = parser.parse_args()
    starts = tuple(arguments.only) or ""
    paths = [path for path in notebooks_in(ROOT / "notebooks") if name_of(path).startswith(starts)]
    if not paths:
        parser.error(f"no notebook's name starts with {' or '.join(starts)}")
    draw = arguments.draw and arguments.draw.resolve()
    os.chdir(ROOT)
    plt.switch_backend("agg")
    failed = False
    for path in paths:
        started, folder = time.process_time(), draw and draw / name_of(path)
        if folder:
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir(parents=True)
        found = faults(path, draw=folder, probing=not arguments.no_probes)
        spent = time.process_time() - started
        print(f"{'FAILED' if found else 'ok':6} {name_of(path)} ({spent:.0f} s)", flush=True)
        print("".join(f"  {fault}\n" for fault in found), end="")
        failed |= bool(found)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
