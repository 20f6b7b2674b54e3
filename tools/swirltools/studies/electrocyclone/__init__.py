"""The electro-cyclone paper: its stored flows, its checks and its plots."""

from typing import TYPE_CHECKING

from swirlbook.lazy import attach

if TYPE_CHECKING:
    from swirltools.studies.electrocyclone.stored_flows import flow_at, load_flow_field

__all__ = ["flow_at", "load_flow_field"]
__getattr__, __dir__ = attach(__name__)
