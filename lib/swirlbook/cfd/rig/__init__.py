"""The cyclones that the project simulates and stores: ``python -m swirlbook.cfd.rig``."""
