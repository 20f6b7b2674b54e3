"""Runs notebooks through papermill and publishes what they make."""
