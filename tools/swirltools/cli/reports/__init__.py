"""What the commands print: their results as text, CSV and JSON."""
