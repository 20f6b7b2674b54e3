"""Figures, tables and the ledger of published claims."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from swirlbook.report.notebook import Report

__all__ = ["Report"]


def __getattr__(name: str) -> Any:
    # Late, so that building the ledger does not load matplotlib and IPython.
    if name == "Report":
        from swirlbook.report.notebook import Report

        return Report
    raise AttributeError(name)
