"""The options that describe a hydrocyclone."""

DIMENSION_OPTIONS = {
    "inlet": "--inlet-diameter",
    "overflow": "--overflow-diameter",
    "underflow": "--underflow-diameter",
    "length": "--length",
    "vortex_finder": "--vortex-finder-length",
}
