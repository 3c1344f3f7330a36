"""Formats a `Run` as documents, maps and the site. Nothing in this package calculates a result."""
