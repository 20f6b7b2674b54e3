"""The spray dryer: humid air, drying droplets, the chamber and their coupling.

Start from ``dry_droplet`` for one droplet, ``simulate_dryer`` for the whole dryer, and
``fit_isotherm`` and ``fit_diffusivity`` for a material of your own.
"""

from typing import TYPE_CHECKING

from swirlbook.lazy import attach

if TYPE_CHECKING:
    from swirlbook.dryer import humid_air
    from swirlbook.dryer.chamber import Chamber
    from swirlbook.dryer.droplet import dry_droplet, drying_time
    from swirlbook.dryer.glass import FreeVolumeDiffusivity, GlassTransition
    from swirlbook.dryer.material import GabIsotherm, Material, TableDiffusivity, TableIsotherm
    from swirlbook.dryer.probing import trace_droplets
    from swirlbook.dryer.simulation import simulate_dryer
    from swirlbook.dryer.sorption import fit_diffusivity, fit_isotherm

__all__ = [
    "Chamber",
    "FreeVolumeDiffusivity",
    "GabIsotherm",
    "GlassTransition",
    "Material",
    "TableDiffusivity",
    "TableIsotherm",
    "dry_droplet",
    "drying_time",
    "fit_diffusivity",
    "fit_isotherm",
    "humid_air",
    "simulate_dryer",
    "trace_droplets",
]
__getattr__, __dir__ = attach(__name__)
