"""Any table as rows of cells, and named columns from it in SI units."""
