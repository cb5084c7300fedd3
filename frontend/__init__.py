"""The algorithm and scheduling languages. Only `frontend.irgen` imports xDSL."""
