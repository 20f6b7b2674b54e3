"""The record of one run: commit, package versions, parameters, seeds and input checksums."""

import hashlib
import platform
import subprocess
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from swirltools.paths import PACKAGES, ROOT


def run_record(
    inputs: list[Path], parameters: dict[str, Any], seeds: dict[str, int]
) -> dict[str, Any]:
    """What a reader needs to repeat a run. Parameters that name a file count as inputs."""
    named = [Path(value) for value in parameters.values() if isinstance(value, str) and value]
    files = [path for path in (*inputs, *named) if path.is_file()]
    return {
        **_commit(),
        "python": platform.python_version(),
        "platform": platform.platform(),
        "packages": _packages(),
        "parameters": parameters,
        "seeds": seeds,
        "sha256": {_name(path): hashlib.sha256(path.read_bytes()).hexdigest() for path in files},
    }


@cache
def _packages() -> dict[str, str]:
    found = (package.metadata for package in metadata.distributions())
    return dict(sorted((one["Name"].lower(), one["Version"]) for one in found))


def _name(path: Path) -> str:
    if path.is_relative_to(ROOT):
        return path.relative_to(ROOT).as_posix()
    for place, folder in PACKAGES.items():
        if path.is_relative_to(folder):
            return f"{place}/{path.relative_to(folder).as_posix()}"
    return str(path)


def _commit() -> dict[str, Any]:
    """From git in a checkout, or from the note that the wheel was built with."""
    if (ROOT / ".git").exists():
        try:
            changed = _git("status", "--porcelain", "--", *PACKAGES, "notebooks", "data")
            return {"commit": _git("rev-parse", "HEAD"), "uncommitted_changes": bool(changed)}
        except (OSError, subprocess.CalledProcessError):
            return {"commit": None}
    stamp = metadata.distribution("swirlbook").read_text("extra_metadata/commit") or ""
    commit, _, dirty = stamp.strip().partition("-")
    return {"commit": commit or None, "uncommitted_changes": bool(dirty)}


def _git(*arguments: str) -> str:
    command = ["git", "--no-optional-locks", "-C", str(ROOT), *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
