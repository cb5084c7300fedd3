"""Check the types of a syntax tree and build its `graph` IR, in one walk."""

from .module import Translation, translate

__all__ = ["Translation", "translate"]
