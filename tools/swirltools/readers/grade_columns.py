"""The columns of the CSV that ``swirlbook grade`` writes, and that a calibration reads."""

_RESULTS = "d50{}_um", "corrected_d50{}_um", "bypass{}_pct", "sharpness{}", "split{}_pct"

#: In their order. A calibration takes those that start with ``measured``, and passes the rest by.
GRADE_COLUMNS = (
    "case",
    "curve",
    *(pattern.format(end) for pattern in _RESULTS for end in ("", "_low", "_high")),
    "measured_d50_um",
    "measured_sharpness",
    "measured_water_split_pct",
    "measured_grade_slope",
    "warnings",
    "format_version",
)
