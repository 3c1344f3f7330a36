"""The engineering statement for a Class B, C or D station."""
