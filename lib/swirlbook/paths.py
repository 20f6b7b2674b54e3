"""Where the compendium's notebooks and data are, in a checkout or an installed wheel."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
_BUNDLED = PACKAGE / "_compendium"

#: The folder that holds ``notebooks/`` and ``data/``.
ROOT = _BUNDLED if _BUNDLED.is_dir() else PACKAGE.parents[1]

#: Every data file asked for so far: the inputs of a notebook's run.
requested_data: set[Path] = set()


def data_path(name: str) -> Path:
    """The path of a file under ``data/``, noted as an input of the current run."""
    path = ROOT / "data" / name
    requested_data.add(path)
    return path
