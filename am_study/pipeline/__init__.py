"""Builds a run: download, read, validate, study, check and publish, as plain functions."""
