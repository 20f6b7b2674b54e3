"""Find OpenFOAM, write its dictionaries and run its programs, on one rank or through MPI."""

import functools
import os
import re
import shlex
import shutil
import subprocess
import warnings
from collections.abc import Generator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from foamlib import FoamFile

from swirlbook.errors import InputError, SwirlbookError

DEFAULT_LAUNCHER = "mpirun -np {ranks}"
#: The one build on which the cases are tested: openfoam.com's, as Debian 12 packages it.
TESTED_VERSION = "1912"
_INSTALL = "on Debian 12, run: sudo apt-get install openfoam"
_DEBIAN_PROJECT = Path("/usr/share/openfoam")
_MPI_AS_ROOT = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
# Otherwise glibc hands every temporary field back to the system, which costs a sixth of the time.
_KEEP_FREED_MEMORY = dict.fromkeys(("MALLOC_MMAP_THRESHOLD_", "MALLOC_TRIM_THRESHOLD_"), str(2**30))
_HUGE_PAGES = {"GLIBC_TUNABLES": "glibc.malloc.hugetlb=1"}  # about a tenth faster on large meshes


class OpenFoamError(SwirlbookError, RuntimeError):
    """OpenFOAM is missing, or one of its programs failed."""


@dataclass(frozen=True, kw_only=True)
class Parallel:
    """How many MPI ranks to use, and the command that starts them.

    ``{ranks}`` in the launcher stands for their number. One rank needs no launcher.

    >>> Parallel(ranks=8, launcher="srun -n {ranks}").command("simpleFoam")
    ['srun', '-n', '8', 'simpleFoam', '-parallel']
    """

    ranks: int = 1
    launcher: str = DEFAULT_LAUNCHER

    def __post_init__(self) -> None:
        if not isinstance(self.ranks, int) or self.ranks < 1:
            raise InputError(f"ranks must be a whole number from 1 up, not {self.ranks!r}")
        if self.ranks > 1 and not self._launcher_words():
            raise InputError(f"{self.ranks} ranks need a launcher, such as {DEFAULT_LAUNCHER!r}")

    def command(self, program: str) -> list[str]:
        """The words that start `program` on these ranks."""
        return [program] if self.ranks == 1 else [*self._launcher_words(), program, "-parallel"]

    def _launcher_words(self) -> list[str]:
        try:
            return shlex.split(self.launcher.replace("{ranks}", str(self.ranks)))
        except ValueError as error:
            raise InputError(f"cannot read the launcher {self.launcher!r}: {error}") from error


SERIAL = Parallel()


def openfoam_available() -> bool:
    """Whether OpenFOAM's programs are on the path."""
    return shutil.which("simpleFoam") is not None


def require_openfoam() -> None:
    """Raise :class:`OpenFoamError` unless OpenFOAM is there, and warn of an untested version."""
    _check_version(_simple_foam())


def _simple_foam() -> str:
    if not (program := shutil.which("simpleFoam")):
        raise OpenFoamError(f"OpenFOAM is not on the path; {_INSTALL}")
    return program


@functools.cache
def _check_version(program: str) -> None:
    shown = subprocess.run(
        [program, "-help"],
        env=_environment(Path()),
        capture_output=True,
        text=True,
        errors="replace",
    )
    output = shown.stdout + shown.stderr
    found = re.search(r"Using:\s*OpenFOAM-(?:v| \()?([\w.]+)", output)
    if not found and shown.returncode:
        raise OpenFoamError(f"{program} does not start: {_cause(output)}; {_INSTALL}")
    version = found[1] if found else "of an unknown version"
    if version != TESTED_VERSION:
        other_line = "openfoam.org" in output
        outlook = "openfoam.org's line is expected to fail" if other_line else "it may work"
        warnings.warn(
            f"{program} is OpenFOAM {version}, and only openfoam.com's {TESTED_VERSION} is "
            f"tested: {outlook}; {_INSTALL}",
            stacklevel=3,
        )


def write_dictionary(path: Path, entries: Mapping[str, Any]) -> None:
    """Write an OpenFOAM dictionary afresh. Tuples become words in a row, lists become lists."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(b"")
    with FoamFile(path) as file:
        for key, value in entries.items():
            file[key] = value


def run_tool(folder: Path, program: str, *arguments: str, parallel: Parallel = SERIAL) -> str:
    """Run an OpenFOAM program in a case and return its output, also kept as ``log.<program>``.

    Raises
    ------
    OpenFoamError
        If it cannot start or ends in failure; the message quotes the log.
    """
    return "".join(follow_tool(folder, program, *arguments, parallel=parallel))


def follow_tool(
    folder: Path, program: str, *arguments: str, parallel: Parallel = SERIAL
) -> Generator[str, None, None]:
    """Like :func:`run_tool`, but yield each line as it comes. Closing this ends the program."""
    _simple_foam()
    command = [*parallel.command(program), *arguments]
    if shutil.which(command[0]) is None:
        raise OpenFoamError(f"cannot start {shlex.join(command)}: {command[0]} is not on the path")
    log = folder / f"log.{program}"
    with (
        log.open("w", buffering=1) as copy,
        subprocess.Popen(
            command,
            cwd=folder,
            env=_environment(folder),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
        ) as process,
    ):
        try:
            for line in process.stdout or ():
                copy.write(line)
                yield line
        except BaseException:
            process.terminate()
            process.communicate()
            raise
    if status := process.returncode:
        cause = _cause(log.read_text())
        raise OpenFoamError(f"{program} failed with status {status}: {cause} (see {log})")


def solver_version(output: str) -> str:
    """OpenFOAM's version, from the banner of any program's output."""
    found = re.search(r"^Build\s*:\s*(.+)$", output, re.MULTILINE)
    return " ".join(found[1].split()) if found else "unknown"


def _environment(folder: Path) -> dict[str, str]:
    # OpenFOAM warns when PWD is not the working folder.
    environment = {**_KEEP_FREED_MEMORY, **_HUGE_PAGES, **os.environ, "PWD": str(folder.resolve())}
    # Debian's build needs this, and would mislead any other.
    if Path(shutil.which("simpleFoam") or "").resolve().parent == Path("/usr/bin"):
        environment.setdefault("WM_PROJECT_DIR", str(_DEBIAN_PROJECT))
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # Open MPI asks root to confirm
        environment = {**_MPI_AS_ROOT, **environment}
    return environment


def _cause(output: str) -> str:
    _, fatal, after = output.partition("FOAM FATAL")
    lines = [line.strip() for line in (after if fatal else output).splitlines() if line.strip()]
    return " ".join(lines[1:4] if fatal else lines[-3:])[:400] or "no output"
