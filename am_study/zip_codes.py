"""The built-in ZIP codes, for the site's search. They are not stored in the warehouse."""

from ingest.zip_codes import zip_code_centers

__all__ = ["zip_code_centers"]
