"""A document, and each form that it is written in."""
