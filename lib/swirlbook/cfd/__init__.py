"""Drivers that write, run and reduce OpenFOAM cases."""
