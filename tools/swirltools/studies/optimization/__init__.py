"""The optimization thesis."""
