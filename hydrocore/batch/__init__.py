"""Many stations at once, on the local cores or a Dask cluster."""
