"""The electro-cyclone of Darabi and Momenimovahed (2022): a cyclone with a field in its annulus."""

from typing import TYPE_CHECKING

from swirlbook.lazy import attach

if TYPE_CHECKING:
    from swirlbook.electrocyclone.classifier import Classifier
    from swirlbook.electrocyclone.flow_case import FlowCase
    from swirlbook.electrocyclone.geometry import GEOMETRIES, Geometry
    from swirlbook.electrocyclone.outlet import outlet_summary

__all__ = ["GEOMETRIES", "Classifier", "FlowCase", "Geometry", "outlet_summary"]
__getattr__, __dir__ = attach(__name__)
