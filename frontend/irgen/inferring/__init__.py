"""The walk over a tree that names no types, and the operations that have Python's meaning."""
