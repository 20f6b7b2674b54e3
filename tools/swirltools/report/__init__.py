"""What a notebook calls to publish its figures, tables and verdicts."""

from typing import TYPE_CHECKING

from swirlbook.lazy import attach

if TYPE_CHECKING:
    from swirltools.report.notebook import Report

__all__ = ["Report"]
__getattr__, __dir__ = attach(__name__)
