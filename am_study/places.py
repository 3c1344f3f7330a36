"""Built-in facts about places that the site needs, and that the warehouse does not store."""

from ingest.towns import county_codes_by_town
from ingest.zip_codes import zip_code_centers

__all__ = ["county_codes_by_town", "zip_code_centers"]
