"""The reader of Python functions. It imports no xDSL, since a cache hit needs it for its key."""
