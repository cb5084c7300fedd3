"""The C runtime, and the loading, caching and calling of compiled code."""
