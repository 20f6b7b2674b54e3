"""The vocabulary of :mod:`swirlbook.reading.units`: spellings, unit names and quantities."""
