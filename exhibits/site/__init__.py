"""The public site: static pages, made from the warehouse alone."""
