"""Where the compendium's notebooks and data are, in a checkout or an installed wheel."""

import re
from pathlib import Path

import swirlbook

LIBRARY = Path(swirlbook.__file__).resolve().parent
_TOOLS = Path(__file__).resolve().parent
_BUNDLED = _TOOLS / "_compendium"

#: The folders of the two packages, by their places in a checkout.
PACKAGES = {"lib/swirlbook": LIBRARY, "tools/swirltools": _TOOLS}

#: The folder that holds ``notebooks/`` and ``data/``.
ROOT = _BUNDLED if _BUNDLED.is_dir() else _TOOLS.parents[1]

#: Every data file asked for so far: the inputs of a notebook's run.
requested_data: set[Path] = set()


def data_path(name: str) -> Path:
    """The path of a file under ``data/``, noted as an input of the current run."""
    path = ROOT / "data" / name
    requested_data.add(path)
    return path


def notebooks_in(folder: Path) -> list[Path]:
    """The notebooks of each study in `folder`, without the copies that a user has saved there.

    A copy such as ``01_models copy.ipynb`` would publish its original's figures a second time.
    """
    names = (path.relative_to(folder).as_posix() for path in sorted(folder.glob("*/*.ipynb")))
    return [folder / name for name in names if not re.search(r"[ ()]|-Copy\d|/Untitled", name)]
