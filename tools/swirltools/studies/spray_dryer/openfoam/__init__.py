"""The spray dryer's gas flow in OpenFOAM, as a wedge and in three dimensions."""
