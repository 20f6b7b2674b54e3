"""Compares a fresh run with the committed figures: their numbers and their verdicts."""

import io
import subprocess
import tarfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from swirltools.ledger.manifest import output_files, read_json
from swirltools.runner.tolerances import Exceptions, moved_numbers, same_text


def committed_figures(scratch: Path) -> Path:
    """The figures of the last commit, unpacked in `scratch`; outside git, those on disk."""
    if not Path(".git").exists():
        return Path("figures")
    archive = subprocess.check_output(["git", "archive", "HEAD", "figures"])
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        for member in files:
            if member.name.endswith((".csv", ".json")) and (file := files.extractfile(member)):
                (scratch / member.name).parent.mkdir(parents=True, exist_ok=True)
                (scratch / member.name).write_bytes(file.read())
    return scratch / "figures"


def differences(old: Path, new: Path, *, complete: bool) -> Iterator[str]:
    """One line for each thing that moved from the folder `old` to `new`.

    With `complete`, a notebook that only `old` has counts too.
    """
    exceptions = Exceptions.read()
    before, after = ({p.relative_to(top) for p in top.glob("*/*.json")} for top in (old, new))
    for name in sorted(after | (before if complete else set())):
        notebook = name.with_suffix("").as_posix()
        if name not in before or name not in after:
            yield f"{notebook}: the notebook is {'new' if name in after else 'gone'}"
            continue
        was, now = read_json(old / name), read_json(new / name)
        sampled = notebook in exceptions.sampled
        yield from _claim_differences(was, now, sampled)
        had, has = set(output_files(was)), set(output_files(now))
        for file in sorted(had ^ has):
            yield f"{name.parent / file}: the output is {'new' if file in has else 'gone'}"
        for file in sorted(file for file in had & has if file.endswith(".csv")):
            path = name.parent / file
            rows = 0 if path.as_posix() in exceptions.unpaired else None
            tables = (pd.read_csv(top / path, nrows=rows) for top in (old, new))
            yield from (f"{path}: {line}" for line in _table_differences(*tables, sampled=sampled))


def _claim_differences(was: dict[str, Any], now: dict[str, Any], sampled: bool) -> Iterator[str]:
    before, after = ({(c["item"], c["quantity"]): c for c in m["claims"]} for m in (was, now))
    for key in before | after:
        name = f"{now['study']} {key[0]}, {key[1]}"
        if key not in before or key not in after:
            yield f"{name}: the claim is {'new' if key in after else 'gone'}"
            continue
        old, new = before[key], after[key]
        for column in ("verdict", "origin", "published", "unit"):
            if old[column] != new[column]:
                yield f"{name}: {column} was {old[column]}, is {new[column]}"
        if not same_text(old["computed"], new["computed"], sampled=sampled):
            yield f"{name}: was {old['computed']}, is {new['computed']}"


def _table_differences(*tables: pd.DataFrame, sampled: bool) -> Iterator[str]:
    was, now = tables
    if list(was) != list(now) or len(was) != len(now):
        yield f"had {len(was)} rows of {', '.join(was)}; has {len(now)} of {', '.join(now)}"
        return
    labels = [column for column in was if was[column].dtype.kind not in "ifb"]
    if sampled and labels:  # Near ties in a ranking may change places.
        was, now = (table.sort_values(labels, kind="stable", ignore_index=True) for table in tables)
    for column in was:
        before, after = was[column], now[column]
        if before.dtype.kind in "if" and after.dtype.kind in "if":
            moved = moved_numbers(before, after, sampled=sampled)
        else:
            pairs = zip(before, after, strict=True)
            moved = np.array([not same_text(str(a), str(b), sampled=sampled) for a, b in pairs])
        if moved.any():
            row = int(np.argmax(moved))
            yield (
                f"{column} moved in {moved.sum()} of {len(moved)} rows, "
                f"first from {before[row]} to {after[row]}"
            )
