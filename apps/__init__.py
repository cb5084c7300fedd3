"""The shipped algorithms, as `.gt` source."""
