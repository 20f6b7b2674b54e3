"""A build hook: notes the commit in the wheel, so that runs outside a checkout can record it."""

import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class StampCommit(BuildHookInterface):
    """Adds ``extra_metadata/commit`` to the wheel's metadata."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if not Path(self.root, ".git").exists():
            return
        command = ["git", "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
        try:
            commit = subprocess.check_output(command, cwd=self.root)
        except (OSError, subprocess.CalledProcessError):
            return
        self._folder = tempfile.TemporaryDirectory()
        stamp = Path(self._folder.name, "commit")
        stamp.write_bytes(commit)
        build_data["extra_metadata"][str(stamp)] = "commit"
