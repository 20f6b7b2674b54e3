"""Units as people write them, converted to SI."""
