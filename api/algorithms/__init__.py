"""The shipped algorithms: each runs a program of `apps/`, and wraps its result."""
