"""Refuses a stored flow that is not the one asked for."""

from collections.abc import Mapping
from pathlib import Path

import xarray as xr

from swirlbook.errors import InputError


def require_match(
    flow: xr.Dataset, path: Path, format_version: int, inputs: Mapping[str, object], remedy: str
) -> None:
    """Require the `flow` read from `path` to have this version and these inputs."""
    version = flow.attrs.get("format_version")
    if version != format_version:
        raise InputError(f"{path} has format_version {version}, not {format_version}; {remedy}")
    if wrong := [name for name, value in inputs.items() if flow.attrs.get(name) != value]:
        raise InputError(f"{path} was solved for another {', '.join(wrong)}; {remedy}")
