"""Particle physics and size distributions, shared by all devices."""

from typing import TYPE_CHECKING

from swirlbook.lazy import attach

if TYPE_CHECKING:
    from swirlbook.particles.charging import Charger
    from swirlbook.particles.equivalent_diameters import to_diameter_kind
    from swirlbook.particles.grade_curve import measure_grade
    from swirlbook.particles.motion import relaxation_time, slip_correction
    from swirlbook.particles.size_distribution import (
        Binned,
        LogNormal,
        RosinRammler,
        SizeDistribution,
    )
    from swirlbook.particles.tracking import Physics, track

__all__ = [
    "Binned",
    "Charger",
    "LogNormal",
    "Physics",
    "RosinRammler",
    "SizeDistribution",
    "measure_grade",
    "relaxation_time",
    "slip_correction",
    "to_diameter_kind",
    "track",
]
__getattr__, __dir__ = attach(__name__)
