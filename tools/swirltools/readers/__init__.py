"""Readers of tables, instrument exports and stored data."""

from typing import TYPE_CHECKING

from swirlbook.lazy import attach

if TYPE_CHECKING:
    from swirltools.readers.cyclones import read_cyclones
    from swirltools.readers.dryer import read_profiles, read_sorption
    from swirltools.readers.sizes.files import read_distribution, read_samples

__all__ = [
    "read_cyclones",
    "read_distribution",
    "read_profiles",
    "read_samples",
    "read_sorption",
]
__getattr__, __dir__ = attach(__name__)
