"""The steps of the flows, as plain functions. None imports Prefect."""
