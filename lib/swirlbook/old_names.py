"""The names of earlier releases, and the import hook that keeps them working.

To move or rename a public name, add a line to :data:`MOVED`. Nothing in the project may import
through it: editors do not see these names, and numba's cache would miss edits behind them.
"""

import importlib
import importlib.util
import sys
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import CodeType, ModuleType
from typing import Any

#: Each old module, or ``module:name``, with the module that holds it now. ``module:name`` on the
#: right gives a new name too.
MOVED = {
    "swirlbook.__main__": "swirltools.cli.__main__",
    "swirlbook.book": "swirltools.book",
    "swirlbook.book.__main__": "swirltools.book.__main__",
    "swirlbook.book.pages": "swirltools.book.pages",
    "swirlbook.book.pages:VERDICTS": "swirltools.ledger.claims",
    "swirlbook.book.pages:front_page": "swirltools.book.front",
    "swirlbook.book.pages:section_label": "swirltools.book.html",
    "swirlbook.cfd": "swirltools.openfoam",
    "swirlbook.cfd._simulate": "swirltools.openfoam.simulator",
    "swirlbook.cfd._simulation": "swirltools.openfoam.simulation",
    "swirlbook.cfd.command": "swirltools.openfoam.command",
    "swirlbook.cfd.electrocyclone": "swirltools.studies.electrocyclone",
    "swirlbook.cfd.electrocyclone.__main__": "swirltools.studies.electrocyclone.__main__",
    "swirlbook.cfd.electrocyclone.case": "swirltools.openfoam.vessel.case",
    "swirlbook.cfd.electrocyclone.regrid": "swirltools.openfoam.vessel.regrid",
    "swirlbook.cfd.electrocyclone.regrid:TURBULENCE_INTENSITY": "swirlbook.vessel.case",
    "swirlbook.cfd.electrocyclone.solve": "swirltools.openfoam.vessel.solve",
    "swirlbook.cfd.electrocyclone.solve:C_MU": "swirltools.openfoam.reynolds_stress",
    "swirlbook.cfd.electrocyclone.solve:MESH_REFINEMENTS": "swirlbook.vessel.case",
    "swirlbook.cfd.electrocyclone.solve:STUDY_CASES": "swirlbook.electrocyclone.flow_case",
    "swirlbook.cfd.openfoam": "swirltools.openfoam.programs",
    "swirlbook.cfd.polymesh": "swirltools.openfoam.polymesh",
    "swirlbook.cfd.reynolds_stress": "swirltools.openfoam.reynolds_stress",
    "swirlbook.cfd.rig": "swirltools.studies.rig",
    "swirlbook.cfd.rig.__main__": "swirltools.studies.rig.__main__",
    "swirlbook.cfd.spray_dryer": "swirltools.studies.spray_dryer",
    "swirlbook.cfd.spray_dryer.__main__": "swirltools.studies.spray_dryer.__main__",
    "swirlbook.cfd.spray_dryer.case": "swirltools.studies.spray_dryer.openfoam.case",
    "swirlbook.cfd.spray_dryer.mesh": "swirltools.openfoam.revolved_mesh",
    "swirlbook.cfd.spray_dryer.solve": "swirltools.studies.spray_dryer.openfoam.solve",
    "swirlbook.cfd.steady": "swirltools.openfoam.steady",
    "swirlbook.cfd.store": "swirltools.openfoam.store",
    "swirlbook.cli": "swirltools.cli",
    "swirlbook.cli.commands": "swirltools.cli.commands",
    "swirlbook.cli.commands.design": "swirltools.cli.commands.design",
    "swirlbook.cli.commands.droplet": "swirltools.cli.commands.droplet",
    "swirlbook.cli.commands.dryer": "swirltools.cli.commands.dryer",
    "swirlbook.cli.commands.hydrocyclone": "swirltools.cli.commands.hydrocyclone",
    "swirlbook.cli.commands.psd": "swirltools.cli.commands.psd",
    "swirlbook.cli.commands.rate": "swirltools.cli.commands.rate",
    "swirlbook.cli.commands.reproduce": "swirltools.cli.commands.reproduce",
    "swirlbook.cli.commands.simulate": "swirltools.cli.commands.simulate",
    "swirlbook.cli.hydrocyclone_report": "swirltools.cli.reports.hydrocyclone",
    "swirlbook.cli.options": "swirltools.cli.options.common",
    "swirlbook.cli.output": "swirltools.cli.output",
    "swirlbook.cyclone._estimate": "swirlbook.cyclone.recommended.estimate",
    "swirlbook.cyclone._law": "swirlbook.cyclone.recommended.law",
    "swirlbook.cyclone._ranges": "swirlbook.cyclone.recommended.ranges",
    "swirlbook.cyclone.calibration": "swirlbook.cyclone.barth_lapple.fitting",
    "swirlbook.cyclone.calibration:fit_grade_slope": "swirlbook.cyclone.recommended.pooling",
    "swirlbook.cyclone.candidates": "swirlbook.cyclone.barth_lapple.candidates",
    "swirlbook.cyclone.comparison": "swirlbook.cyclone.rating.comparison",
    "swirlbook.cyclone.design:GRADE_SLOPE": "swirlbook.cyclone.barth_lapple",
    "swirlbook.cyclone.design_space": "swirlbook.cyclone.design.space",
    "swirlbook.cyclone.design_space:CALIBRATION": "swirlbook.cyclone.barth_lapple",
    "swirlbook.cyclone.design_space:COVERAGE": "swirlbook.cyclone.recommended.law",
    "swirlbook.cyclone.design_space:DEFAULT_PRESSURE_MODEL": "swirlbook.cyclone.recommended.estimate",
    "swirlbook.cyclone.own_runs": "swirlbook.cyclone.recommended.calibration",
    "swirlbook.cyclone.pooling": "swirlbook.cyclone.recommended.pooling",
    "swirlbook.cyclone.recommended:CALIBRATION": "swirlbook.cyclone.barth_lapple",
    "swirlbook.cyclone.recommended:Calibration": "swirlbook.cyclone.barth_lapple",
    "swirlbook.cyclone.recommended:DILUTE": "swirlbook.cyclone.registry",
    "swirlbook.cyclone.recommended:DIMENSIONS": "swirlbook.cyclone.geometry",
    "swirlbook.cyclone.recommended:GRADE_SLOPE": "swirlbook.cyclone.barth_lapple",
    "swirlbook.cyclone.recommended:barth_lapple": "swirlbook.cyclone.barth_lapple",
    "swirlbook.dryer.chamber_case": "swirltools.studies.spray_dryer.gas_case",
    "swirlbook.dryer.parcels:OUTLET": "swirlbook.dryer.parcel_walls",
    "swirlbook.dryer.sensitivity": "swirltools.studies.spray_dryer.sensitivity",
    "swirlbook.dryer.sensitivity:HELD_OCTABORATE": "swirlbook.dryer.material",
    "swirlbook.electrocyclone.flow_case:MESH_REFINEMENTS": "swirlbook.vessel.case",
    "swirlbook.electrocyclone.flow_case:TURBULENCE_INTENSITY": "swirlbook.vessel.case",
    "swirlbook.electrocyclone.mesh": "swirlbook.vessel.mesh",
    "swirlbook.hydrocyclone.charts": "swirltools.studies.hydrocyclone.correlation_charts",
    "swirlbook.hydrocyclone.own_runs": "swirlbook.hydrocyclone.calibration",
    "swirlbook.particles.flow_grid": "swirlbook.particles.tracking.flow_grid",
    "swirlbook.paths": "swirltools.paths",
    "swirlbook.paths:PACKAGE": "swirltools.paths:LIBRARY",
    "swirlbook.reading": "swirltools.readers",
    "swirlbook.reading._hydrocyclone_runs": "swirltools.readers.hydrocyclone_runs",
    "swirlbook.reading._own_runs": "swirltools.readers.cyclone_runs",
    "swirlbook.reading.cells": "swirltools.readers.tables.cells",
    "swirlbook.reading.cyclones": "swirltools.readers.cyclones",
    "swirlbook.reading.dryer": "swirltools.readers.dryer",
    "swirlbook.reading.dryer_flow": "swirltools.studies.spray_dryer.stored_flows",
    "swirlbook.reading.flow_field": "swirltools.studies.electrocyclone.stored_flows",
    "swirlbook.reading.material": "swirltools.readers.material",
    "swirlbook.reading.measured_runs": "swirltools.readers.measured_runs",
    "swirlbook.reading.numbers": "swirltools.readers.units.numbers",
    "swirlbook.reading.published": "swirltools.studies.gas_cyclones.published",
    "swirlbook.reading.samples": "swirltools.readers.sizes.samples",
    "swirlbook.reading.size_classes": "swirltools.readers.sizes.classes",
    "swirlbook.reading.size_classes:settle_kind": "swirltools.readers.sizes.released",
    "swirlbook.reading.size_files": "swirltools.readers.sizes.files",
    "swirlbook.reading.size_headers": "swirltools.readers.sizes.headers",
    "swirlbook.reading.size_headers:EMPTY": "swirltools.readers.units.numbers",
    "swirlbook.reading.size_headers:HEADER_SEARCH_ROWS": "swirltools.readers.tables.table",
    "swirlbook.reading.size_headers:find_size_header": "swirltools.readers.sizes.released",
    "swirlbook.reading.size_rows": "swirltools.readers.sizes.released",
    "swirlbook.reading.size_tables": "swirltools.readers.sizes.released",
    "swirlbook.reading.table": "swirltools.readers.tables.table",
    "swirlbook.reading.tsi": "swirltools.readers.sizes.released",
    "swirlbook.reading.units": "swirltools.readers.units.convert",
    "swirlbook.reading:load_flow_field": "swirltools.studies.electrocyclone",
    "swirlbook.report": "swirltools.report",
    "swirlbook.report.claims": "swirltools.ledger.claims",
    "swirlbook.report.ledger": "swirltools.ledger.collect",
    "swirlbook.report.lesson": "swirltools.report.lesson",
    "swirlbook.report.manifest": "swirltools.ledger.manifest",
    "swirlbook.report.notebook": "swirltools.report.notebook",
    "swirlbook.report.notebook:MISSES": "swirltools.ledger.claims",
    "swirlbook.report.notebook:RULES": "swirltools.ledger.claims",
    "swirlbook.report.plots": "swirltools.plots",
    "swirlbook.report.plots.aerosol": "swirltools.studies.electrocyclone.size_plots",
    "swirlbook.report.plots.cut_size_errors": "swirltools.plots.cut_size_errors",
    "swirlbook.report.plots.cyclone": "swirltools.plots.cyclone",
    "swirlbook.report.plots.design": "swirltools.plots.design",
    "swirlbook.report.plots.design:DEFAULT_PRESSURE_MODEL": "swirlbook.cyclone.recommended.estimate",
    "swirlbook.report.plots.design:GRADE_SLOPE": "swirlbook.cyclone.barth_lapple",
    "swirlbook.report.plots.dryer_flow": "swirltools.studies.spray_dryer.flow_plots",
    "swirlbook.report.plots.electrocyclone_flow": "swirltools.studies.electrocyclone.flow_plots",
    "swirlbook.report.plots.hydrocyclone": "swirltools.plots.hydrocyclone",
    "swirlbook.report.plots.rating": "swirltools.plots.rating",
    "swirlbook.report.plots.rating:DEFAULT_PRESSURE_MODEL": "swirlbook.cyclone.recommended.estimate",
    "swirlbook.report.plots.size_distributions": "swirltools.plots.size_distributions",
    "swirlbook.report.plots.spray_dryer": "swirltools.plots.dryer",
    "swirlbook.report.style": "swirltools.plots.style",
    "swirlbook.report.thesis_checks": "swirltools.studies.gas_cyclones.checks",
    "swirlbook.runner": "swirltools.runner",
    "swirlbook.runner.__main__": "swirltools.runner.__main__",
    "swirlbook.runner.kernel": "swirltools.runner.kernel",
    "swirlbook.runner.parameters": "swirltools.runner.parameters",
    "swirlbook.runner.publish": "swirltools.runner.publish",
    "swirlbook.runner.record": "swirltools.runner.record",
    "swirlbook.runner.record:PACKAGE": "swirltools.paths:LIBRARY",
    "swirlbook.runner.reproduce": "swirltools.runner.reproduce",
    "swirlbook.runner.tolerances": "swirltools.runner.tolerances",
    "swirlbook.runner.verify": "swirltools.runner.verify",
    "swirlbook.studies": "swirltools.papers",
    "swirlbook.sweeps": "swirltools.sweeps",
    "swirlbook.vessel._mesh": "swirlbook.vessel.mesh",
}
_PACKAGES = {old.rpartition(".")[0] for old in MOVED if ":" not in old}
_WITH_OLD_NAMES = _PACKAGES | {old.partition(":")[0] for old in MOVED if ":" in old}


def _add_old_names(module: ModuleType, home: ModuleType | None = None) -> None:
    """Let a module offer what has left it, and what its new `home` holds."""
    own = vars(module).get("__getattr__")

    def find(name: str) -> Any:
        if f"{module.__name__}.{name}" in MOVED:
            return importlib.import_module(f"{module.__name__}.{name}")
        if moved := MOVED.get(f"{module.__name__}:{name}"):
            place, _, new_name = moved.partition(":")
            return getattr(importlib.import_module(place), new_name or name)
        if home and name != "__path__":
            return getattr(home, name)
        if own:
            return own(name)
        raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

    vars(module)["__getattr__"] = find
    if home:
        prefix = f"{module.__name__}:"
        left = [old.removeprefix(prefix) for old in MOVED if old.startswith(prefix)]
        offered = getattr(home, "__all__", [name for name in vars(home) if name[0] != "_"])
        vars(module).update(__all__=[*offered, *left], __dir__=lambda: [*offered, *left])


class _Moved:
    """Loads a module that has moved. One that moved whole is the very module of its new name."""

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        home = importlib.import_module(MOVED[module.__name__])
        if module.__name__ in _WITH_OLD_NAMES:
            _add_old_names(module, home)
        else:
            sys.modules[module.__name__] = home

    def get_code(self, name: str) -> CodeType:
        """What ``python -m`` runs."""
        spec: Any = importlib.util.find_spec(MOVED[name])
        return spec.loader.get_code(spec.name)


class _Stayed(SourceFileLoader):
    """Loads a module that is still there, but has lost some names."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _add_old_names(module)


class _Finder:
    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        if name in MOVED:
            loader: Any = _Moved()
            return ModuleSpec(name, loader, is_package=name in _PACKAGES)
        if name in _WITH_OLD_NAMES and (spec := PathFinder.find_spec(name, path)):
            spec.loader = _Stayed(name, str(spec.origin))
            return spec
        return None


def serve_old_names() -> None:
    """Called once, when :mod:`swirlbook` is imported."""
    sys.meta_path.insert(0, _Finder())
    _add_old_names(sys.modules["swirlbook"])
