"""What a notebook calls to publish figures, tables and verdicts."""

import base64
import io
import logging
import os
import re
import sys
import tempfile
from collections import Counter
from dataclasses import asdict
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure
from PIL import Image

from swirlbook import paths
from swirlbook.errors import InputError
from swirlbook.report import manifest
from swirlbook.report.claims import VERDICTS, Claim, compare, format_beside
from swirlbook.report.style import add_note, apply_style, save_figure


class Report:
    """Collects one notebook's outputs and claims.

    Under the runner the files go to a staging folder, and are published only if the whole
    notebook succeeds. In JupyterLab or nbval they go to a temporary folder, so that trying
    things out never touches ``figures/``.

    Parameters
    ----------
    study
        The study's id, such as ``"cut_size"``.
    seeds
        The random seeds in use, by purpose, for the run's record.
    """

    def __init__(self, study: str, *, seeds: dict[str, int] | None = None) -> None:
        self.study = study
        self._seeds = seeds or {}
        self._outputs: dict[str, dict[str, Any]] = {}
        self._claims: dict[tuple[str, str], dict[str, str]] = {}
        self._findings: list[str] = []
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

    def figure(self, name: str, figure: Figure, data: pd.DataFrame, *, note: str = "") -> None:
        """Save and show a figure, with its plotted numbers. `note` is printed on it."""
        self._register(name, ["png", "svg", "csv"], note)
        if note:
            add_note(figure, note)
        save_figure(figure, self._folder / f"{name}.svg", self._folder / f"{name}.png")
        plt.close(figure)
        self._write_csv(name, data)
        preview = _preview(self._folder / f"{name}.png")
        _show({"image/png": preview, "text/plain": f"<{name}>"}, name)

    def table(self, name: str, data: pd.DataFrame, *, note: str = "") -> None:
        """Save and show a table. A named index becomes its first columns."""
        self._register(name, ["csv"], note)
        self._write_csv(name, data)
        _show(_table_views(data), name)
        if note:
            print(note)

    def check(
        self,
        item: str,
        quantity: str,
        *,
        published: str,
        computed: float,
        kind: str,
        reason: str,
        unit: str = "",
        origin: str = "recomputed",
        on_miss: str = "",
        output: str | None = None,
    ) -> None:
        """Hold a computed number against a printed one, by the rule for its `kind`.

        `reason` says what was done; `on_miss` is added to it if the numbers disagree.
        """
        result = compare(published, float(computed), kind)
        if result.cut_not_rounded:
            reason += " The printed digits are cut off, not rounded."
        elif result.verdict != "reproduced":
            reason = f"{reason} {on_miss}".strip()
        self._add(
            item,
            quantity,
            output,
            published=published,
            computed=format_beside(float(computed), published),
            unit=unit,
            tolerance=f"{result.tolerance:.6g}",
            origin=origin,
            verdict=result.verdict,
            reason=reason,
        )

    def statement(
        self,
        item: str,
        quantity: str,
        *,
        published: str,
        computed: str,
        holds: bool,
        reason: str,
        origin: str = "recomputed",
        self_check: bool = False,
        output: str | None = None,
    ) -> None:
        """Record a claim in words, with the outcome of the test that `reason` describes.

        With `self_check` the test uses the paper alone, so a failure is its own inconsistency.
        """
        miss = "paper_inconsistent" if self_check else "differs"
        self._add(
            item,
            quantity,
            output,
            published=published,
            computed=computed,
            origin=origin,
            verdict="reproduced" if holds else miss,
            reason=reason,
        )

    def not_checkable(
        self,
        item: str,
        quantity: str,
        *,
        missing: str,
        origin: str,
        published: str = "",
        computed: float | str | None = None,
        unit: str = "",
        output: str | None = None,
    ) -> None:
        """Record a claim that cannot be tested, naming the `missing` input."""
        if computed is not None and not isinstance(computed, str):
            computed = format_beside(float(computed), "")
        self._add(
            item,
            quantity,
            output,
            published=published,
            computed=computed or "",
            unit=unit,
            origin=origin,
            verdict="not_checkable",
            reason=f"Missing: {missing.rstrip('.')}.",
        )

    def no_claim(
        self, item: str, quantity: str, *, origin: str, reason: str = "", output: str | None = None
    ) -> None:
        """Record a drawing or an input table, which states no result."""
        usual = "A drawing made by code." if origin == "drawn" else "Inputs, not results."
        self._add(item, quantity, output, origin=origin, verdict="no_claim", reason=reason or usual)

    def finding(self, text: str) -> None:
        """Show a conclusion, and put it at the head of the study's ledger page."""
        if text not in self._findings:
            self._findings.append(text)
        display({"text/markdown": f"**Finding.** {text}", "text/plain": text}, raw=True)

    def close(self) -> None:
        """Show the verdicts, and hand everything over to the runner."""
        claims = [self._resolve(row) for row in self._claims.values()]
        if claims:
            counts = Counter(claim.verdict for claim in claims)
            print(", ".join(f"{counts[name]} {name}" for name in VERDICTS if counts[name]))
            shown = ["item", "quantity", "published", "computed", "unit", "verdict"]
            display(_table_views(pd.DataFrame(map(asdict, claims))[shown], rows=None), raw=True)
        modules = [getattr(module, "__file__", None) for module in list(sys.modules.values())]
        library = {Path(file) for file in modules if isinstance(file, str)}
        inputs = {path for path in library if path.is_relative_to(paths.PACKAGE)}
        manifest.write_json(
            self._folder / manifest.HANDOVER_FILE,
            {
                "study": self.study,
                "outputs": self._outputs,
                "findings": self._findings,
                "claims": [asdict(claim) for claim in claims],
                "seeds": self._seeds,
                "inputs": sorted(map(str, inputs | paths.requested_data)),
            },
        )

    def _register(self, name: str, suffixes: list[str], note: str) -> None:
        if not re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", name):
            raise InputError(f"the output name {name!r} is not lower case with hyphens")
        if self._under_runner and name in self._outputs:
            raise InputError(f"the output {name!r} is written twice")
        self._outputs[name] = {"files": [f"{name}.{suffix}" for suffix in suffixes], "note": note}

    def _write_csv(self, name: str, data: pd.DataFrame) -> None:
        if data.empty:
            raise InputError(f"the output {name!r} has no numbers")
        _flat(data).to_csv(
            self._folder / f"{name}.csv", index=False, float_format="%.6g", lineterminator="\n"
        )

    def _add(self, item: str, quantity: str, output: str | None, **columns: str) -> None:
        # By key, so that running a cell again in JupyterLab replaces its rows.
        if self._under_runner and (item, quantity) in self._claims:
            raise InputError(f"the claim {item}: {quantity} is made twice")
        row = {"item": item, "quantity": quantity, "output": output or item, **columns}
        self._claims[item, quantity] = row

    def _resolve(self, row: dict[str, str]) -> Claim:
        if row["output"] not in self._outputs:
            raise InputError(f"{row['quantity']}: this notebook has no output {row['output']!r}")
        file = self._outputs[row["output"]]["files"][0]
        return Claim(study=self.study, **{**row, "output": f"figures/{self.study}/{file}"})

    def _show_progress(self) -> None:
        in_jupyter_lab = "JPY_SESSION_NAME" in os.environ
        logger = logging.getLogger("swirlbook")
        if (self._under_runner or in_jupyter_lab) and not logger.handlers:
            handler = logging.StreamHandler(sys.__stderr__ if self._under_runner else sys.stderr)
            handler.setFormatter(logging.Formatter(f"  {self.study}: %(message)s"))
            logger.addHandler(handler)
            logger.setLevel(logging.INFO)
            logger.propagate = False


def _show(views: dict[str, str], name: str) -> None:
    display(views, raw=True, metadata={manifest.OUTPUT_TAG: name})


def _flat(data: pd.DataFrame) -> pd.DataFrame:
    return data.reset_index() if any(data.index.names) else data


def _table_views(data: pd.DataFrame, rows: int | None = 60) -> dict[str, str]:
    options = {"index": False, "max_rows": rows, "float_format": _four_digits, "na_rep": "–"}
    flat = _flat(data).rename_axis(columns=[None] * data.columns.nlevels)
    return {"text/plain": flat.to_string(**options), "text/html": flat.to_html(border=0, **options)}


def _four_digits(value: float) -> str:
    return f"{float(f'{value:.4g}'):g}"


def _preview(path: Path) -> str:
    """A small copy for the notebook, which is stored in the repository too."""
    with Image.open(path) as image:
        size = (round(image.width * 0.6), round(image.height * 0.6))
        small = image.convert("RGB").resize(size, Image.Resampling.LANCZOS)
    buffer = io.BytesIO()
    small.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(buffer, "PNG")
    return base64.b64encode(buffer.getvalue()).decode("ascii")
