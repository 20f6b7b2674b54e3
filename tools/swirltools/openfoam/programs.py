"""Find OpenFOAM, write its dictionaries and run its programs, on one rank or through MPI."""

import os
import re
import shlex
import shutil
import subprocess
from collections.abc import Generator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from foamlib import FoamFile

from swirlbook.errors import InputError, SwirlbookError

DEFAULT_LAUNCHER = "mpirun -np {ranks}"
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
    """Raise :class:`OpenFoamError`, with the install line, unless OpenFOAM is there."""
    if not openfoam_available():
        raise OpenFoamError(
            "OpenFOAM is not on the path; on Debian, run: sudo apt-get install openfoam"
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
    require_openfoam()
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
    if (_DEBIAN_PROJECT / "etc" / "controlDict").is_file():
        environment.setdefault("WM_PROJECT_DIR", str(_DEBIAN_PROJECT))
    if os.geteuid() == 0:  # as in a container; Open MPI asks root to confirm
        environment = {**_MPI_AS_ROOT, **environment}
    return environment


def _cause(output: str) -> str:
    _, fatal, after = output.partition("FOAM FATAL")
    lines = [line.strip() for line in (after if fatal else output).splitlines() if line.strip()]
    return " ".join(lines[1:4] if fatal else lines[-3:])[:400] or "no output"
