"""The public site: static pages generated from the warehouse alone."""
