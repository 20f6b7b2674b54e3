"""The electro-cyclone in OpenFOAM: write a case, solve it, reduce it and store it."""
