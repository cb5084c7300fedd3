"""The `ogc` and `ogc-opt` commands."""
