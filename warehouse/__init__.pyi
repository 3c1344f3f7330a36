from . import geo_export as geo_export
