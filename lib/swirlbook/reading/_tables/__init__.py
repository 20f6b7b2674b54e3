"""How :mod:`swirlbook.reading.table` finds a table's layout and matches its column names."""
