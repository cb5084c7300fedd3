"""A search from each of many sources, in this process or on a Dask cluster."""
