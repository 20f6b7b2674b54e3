"""Readers of tables, instrument exports and stored data."""

from typing import TYPE_CHECKING

from swirlbook._lazy import attach

if TYPE_CHECKING:
    from swirlbook.reading.cyclones import read_cyclones
    from swirlbook.reading.dryer import read_profiles, read_sorption
    from swirlbook.reading.flow_field import load_flow_field
    from swirlbook.reading.size_files import read_distribution, read_samples

__all__ = [
    "load_flow_field",
    "read_cyclones",
    "read_distribution",
    "read_profiles",
    "read_samples",
    "read_sorption",
]
__getattr__, __dir__ = attach(__name__)
