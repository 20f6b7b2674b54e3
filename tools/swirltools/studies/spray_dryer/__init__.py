"""The spray-dryer paper: its unknown inputs, and its flows in OpenFOAM."""
