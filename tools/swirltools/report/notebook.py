"""What a notebook calls to publish figures, tables and verdicts."""

import base64
import io
import logging
import os
import re
import sys
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure
from PIL import Image

from swirlbook.errors import InputError, SwirlbookError
from swirlbook.validation import require_choice
from swirltools import paths
from swirltools.ledger import manifest
from swirltools.ledger.claims import ORIGINS, VERDICTS
from swirltools.papers import STUDIES
from swirltools.plots.in_view import bring_into_view
from swirltools.plots.style import add_note, apply_style, print_faults, save_figure
from swirltools.report.own_inputs import describe_changes, run_parameters
from swirltools.report.tables import flat, table_views
from swirltools.report.verdicts import Verdicts

_NO_VERDICT = "These are not the paper's inputs, so this run passes no verdict on the paper."


class Report(Verdicts):
    """Collects one notebook's outputs and claims.

    Under the runner the files go to a staging folder, and are published only if the whole
    notebook succeeds. In JupyterLab or nbval they go to a temporary folder, so that trying
    things out never touches ``figures/``. The methods that record claims are those of
    :class:`~swirltools.report.verdicts.Verdicts`.

    Parameters
    ----------
    study
        The study's id, such as ``"cut_size"``.
    seeds
        The random seeds in use, by purpose, for the run's record.
    settings
        The parameters that set only our numerics, such as a seed or a mesh. A change to any
        other parameter leaves the paper's case, and the run then passes no verdict.

    Attributes
    ----------
    as_published : bool
        Whether this run has the paper's inputs.
    """

    def __init__(
        self, study: str, *, seeds: dict[str, int] | None = None, settings: Iterable[str] = ()
    ) -> None:
        self.study = study
        self._parameters, self._changed = run_parameters(study)
        own = {name: self._changed[name] for name in self._changed if name not in set(settings)}
        self.as_published = not own
        self._own_inputs = describe_changes(own) if own and study in STUDIES else ""
        self._seeds = seeds or {}
        self._outputs, self._claims = {}, {}
        self._findings: list[str] = []
        self._failed: dict[str, str] = {}
        self._under_runner = manifest.OUTPUT_VARIABLE in os.environ
        if self._under_runner:
            self._folder = Path(os.environ[manifest.OUTPUT_VARIABLE])
        else:
            self._scratch = tempfile.TemporaryDirectory(prefix="swirlbook-")
            self._folder = Path(self._scratch.name)
        # The inline backend brings its own settings when it loads, so load it first.
        plt.close(plt.figure())
        apply_style()
        self._show_progress()
        if self._changed:
            changes = describe_changes(self._changed, self._parameters)
            _say("Changed", changes + (". " + _NO_VERDICT if self._own_inputs else "."))

    def figure(
        self,
        name: str,
        figure: Figure,
        data: pd.DataFrame,
        *,
        caption: str = "",
        source: str = "",
        note: str = "",
        paper_note: str = "",
        made: str = "",
    ) -> None:
        """Save and show a figure at a journal's width, with its plotted numbers.

        On other inputs than the paper's, axis limits give way to the results that they would hide.

        Parameters
        ----------
        name
            The name of its files, such as ``"figure-3"``.
        figure
            It is saved 90 or 180 mm wide; see `swirltools.plots.style.figure_size`.
        data
            All that is drawn.
        caption
            Its first sentence is the figure's message. It must be true of this run's inputs.
        source
            One short line in the picture, on where the numbers come from. Without it, the first
            sentence of the notes stands there.
        note
            More of the caption, true of any inputs.
        paper_note
            The end of the caption, on the paper's inputs only.
        made
            How a numbered item was made, where the origins of its claims would mislead.
        """
        notes = self._caption(note, paper_note)
        source = source or manifest.first_sentence(notes)
        if not self.as_published:
            bring_into_view(figure)
        if self._own_inputs:
            notes = f"{notes} Not the paper's inputs: {self._own_inputs}."
            source = f"{source} Not the paper's inputs.".strip()
        caption = self._register(name, ["png", "svg", "csv"], (caption, notes), source, made)
        if source:
            add_note(figure, source)
        for_export = self._under_runner and not os.environ.get(manifest.NO_PDF_VARIABLE)
        suffixes = ["svg", "png", *["pdf"] * for_export]
        page = save_figure(figure, *(self._folder / f"{name}.{suffix}" for suffix in suffixes))
        if self._under_runner and not self._changed:
            for fault in print_faults(figure, page):
                print(f"  {name}: {fault}", file=sys.__stderr__)
        plt.close(figure)
        self._write_csv(name, data)
        preview = _preview(self._folder / f"{name}.png")
        _show({"image/png": preview, "text/plain": f"<{name}>"}, name, caption)
        if caption:
            print(caption)

    def table(
        self,
        name: str,
        data: pd.DataFrame,
        *,
        caption: str = "",
        note: str = "",
        paper_note: str = "",
        headings: Mapping[str, str] | None = None,
        made: str = "",
    ) -> None:
        """Save and show a table. A named index becomes its first columns.

        The file keeps the columns' names. The reader sees headings made from them, such as
        "Outlet length (mm)" from ``outlet_length_mm``, or those given in `headings`. The other
        arguments are those of `figure`.
        """
        notes = self._caption(note, paper_note)
        caption = self._register(name, ["csv"], (caption, notes), "", made)
        self._write_csv(name, data)
        if headings:
            self._outputs[name]["headings"] = dict(headings)
        _show(table_views(data, headings), name)
        if caption:
            print(caption)

    def finding(self, text: str, *, holds: Any = True, otherwise: str = "") -> None:
        """Show what we find about the paper, for the study's page. Other inputs suppress it.

        `holds` and `otherwise` are those of `result`.
        """
        if not self._own_inputs and (text := self._true_one(text, holds, otherwise)):
            if text not in self._findings:
                self._findings.append(text)
            _say("Finding", text)

    def result(self, text: str, *, holds: Any = True, otherwise: str = "") -> None:
        """Show a result of this run, which says nothing about the paper.

        Parameters
        ----------
        holds
            The test of what `text` asserts beyond its numbers, such as "rises" or "agrees".
        otherwise
            What to say if the test fails. Without it nothing is said, and on the default inputs
            that is an error, since the notebook's author expected the sentence.
        """
        if text := self._true_one(text, holds, otherwise):
            _say("Result", text)

    @contextmanager
    def case(self, name: str) -> Iterator[None]:
        """Guard one of many cases in a loop, as ``with report.case(name):``.

        On a user's inputs, a case that the library refuses or cannot solve is named, here and
        under every later figure and table, and the loop goes on. On the paper's inputs it stops
        the run, because no verdict may rest on a part of the cases.
        """
        try:
            yield
        except SwirlbookError as error:
            if self.as_published:
                raise SwirlbookError(f"the case {name} failed: {error}") from error
            self._failed[name] = str(error)
            _say("Failed", f"The case {name} is left out: {error}")
        else:
            self._failed.pop(name, None)

    def close(self) -> None:
        """Show the verdicts, and hand everything over to the runner."""
        claims = [] if self._own_inputs else [self._resolve(row) for row in self._claims.values()]
        if self._own_inputs:
            print(f"{self._own_inputs}. {_NO_VERDICT}")
        for name, why in self._failed.items():
            # Under the runner, only this stream reaches the terminal.
            print(f"  the case {name} is left out: {why}", file=sys.__stderr__)
        if claims:
            counts = Counter(claim.verdict for claim in claims)
            print(", ".join(f"{counts[v]} {v.replace('_', ' ')}" for v in VERDICTS if counts[v]))
            shown = ["item", "quantity", "published", "computed", "unit", "verdict"]
            display(table_views(pd.DataFrame(map(asdict, claims))[shown], rows=None), raw=True)
        modules = [getattr(module, "__file__", None) for module in list(sys.modules.values())]
        homes = tuple(f"{folder}{os.sep}" for folder in paths.PACKAGES.values())
        ours = {Path(file) for file in modules if isinstance(file, str) and file.startswith(homes)}
        manifest.write_json(
            self._folder / manifest.HANDOVER_FILE,
            {
                "study": self.study,
                "outputs": self._outputs,
                "parameters": self._parameters,
                "changed": self._changed,
                "findings": self._findings,
                "claims": [asdict(claim) for claim in claims],
                "seeds": self._seeds,
                "inputs": sorted(map(str, ours | paths.requested_data)),
            },
        )

    def _caption(self, note: str, paper_note: str) -> str:
        failed = self._failed and f"Failed, and left out: {'; '.join(self._failed)}."
        return " ".join(part for part in (note, self.as_published and paper_note, failed) if part)

    def _true_one(self, text: str, holds: Any, otherwise: str) -> str:
        if not (holds or otherwise or self._changed):
            raise SwirlbookError(f"this sentence is not true of the default inputs: {text}")
        return text if holds else otherwise

    def _register(
        self, name: str, suffixes: list[str], texts: tuple[str, str], source: str, made: str
    ) -> str:
        """List an output in the manifest, and give its whole caption."""
        if made:
            require_choice("made", made, ORIGINS)
        if not re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", name):
            raise InputError(f"the output name {name!r} is not lower case with hyphens")
        if self._under_runner and name in self._outputs:
            raise InputError(f"the output {name!r} is written twice")
        caption = " ".join(text.strip() for text in texts if text)
        self._outputs[name] = {
            "files": [f"{name}.{suffix}" for suffix in suffixes],
            "note": caption,
            "message": manifest.first_sentence(caption),
            "source": source,
            "made": made,
        }
        return caption

    def _write_csv(self, name: str, data: pd.DataFrame) -> None:
        if data.empty:
            raise InputError(f"the output {name!r} has no numbers")
        flat(data).to_csv(
            self._folder / f"{name}.csv", index=False, float_format="%.6g", lineterminator="\n"
        )

    def _show_progress(self) -> None:
        in_jupyter_lab = "JPY_SESSION_NAME" in os.environ
        logger = logging.getLogger("swirlbook")
        if (self._under_runner or in_jupyter_lab) and not logger.handlers:
            handler = logging.StreamHandler(sys.__stderr__ if self._under_runner else sys.stderr)
            handler.setFormatter(logging.Formatter(f"  {self.study}: %(message)s"))
            logger.addHandler(handler)
            logger.setLevel(logging.INFO)
            logger.propagate = False


def _show(views: dict[str, str], name: str, caption: str = "") -> None:
    alt = {"image/png": {"alt": manifest.first_sentence(caption)}} if caption else {}
    display(views, raw=True, metadata={manifest.OUTPUT_TAG: name, **alt})


def _say(label: str, text: str) -> None:
    display({"text/markdown": f"**{label}.** {text}", "text/plain": text}, raw=True)


def _preview(path: Path) -> str:
    """A small copy for the notebook, which is stored in the repository too."""
    with Image.open(path) as image:
        size = (round(image.width * 0.6), round(image.height * 0.6))
        small = image.convert("RGB").resize(size, Image.Resampling.LANCZOS)
    buffer = io.BytesIO()
    small.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(buffer, "PNG")
    return base64.b64encode(buffer.getvalue()).decode("ascii")
