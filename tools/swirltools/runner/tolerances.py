"""How far numbers may move from one machine to another."""

import hashlib
import os
import platform
import re
import tomllib
from dataclasses import dataclass
from decimal import Decimal
from typing import Self

import numpy as np
import pandas as pd

from swirltools.paths import ROOT

#: Says, for each sampled notebook, on what kind of machine its outputs were stored.
STORED_ON = ROOT / "notebooks" / "stored_on.json"

_NUMBER = re.compile(r"(?<![\w.])[-+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?")
# The noise of a sampled quantity near zero, by the end of its column's name.
_NOISE = {"_k": 0.3, "_g_kg": 0.1, "_percent": 0.5}


@dataclass(frozen=True)
class Exceptions:
    """The contents of ``notebooks/tolerances.toml``."""

    sampled: list[str]
    unpaired: list[str]

    @classmethod
    def read(cls) -> Self:
        """The compendium's list; empty where there is none."""
        path = ROOT / "notebooks" / "tolerances.toml"
        listed = tomllib.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
        return cls(listed.get("sampled", []), listed.get("unpaired", []))


def machine_kind() -> str:
    """A digest of what decides how this machine rounds: its instructions and libraries."""
    instructions = np.show_config(mode="dicts")["SIMD Extensions"].get("found")
    chosen = [os.environ.get(name) for name in ("NUMBA_CPU_NAME", "OPENBLAS_CORETYPE")]
    parts = platform.system(), platform.machine(), platform.libc_ver(), instructions, chosen
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:12]


def moved_numbers(old: pd.Series, new: pd.Series, *, sampled: bool) -> np.ndarray:
    """Which rows of a column have moved too far."""
    finite = np.isfinite(old) & np.isfinite(new)
    largest = old[finite].abs().max() if finite.any() else 0.0
    # Other processors round differently, and the files hold six digits.
    moved = ~np.isclose(new, old, rtol=1e-4, atol=1e-6 * largest, equal_nan=True)
    if not sampled or not moved.any():
        return moved
    name = str(old.name)
    allowed = min(0.05 * largest, 1.0) if name.endswith("_k") else 0.05 * largest
    allowed += next((noise for end, noise in _NOISE.items() if name.endswith(end)), 0.0)
    allowed += old.dtype.kind == "i"
    gaps_moved = (old.isna() != new.isna()).mean() > 0.05
    return moved & (gaps_moved or (new - old)[finite].abs().mean() > allowed)


def same_text(old: str, new: str, *, sampled: bool) -> bool:
    """Whether the words are equal, and each number in them agrees."""
    if _NUMBER.sub("#", old) != _NUMBER.sub("#", new):
        return False
    for before, after in zip(_NUMBER.findall(old), _NUMBER.findall(new), strict=True):
        digit = 10.0 ** min(int(Decimal(text).as_tuple().exponent) for text in (before, after))
        # Without sampling, a short whole number is a count that rounding cannot move.
        rounded = sampled or "." in before + after or len(before) > 3
        allowed = (0.15 if sampled else 1e-4) * abs(float(before)) + 1.001 * digit * rounded
        if abs(float(after) - float(before)) > allowed:
            return False
    return True
