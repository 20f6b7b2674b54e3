"""Any reverse-flow cyclone in OpenFOAM: write its case, solve it and reduce it to a field."""
