"""Compares a fresh run with the committed figures: numbers within tolerances, verdicts exactly."""

import io
import re
import subprocess
import tarfile
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from swirlbook.report.manifest import output_files, read_json


class Tolerance(NamedTuple):
    """A number may move by a share of itself, plus a share of its column's largest number."""

    of_value: float
    of_column: float


#: Other processors round differently, and the files hold six digits.
DETERMINISTIC = Tolerance(1e-4, 1e-6)

_NUMBER = re.compile(r"(?<![\w.])-?\d+(?:\.\d+)?(?:e[-+]?\d+)?")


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
    before, after = ({p.relative_to(top) for p in top.glob("*/*.json")} for top in (old, new))
    for name in sorted(after | (before if complete else set())):
        if name not in before or name not in after:
            yield f"{name.with_suffix('')}: the notebook is {'new' if name in after else 'gone'}"
            continue
        was, now = read_json(old / name), read_json(new / name)
        tolerance = DETERMINISTIC
        yield from _claim_differences(was, now, tolerance)
        had, has = set(output_files(was)), set(output_files(now))
        for file in sorted(had ^ has):
            yield f"{name.parent / file}: the output is {'new' if file in has else 'gone'}"
        for file in sorted(file for file in had & has if file.endswith(".csv")):
            path = name.parent / file
            yield from (
                f"{path}: {line}" for line in _table_differences(old / path, new / path, tolerance)
            )


def _claim_differences(
    was: dict[str, Any], now: dict[str, Any], tolerance: Tolerance
) -> Iterator[str]:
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
        if not _same_text(old["computed"], new["computed"], tolerance):
            yield f"{name}: was {old['computed']}, is {new['computed']}"


def _table_differences(old: Path, new: Path, tolerance: Tolerance) -> Iterator[str]:
    if not old.exists():
        yield "there is no committed file"
        return
    was, now = pd.read_csv(old), pd.read_csv(new)
    if list(was) != list(now) or len(was) != len(now):
        yield f"had {len(was)} rows of {', '.join(was)}; has {len(now)} of {', '.join(now)}"
        return
    for column in was:
        before, after = was[column], now[column]
        if before.dtype.kind in "if" and after.dtype.kind in "if":
            scale = before[np.isfinite(before)].abs().max() if np.isfinite(before).any() else 0.0
            floor = tolerance.of_column * scale
            same = np.isclose(after, before, rtol=tolerance.of_value, atol=floor, equal_nan=True)
        else:
            same = np.array(
                [_same_text(str(a), str(b), tolerance) for a, b in zip(before, after, strict=True)]
            )
        if not same.all():
            row = int(np.argmin(same))
            yield (
                f"{column} moved in {np.sum(~same)} of {len(same)} rows; "
                f"line {row + 2} was {before[row]}, is {after[row]}"
            )


def _same_text(old: str, new: str, tolerance: Tolerance) -> bool:
    """Equal words, and numbers that agree to the tolerance or differ by one in the last digit."""
    if _NUMBER.sub("#", old) != _NUMBER.sub("#", new):
        return False
    for before, after in zip(_NUMBER.findall(old), _NUMBER.findall(new), strict=True):
        digit = 10.0 ** min(int(Decimal(text).as_tuple().exponent) for text in (before, after))
        # A short whole number is a count, which rounding cannot move.
        rounded = "." in before + after or len(before) > 3
        allowed = tolerance.of_value * abs(float(before)) + (1.001 * digit if rounded else 0)
        if abs(float(after) - float(before)) > allowed:
            return False
    return True
