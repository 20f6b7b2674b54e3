"""Steps of the size reader that earlier releases offered by name. The reader uses none of them."""

from swirltools.readers.sizes.classes import settle_kind
from swirltools.readers.sizes.columns import ONLY_STATISTICS
from swirltools.readers.sizes.headers import find_size_header
from swirltools.readers.sizes.instruments import UNKNOWN
from swirltools.readers.sizes.rows import Declared, SizeRows, class_limits
from swirltools.readers.sizes.tables import read_size_table
from swirltools.readers.sizes.tsi import HEADER_SEARCH_ROWS, is_tsi_export, read_tsi_export

__all__ = [
    "HEADER_SEARCH_ROWS", "ONLY_STATISTICS", "UNKNOWN", "Declared", "SizeRows", "class_limits",
    "find_size_header", "is_tsi_export", "read_size_table", "read_tsi_export", "settle_kind",
]  # fmt: skip
