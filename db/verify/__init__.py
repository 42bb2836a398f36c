"""Re-deriving all that a catalogue claims, by code that shares no logic with the solvers."""

from .audit import Verification, verify

__all__ = ["Verification", "verify"]
