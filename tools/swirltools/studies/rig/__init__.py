"""The cyclones that the project simulates and stores: ``python -m swirltools.studies.rig``."""
