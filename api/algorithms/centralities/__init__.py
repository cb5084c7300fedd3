"""Scores that take a search from every vertex."""
