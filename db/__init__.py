"""The catalogue file."""
