"""Hydrocyclones: Rietema's theory, published correlations, and design and rating by each."""

from typing import TYPE_CHECKING

from swirlbook.lazy import attach

if TYPE_CHECKING:
    from swirlbook.hydrocyclone.calibration import MeasuredRun, calibrate_to
    from swirlbook.hydrocyclone.correlations import MODELS
    from swirlbook.hydrocyclone.equipment import BRADLEY, RIETEMA, Hydrocyclone, Proportions, Slurry
    from swirlbook.hydrocyclone.rating import Rating, design, rate
    from swirlbook.hydrocyclone.streams import Products, Stream, roping_limit

__all__ = [
    "BRADLEY",
    "MODELS",
    "RIETEMA",
    "Hydrocyclone",
    "MeasuredRun",
    "Products",
    "Proportions",
    "Rating",
    "Slurry",
    "Stream",
    "calibrate_to",
    "design",
    "rate",
    "roping_limit",
]
__getattr__, __dir__ = attach(__name__)
