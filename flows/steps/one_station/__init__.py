"""Trials and designs against the published run, which change nothing in it."""
