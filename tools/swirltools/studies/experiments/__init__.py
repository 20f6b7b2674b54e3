"""The laboratory experiments that test the simulators."""
