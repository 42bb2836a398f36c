"""Measurements of vuza. Run `python -m benchmarks --help` in the checkout."""
