"""All that reads, draws, records or runs. The models themselves are in :mod:`swirlbook`."""

from typing import TYPE_CHECKING

from swirlbook.lazy import attach

if TYPE_CHECKING:
    from swirltools import openfoam, plots, readers, report, sweeps

__all__ = ["openfoam", "plots", "readers", "report", "sweeps"]
__getattr__, __dir__ = attach(__name__)
