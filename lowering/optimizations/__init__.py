"""Rewrites that only make a program faster. A schedule can turn each of them off."""
