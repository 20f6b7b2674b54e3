"""The electro-cyclone of Darabi and Momenimovahed (2022): a cyclone with a field in its annulus."""

from typing import TYPE_CHECKING

from swirlbook.lazy import attach

if TYPE_CHECKING:
    from swirlbook.electrocyclone.classifier import Classifier
    from swirlbook.electrocyclone.field_choice import FieldChoice, choose_field
    from swirlbook.electrocyclone.flow_case import FlowCase
    from swirlbook.electrocyclone.geometry import GEOMETRIES, LITRE_PER_MINUTE, Geometry
    from swirlbook.electrocyclone.outlet import outlet_summary
    from swirlbook.electrocyclone.transfer import transfer_function

__all__ = [
    "GEOMETRIES",
    "LITRE_PER_MINUTE",
    "Classifier",
    "FieldChoice",
    "FlowCase",
    "Geometry",
    "choose_field",
    "outlet_summary",
    "transfer_function",
]
__getattr__, __dir__ = attach(__name__)
