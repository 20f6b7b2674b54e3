"""Models of cyclones, hydrocyclones and spray dryers. Quantities are in SI units.

Each part loads when it is first used. What reads, draws or runs is in :mod:`swirltools`.

>>> import swirlbook
>>> cyclone = swirlbook.cyclone.Cyclone.from_family("lapple", body_diameter=0.3)
>>> float(cyclone.total_height)
1.2
"""

from typing import TYPE_CHECKING

from swirlbook.lazy import attach
from swirlbook.old_names import serve_old_names

if TYPE_CHECKING:
    from swirlbook import cyclone, dryer, electrocyclone, errors, flow, gas, hydrocyclone, particles

__version__ = "0.3.0"
__all__ = [
    "__version__",
    "cyclone",
    "dryer",
    "electrocyclone",
    "errors",
    "flow",
    "gas",
    "hydrocyclone",
    "particles",
]
__getattr__, __dir__ = attach(__name__)
serve_old_names()
