"""How long work runs: its stops, recursion that can be paused, and workers."""
