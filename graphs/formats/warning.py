"""The warning of readers and writers, which they share with the graphs that Python code makes."""

from ..warning import GraphWarning, warn

__all__ = ["GraphWarning", "warn"]
