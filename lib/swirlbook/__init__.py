"""Models of cyclones, hydrocyclones and spray dryers, and the tools that check five papers.

Each part loads when it is first used. Quantities are in SI units.

>>> import swirlbook
>>> cyclone = swirlbook.cyclone.Cyclone.from_family("lapple", body_diameter=0.3)
>>> float(cyclone.total_height)
1.2
"""

from typing import TYPE_CHECKING

from swirlbook._lazy import attach

if TYPE_CHECKING:
    from swirlbook import (
        cfd,
        cyclone,
        dryer,
        electrocyclone,
        errors,
        flow,
        gas,
        hydrocyclone,
        particles,
        reading,
        report,
        sweeps,
    )

__version__ = "0.2.0"
__all__ = [
    "__version__",
    "cfd",
    "cyclone",
    "dryer",
    "electrocyclone",
    "errors",
    "flow",
    "gas",
    "hydrocyclone",
    "particles",
    "reading",
    "report",
    "sweeps",
]
__getattr__, __dir__ = attach(__name__)
