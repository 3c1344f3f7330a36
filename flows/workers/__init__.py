"""Where channels are studied: in this process, in processes beside it, or on a Dask cluster."""
